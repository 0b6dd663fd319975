package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ij.ImagePlus;
import ij.plugin.Binner;
import ij.plugin.Duplicator;
import ij.plugin.Slicer;
import ij.plugin.SubstackMaker;
import ij.plugin.ZProjector;
import ij.process.ImageProcessor;
import ij.process.StackConverter;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.SourceFinder;
import org.mh3d.physics.simulation.Phantom;

/** Edits with ImageJ's own tools. */
class CheckedIronTest {
  private static final Vec3 PLACE = new Vec3(-10, 4, 3);
  private static final Volume TWO =
      Phantom.point(-10, 4, 3, 200)
          .plus(Phantom.point(9, -6, -2.5, 50))
          .render(Grid.of(axis -> GridAxis.centred(1, axis == Axis.Z ? 1 : 2, 24)));
  private static final Hyperstack MADE =
      Hyperstack.of(
          "two", TWO, Hyperstack.MICROGRAMS, ImageRecord.of("iron").with("total_iron", 250));

  private final ImagePlus image = ImagePluses.from(MADE);

  private static Measurement largest(CheckedIron checked) {
    Volume volume = checked.image().volume(0);
    return Measurement.of(volume, SourceFinder.find(volume, OptionalDouble.empty())).get(0);
  }

  private static List<String> warningsOfRightVial(ImagePlus edited, double withinMm) {
    CheckedIron checked = CheckedIron.read(edited);
    assertThat(largest(checked).iron()).isCloseTo(200, within(0.5));
    assertThat(largest(checked).centreMm().minus(PLACE).length()).isLessThan(withinMm);
    return checked.warnings();
  }

  private static String warning(ImagePlus edited) {
    return String.join("\n", CheckedIron.read(edited).warnings());
  }

  private ImagePlus eachSlice(Consumer<ImageProcessor> edit) {
    ImagePlus copy = new Duplicator().run(image);
    for (int slice = 1; slice <= copy.getStackSize(); slice++) {
      edit.accept(copy.getStack().getProcessor(slice));
    }
    return copy;
  }

  /** The menu's Crop and Duplicate move the origin in the plane, which their class leaves out. */
  private ImagePlus cropped(int firstSlice, int lastSlice) {
    image.setRoi(2, 9, 9, 9);
    ImagePlus part = new Duplicator().run(image, firstSlice, lastSlice);
    part.getCalibration().xOrigin -= 2;
    part.getCalibration().yOrigin -= 9;
    return part;
  }

  @Test
  void aCropOrASubstackKeepsAmountAndPlace() {
    assertThat(warningsOfRightVial(image, 1e-3)).isEmpty();
    assertThat(warningsOfRightVial(new SubstackMaker().makeSubstack(image, "10-20"), 1e-3))
        .isEmpty();
    assertThat(warningsOfRightVial(cropped(12, 18), 1e-3)).isEmpty();
  }

  @Test
  void aResampledImageIsMendedAndNamed() {
    assertThat(warningsOfRightVial(image.resize(48, 48, 24, "bilinear"), 0.1))
        .singleElement()
        .asString()
        .contains("Scale", "multiplied by 0.25");
    for (int method : new int[] {Binner.AVERAGE, Binner.SUM}) {
      ImagePlus binned = new Binner().shrink(image, 2, 2, 1, method);
      binned.getCalibration().pixelWidth = 4;
      binned.getCalibration().pixelHeight = 4;
      assertThat(warningsOfRightVial(binned, 3)).singleElement().asString().contains("Bin");
    }
  }

  @Test
  void onlyASumProjectionPassesInSilence() {
    CheckedIron sum = CheckedIron.read(ZProjector.run(image, "sum"));
    assertThat(sum.warnings()).isEmpty();
    assertThat(sum.flattened()).isTrue();
    assertThat(largest(sum).iron()).isCloseTo(200, within(1e-3));
    ImagePlus maximum = ZProjector.run(image, "max");
    assertThat(warning(maximum)).contains("Sum Slices");
    maximum.setTitle("renamed");
    assertThat(warning(maximum)).contains("Z Project");
  }

  @Test
  void whatMovesIronIsNamed() {
    ImagePlus resliced = new Slicer().reslice(image);
    resliced.setTitle("Reslice of two");
    assertThat(warning(resliced)).contains("resliced");
    assertThat(warning(eachSlice(ImageProcessor::flipHorizontal))).contains("flipped", "along x");
    assertThat(warning(new SubstackMaker().makeSubstack(image, "2-20-2"))).contains("lacks some");
    image.setRoi(2, 9, 9, 9);
    assertThat(warning(new SubstackMaker().makeSubstack(image, "10-20"))).contains("origin");
  }

  @Test
  void changedValuesAreNamed() {
    assertThat(warning(eachSlice(slice -> slice.multiply(0.5)))).contains("sums to 125", "Math");
    new StackConverter(image).convertToGray16();
    new StackConverter(image).convertToGray32();
    assertThat(warning(image)).contains("made with 250", "Type");
  }

  @Test
  void anEarlyRecordIsHeldAgainstItsTotal() {
    image.setProperty("Info", image.getInfoProperty().replaceAll("._profile = .*\n", ""));
    for (int slice = 1; slice <= image.getStackSize(); slice++) {
      image.getStack().setSliceLabel(null, slice);
    }
    assertThat(warningsOfRightVial(image, 1e-3)).isEmpty();
    assertThat(warning(new SubstackMaker().makeSubstack(image, "12-20"))).contains("substack");
    assertThat(warning(eachSlice(slice -> slice.multiply(2)))).contains("sums to 500");
    assertThat(warningsOfRightVial(cropped(1, 24), 1e-3)).isEmpty();
  }
}
