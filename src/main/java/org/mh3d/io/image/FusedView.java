package org.mh3d.io.image;

import ij.CompositeImage;
import ij.ImagePlus;
import ij.ImageStack;
import ij.gui.OvalRoi;
import ij.gui.Roi;
import ij.process.LUT;
import java.awt.Color;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Grid;
import org.mh3d.base.Vec3;

/** An anatomy in grey and its iron in colour, as the two channels of a composite hyperstack. */
public final class FusedView {
  /** The record's key for the map from the scanner's mm to those on the anatomy's grid. */
  public static final String MOTION_KEY = "from_scanner";

  /** Channels add up, so bone must leave room for the iron's colours. */
  private static final Color BRIGHTEST_GREY = new Color(0xb4b4b4);

  private static final int SAMPLES_AN_AXIS = 64;

  /** The share of voxels that may be beyond the greys at either end, as metal is in a CT. */
  private static final double CLIPPED = 0.001;

  private static final double RING_SHARE = 0.06;

  private FusedView() {}

  /**
   * The view shares its iron's arrays.
   *
   * @param iron on the anatomy's grid
   * @param perMm3 the scale of the iron's concentration
   * @param markersMm are ringed, each on its slice
   */
  public static ImagePlus of(
      Anatomy anatomy, Hyperstack iron, ColourScale perMm3, List<Vec3> markersMm) {
    ImagePlus source = anatomy.image();
    Grid grid = iron.grid();
    ImageStack stack = new ImageStack(grid.x().size(), grid.y().size());
    float[][] greys = new float[grid.z().size()][];
    Arrays.setAll(
        greys,
        z ->
            ImagePluses.pixels(source, source.getStackIndex(source.getC(), z + 1, source.getT()))
                .clone());
    for (Hyperstack.Layer frame : iron.layers()) {
      for (int z = 0; z < greys.length; z++) {
        String place = SliceLabels.of(Axis.Z, grid.z().at(z));
        stack.addSlice("anatomy, " + place, greys[z]);
        stack.addSlice(
            frame.label().isEmpty() ? place : frame.label() + ", " + place,
            frame.values().data()[z]);
      }
    }
    ImagePlus plain = new ImagePlus(iron.title(), stack);
    plain.setDimensions(2, greys.length, iron.frames());
    CompositeImage view = new CompositeImage(plain, CompositeImage.COMPOSITE);
    view.setOpenAsHyperStack(true);
    view.setCalibration(ImagePluses.calibration(iron));
    view.setProperty("Info", iron.fullRecord().text());
    ColourScale scale = perMm3.times(grid.voxelMm3());
    view.setLuts(new LUT[] {greys(view, BRIGHTEST_GREY), ImagePluses.lut(Look.AMOUNT, scale)});
    ImagePluses.showBrightestSlice(view, 2, scale.top());
    LiveColourBar.addTo(view, scale, 1 / grid.voxelMm3(), iron.unit() + "/mm³");
    markersMm.forEach(marker -> view.getOverlay().add(ring(grid, marker)));
    return view;
  }

  private static Roi ring(Grid grid, Vec3 mm) {
    double size = RING_SHARE * Math.max(grid.x().size(), grid.y().size());
    Roi ring =
        new OvalRoi(
            grid.x().indexOf(mm.x()) + 0.5 - size / 2,
            grid.y().indexOf(mm.y()) + 0.5 - size / 2,
            size,
            size);
    ring.setPosition(0, (int) Math.max(0, Math.round(grid.z().indexOf(mm.z()))) + 1, 0);
    ring.setStrokeColor(Color.CYAN);
    return ring;
  }

  /** Greys over the range of the first channel of a 32-bit image. */
  static LUT greys(ImagePlus image, Color brightest) {
    float[] sample = new float[SAMPLES_AN_AXIS * SAMPLES_AN_AXIS * SAMPLES_AN_AXIS];
    for (int i = 0; i < sample.length; i++) {
      int slice = i / SAMPLES_AN_AXIS / SAMPLES_AN_AXIS * image.getNSlices() / SAMPLES_AN_AXIS;
      int row = i / SAMPLES_AN_AXIS % SAMPLES_AN_AXIS * image.getHeight() / SAMPLES_AN_AXIS;
      int column = i % SAMPLES_AN_AXIS * image.getWidth() / SAMPLES_AN_AXIS;
      float value =
          ((float[]) image.getStack().getPixels(image.getStackIndex(1, slice + 1, 1)))
              [row * image.getWidth() + column];
      sample[i] = Float.isFinite(value) ? value : 0;
    }
    Arrays.sort(sample);
    int skipped = (int) (CLIPPED * sample.length);
    skipped = sample[skipped] < sample[sample.length - 1 - skipped] ? skipped : 0;
    LUT greys = LUT.createLutFromColor(brightest);
    greys.min = sample[skipped];
    greys.max = sample[sample.length - 1 - skipped];
    return greys;
  }

  /** The iron channel of such a view, on the same arrays; any other image as it is. */
  static ImagePlus ironOf(ImagePlus image) {
    if (image.getNChannels() != 2 || ImagePluses.record(image).get(MOTION_KEY).isEmpty()) {
      return image;
    }
    ImageStack stack = new ImageStack(image.getWidth(), image.getHeight());
    for (int plane = 2; plane <= image.getStackSize(); plane += 2) {
      stack.addSlice(image.getStack().getSliceLabel(plane), image.getStack().getPixels(plane));
    }
    ImagePlus iron = new ImagePlus(image.getTitle(), stack);
    iron.setDimensions(1, image.getNSlices(), image.getNFrames());
    iron.setCalibration(image.getCalibration());
    iron.setProperty("Info", image.getInfoProperty());
    return iron;
  }
}
