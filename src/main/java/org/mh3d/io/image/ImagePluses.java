package org.mh3d.io.image;

import ij.CompositeImage;
import ij.ImagePlus;
import ij.ImageStack;
import ij.gui.Roi;
import ij.measure.Calibration;
import ij.process.ImageProcessor;
import ij.process.LUT;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.io.Fingerprints;

/** Hyperstacks to and from ImageJ's images. */
public final class ImagePluses {
  private static final Map<String, Double> MM_PER_UNIT =
      Map.of(
          "m",
          1e3,
          "meter",
          1e3,
          "cm",
          10.0,
          "mm",
          1.0,
          "millimeter",
          1.0,
          "µm",
          1e-3,
          "μm",
          1e-3,
          "um",
          1e-3,
          "micron",
          1e-3,
          "microns",
          1e-3);

  /** ImageJ's TIFF keeps the pixels per unit to six decimals. */
  private static final double ROUNDING = 1e-4;

  private ImagePluses() {}

  /** A copy that ImageJ can show, open on its brightest slice. */
  public static ImagePlus from(Hyperstack image) {
    ImageStack stack = new ImageStack(image.columns().size(), image.rows().size());
    List<Hyperstack.Plane> planes = image.planes();
    for (Hyperstack.Plane plane : planes) {
      stack.addSlice(plane.label().isEmpty() ? null : plane.label(), plane.pixels());
    }
    ImagePlus plain = new ImagePlus(image.title(), stack);
    plain.setDimensions(image.channels(), image.slices().size(), image.frames());
    ImagePlus shown =
        image.channels() > 1 ? new CompositeImage(plain, CompositeImage.COLOR) : plain;
    shown.setOpenAsHyperStack(image.layers().size() > 1);
    shown.setProperty("Info", image.fullRecord().text());
    shown.setCalibration(calibration(image));
    showBrightestSlice(shown);
    if (shown instanceof CompositeImage composite) {
      composite.setLuts(
          IntStream.range(0, image.channels())
              .mapToObj(channel -> lut(image.look(), ColourScale.linear(image.peak(channel))))
              .toArray(LUT[]::new));
    } else {
      shown.setLut(lut(image.look(), ColourScale.linear(image.peak(0))));
    }
    return shown;
  }

  /** The same for an image of amounts, in the colours of this scale. */
  public static ImagePlus from(Hyperstack image, ColourScale scale) {
    ImagePlus shown = from(image);
    if (image.record().holdsAmounts() && image.channels() == 1) {
      colour(shown, scale);
    }
    return shown;
  }

  /** Gives an iron image this scale, and moves it to the slice that then looks brightest. */
  public static void colour(ImagePlus image, ColourScale scale) {
    showBrightestSlice(image, 1, scale.top());
    image.setLut(lut(Look.AMOUNT, scale));
  }

  /** Whether an image has the range and the colours that our TIFFs are saved with. */
  public static boolean hasSavedColours(ImagePlus image, double peak) {
    LUT now = image.getProcessor().getLut();
    return now.min == 0
        && (float) now.max == (float) peak
        && Arrays.equals(now.getBytes(), Look.AMOUNT.colourTable());
  }

  /** The colours of a look, with the range and the bend of a scale. */
  public static LUT lut(Look look, ColourScale scale) {
    byte[] table = look.colourTable(scale);
    LUT lut =
        new LUT(
            Arrays.copyOfRange(table, 0, 256),
            Arrays.copyOfRange(table, 256, 512),
            Arrays.copyOfRange(table, 512, 768));
    lut.min = look.low(scale.top());
    lut.max = scale.top();
    return lut;
  }

  /** Moves a 32-bit image to the slice with its first channel's largest value. */
  public static void showBrightestSlice(ImagePlus image) {
    showBrightestSlice(image, 1, Double.POSITIVE_INFINITY);
  }

  /** Where points lie beyond the top of the range, it is the slice with the most iron below it. */
  static void showBrightestSlice(ImagePlus image, int channel, double top) {
    double[] peaks = new double[image.getNSlices()];
    double[] sums = new double[peaks.length];
    for (int slice = 0; slice < peaks.length; slice++) {
      float[] values =
          (float[]) image.getStack().getPixels(image.getStackIndex(channel, slice + 1, 1));
      peaks[slice] = Slices.peak(values);
      for (float value : values) {
        sums[slice] += value > 0 ? Math.min(value, top) : 0;
      }
    }
    double[] brightness = Arrays.stream(peaks).anyMatch(peak -> peak > 1.001 * top) ? sums : peaks;
    int brightest = 0;
    for (int slice = 1; slice < peaks.length; slice++) {
      brightest = brightness[slice] > brightness[brightest] ? slice : brightest;
    }
    image.setPosition(channel, brightest + 1, 1);
  }

  static Calibration calibration(Hyperstack image) {
    Calibration calibration = new Calibration();
    calibration.setUnit("mm");
    calibration.setValueUnit(image.unit());
    calibration.pixelWidth = image.columns().stepMm();
    calibration.pixelHeight = image.rows().stepMm();
    calibration.pixelDepth = image.slices().stepMm();
    calibration.xOrigin = image.columns().indexOf(0);
    calibration.yOrigin = image.rows().indexOf(0);
    calibration.zOrigin = image.slices().indexOf(0);
    return calibration;
  }

  /** The record in an image's Info, or {@link ImageRecord#NONE}. */
  public static ImageRecord record(ImagePlus image) {
    return ImageRecord.parse(
        Objects.requireNonNullElse(image.getInfoProperty(), ""), image.getTitle());
  }

  /** The lines of an image's Info, which another program's image has without a record. */
  static ImageRecord lines(ImagePlus image) {
    String info = Objects.requireNonNullElse(image.getInfoProperty(), "");
    return ImageRecord.parse(info + "\n" + ImageRecord.of("").text(), image.getTitle());
  }

  /** A stack from Python opens as the channels or frames of one slice; those are its slices. */
  static ImagePlus asVolume(ImagePlus image) {
    int planes = image.getStackSize();
    if (image.getNSlices() > 1
        || planes == 1
        || Math.max(image.getNChannels(), image.getNFrames()) < planes
        || lines(image).get(Placement.MATRIX_KEY).isPresent()
        || !record(image).entries().isEmpty()) {
      return image;
    }
    ImagePlus volume = new ImagePlus(image.getTitle(), image.getStack());
    volume.setDimensions(1, planes, 1);
    volume.setCalibration(image.getCalibration());
    volume.setProperty("Info", image.getInfoProperty());
    if (image.getRoi() != null) {
      volume.setRoi((Roi) image.getRoi().clone(), false);
    }
    return volume;
  }

  /** A copy of the values of any grey image that is calibrated in a unit of length. */
  public static Hyperstack read(ImagePlus image) {
    return values(image, Axis.Z);
  }

  /** An image in the scanner's axes. A single plane with no record lies across the given one. */
  static Hyperstack read(ImagePlus image, Axis acrossSinglePlane) {
    Placement.requireAlongScannerAxes(image);
    return values(image, acrossSinglePlane);
  }

  private static Hyperstack values(ImagePlus image, Axis acrossSinglePlane) {
    if (image.getBitDepth() == 24) {
      throw new BadInputException(
          image.getTitle() + " is an RGB image; give one with grey values.");
    }
    Memory.require(
        8.0 * image.getWidth() * image.getHeight() * image.getStackSize(),
        image.getTitle(),
        "Crop it");
    ImageRecord record = record(image);
    Axis sliceAxis =
        Hyperstack.sliceAxisIn(record).orElse(image.getNSlices() == 1 ? acrossSinglePlane : Axis.Z);
    Grid grid = grid(image, sliceAxis, record);
    List<Hyperstack.Layer> layers = new ArrayList<>();
    for (int frame = 1; frame <= image.getNFrames(); frame++) {
      for (int channel = 1; channel <= image.getNChannels(); channel++) {
        Planes values = Planes.zeros(grid.shape());
        for (int slice = 0; slice < image.getNSlices(); slice++) {
          Slices.set(
              values,
              sliceAxis,
              slice,
              pixels(image, image.getStackIndex(channel, slice + 1, frame)));
        }
        layers.add(
            new Hyperstack.Layer(
                SliceLabels.withoutPlace(label(image, image.getStackIndex(channel, 1, frame))),
                values));
      }
    }
    return new Hyperstack(
        image.getTitle(),
        grid,
        sliceAxis,
        layers,
        image.getNFrames(),
        List.of(),
        unit(image, record),
        Look.AMOUNT,
        record);
  }

  /** The SHA-256 of an image's values and labels as they are now, edits included. */
  public static String sha256(ImagePlus image) {
    MessageDigest digest = Fingerprints.digest();
    ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * image.getWidth() * image.getHeight());
    for (int plane = 1; plane <= image.getStackSize(); plane++) {
      bytes.asFloatBuffer().put(pixels(image, plane));
      digest.update(bytes.array());
      digest.update(label(image, plane).getBytes(StandardCharsets.UTF_8));
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  static void requireFloats(ImagePlus image) {
    if (image.getBitDepth() != 32) {
      throw new BadInputException(
          image.getTitle()
              + " was converted to "
              + image.getBitDepth()
              + " bits, which loses its scale. Keep it 32-bit.");
    }
  }

  /** The refusal of an image that needs what SCIFIO dropped. */
  static BadInputException lostToScifio(ImagePlus image) {
    return new BadInputException(
        image.getTitle()
            + " was opened through SCIFIO, which drops the labels of its planes. Give its file instead, or open it with ImageJ's own opener (IJ.openImage).");
  }

  /** The first line of a plane's label, or nothing. */
  static String label(ImagePlus image, int stackIndex) {
    String label = image.getStack().getSliceLabel(stackIndex);
    return label == null ? "" : label.lines().findFirst().orElse("");
  }

  /** One plane's calibrated values; the image's own array where it is 32-bit. */
  static float[] pixels(ImagePlus image, int stackIndex) {
    ImageProcessor plane = image.getStack().getProcessor(stackIndex);
    if (image.getBitDepth() != 32) {
      plane.setCalibrationTable(image.getCalibration().getCTable());
    }
    return (float[]) plane.convertToFloat().getPixels();
  }

  /** Values that were converted to 8 or 16 bits without a calibration have lost their unit. */
  private static String unit(ImagePlus image, ImageRecord record) {
    Calibration calibration = image.getCalibration();
    if (image.getBitDepth() != 32 && !calibration.calibrated()) {
      return Hyperstack.ARBITRARY;
    }
    return calibration.getValueUnit().equals(Calibration.DEFAULT_VALUE_UNIT)
        ? record.get(Hyperstack.UNIT_KEY).orElse(Hyperstack.ARBITRARY)
        : calibration.getValueUnit();
  }

  /** Where ImageJ's calibration puts the voxels, so that cropping and scaling are followed. */
  static Grid grid(ImagePlus image, Axis sliceAxis, ImageRecord record) {
    Calibration scale = image.getCalibration();
    if (scale.getInvertY()) {
      throw new BadInputException(
          image.getTitle() + " has inverted y coordinates; turn that off in Image > Properties.");
    }
    Axis columns = sliceAxis.others().get(0);
    Axis rows = sliceAxis.others().get(1);
    double width = exactStep(mm(image, scale.pixelWidth, scale.getUnit()), columns, record);
    double height = exactStep(mm(image, scale.pixelHeight, scale.getYUnit()), rows, record);
    double shownDepth = mm(image, scale.pixelDepth, scale.getZUnit());
    boolean depthLost = image.getStackSize() == 1 && shownDepth == 1;
    double depth = depthLost ? recordedStep(sliceAxis, record).orElse(1.0) : shownDepth;
    if (!Double.isFinite(scale.xOrigin * width + scale.yOrigin * height + scale.zOrigin * depth)) {
      throw new BadInputException(
          image.getTitle() + " has no finite origin; set it in Image > Properties.");
    }
    Map<Axis, GridAxis> axes = new EnumMap<>(Axis.class);
    axes.put(columns, new GridAxis(-scale.xOrigin * width, width, image.getWidth()));
    axes.put(rows, new GridAxis(-scale.yOrigin * height, height, image.getHeight()));
    axes.put(
        sliceAxis,
        asLabelled(image, new GridAxis(-scale.zOrigin * depth, depth, image.getNSlices())));
    if (record.cameThroughScifio() && scale.xOrigin == 0 && scale.yOrigin == 0) {
      axes.replaceAll(
          (axis, shown) ->
              new GridAxis(
                  Arrays.stream(record.numbers(axis + "_first_mm")).sum(),
                  shown.stepMm(),
                  shown.size()));
    }
    return Grid.of(axis -> Objects.requireNonNull(axes.get(axis)));
  }

  private static GridAxis asLabelled(ImagePlus image, GridAxis slices) {
    List<Long> indices = SliceLabels.indices(image, slices);
    return indices.isEmpty() || !SliceLabels.areConsecutive(indices)
        ? slices
        : new GridAxis(slices.at(indices.get(0).doubleValue()), slices.stepMm(), slices.size());
  }

  /** NaN for what is no unit of length. */
  static double mmPer(String unit) {
    return MM_PER_UNIT.getOrDefault(unit.strip().toLowerCase(Locale.ROOT), Double.NaN);
  }

  private static double mm(ImagePlus image, double step, String unit) {
    double factor = mmPer(unit);
    if (!(step > 0) || !Double.isFinite(step * factor)) {
      throw new BadInputException(
          image.getTitle()
              + " has voxels of "
              + Numbers.brief(step)
              + " "
              + unit
              + ". Give their size in mm, and the origin, in Image > Properties.");
    }
    return step * factor;
  }

  private static double exactStep(double shownMm, Axis axis, ImageRecord record) {
    return recordedStep(axis, record)
        .filter(step -> Math.abs(step / shownMm - 1) < ROUNDING)
        .orElse(shownMm);
  }

  private static Optional<Double> recordedStep(Axis axis, ImageRecord record) {
    return record
        .get(axis + "_step_mm")
        .map(text -> ij.util.Tools.parseDouble(text, 0))
        .filter(step -> step > 0 && step < Double.MAX_VALUE);
  }
}
