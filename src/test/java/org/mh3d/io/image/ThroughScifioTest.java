package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ij.ImagePlus;
import ij.measure.Calibration;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.mh3d.io.Samples;

/** Our TIFFs as SCIFIO 0.48 and imagej-legacy 2.0 were seen to hand them over. */
class ThroughScifioTest {
  private static ImagePlus mangled(String name) {
    ImagePlus image = ImageFiles.open(Path.of("test-data", "formats", name)).orElseThrow();
    image.setProperty(
        "Info",
        "--- Global Metadata ---\nBitsPerSample = 32\n"
            + ("labl3" + image.getInfoProperty())
                .lines()
                .map(line -> line.replaceFirst(" = ", " =  "))
                .sorted()
                .collect(Collectors.joining("\n")));
    for (int plane = 1; plane <= image.getStackSize(); plane++) {
      image.getStack().setSliceLabel(Integer.toString(plane), plane);
    }
    Calibration scale = image.getCalibration();
    scale.xOrigin = 0;
    scale.yOrigin = 0;
    scale.zOrigin = 0;
    scale.setValueUnit(Calibration.DEFAULT_VALUE_UNIT);
    return image;
  }

  @Test
  void ironKeepsItsPlaceAndUnit() {
    Hyperstack image = CheckedIron.read(mangled("iron-1.tif")).image();
    assertThat(image.grid()).isEqualTo(Samples.iron().grid());
    assertThat(image.unit()).isEqualTo(Hyperstack.MICROGRAMS);
  }

  @Test
  void wholePortraitsAreAsTheyWere() {
    assertThat(new PortraitStacks(mangled("portraits-1.tif")).portraits())
        .usingRecursiveComparison()
        .ignoringFields("name")
        .isEqualTo(Samples.portraits());
  }

  @Test
  void whatNeedsItsLabelsIsRefusedByName() {
    ImagePlus portraits = mangled("portraits-1.tif");
    portraits.getStack().deleteLastSlice();
    assertThatThrownBy(() -> new PortraitStacks(portraits)).hasMessageContaining("SCIFIO");
    assertThatThrownBy(() -> PsfStacks.read(mangled("psf-1.tif"))).hasMessageContaining("SCIFIO");
  }
}
