package org.mh3d.workflow;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.imglib2.Interval;
import net.imglib2.RandomAccess;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.RealType;
import net.imglib2.type.numeric.real.FloatType;
import net.imglib2.view.Views;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Lazy;
import org.mh3d.base.Planes;
import org.mh3d.base.Volume;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.report.SourceColours;

/**
 * An ImgLib2 image with its geometry, its warnings and its record, as the {@link Stages} take and
 * give it. Its dimensions are the scanner's x, y and z; then channels and then frames, each if
 * there are several.
 */
public final class StageImage implements RandomAccessibleInterval<FloatType> {
  /** An image, with what the user is told of it. */
  record Made(Hyperstack image, String summary, List<String> warnings) {}

  private final Supplier<Made> made;
  private final Supplier<ImagePlus> shown;
  private final Supplier<RandomAccessibleInterval<FloatType>> values = Lazy.of(this::stacked);

  /** What is known beyond the image: portraits as they were built, or a solve's other results. */
  private final @Nullable PortraitSource portraits;

  private final @Nullable IronImage iron;

  private StageImage(
      Supplier<Made> made,
      @Nullable ImagePlus given,
      @Nullable PortraitSource portraits,
      @Nullable IronImage iron) {
    this.made = Lazy.of(made);
    shown =
        Lazy.of(
            () ->
                given != null
                    ? given
                    : ImagePluses.from(hyperstack(), SourceColours.of(hyperstack())));
    this.portraits = portraits;
    this.iron = iron;
  }

  static StageImage of(Made made) {
    return new StageImage(() -> made, null, null, null);
  }

  static StageImage of(IronImage iron) {
    return new StageImage(
        () -> new Made(iron.image(), iron.summary(), iron.warnings()), null, null, iron);
  }

  /** The image is made only if it is looked at, since the next stage needs none. */
  static StageImage of(PortraitSource portraits, Supplier<Made> made) {
    return new StageImage(made, null, portraits, null);
  }

  /** An image of ImageJ's, with the record in its Info. */
  public static StageImage of(ImagePlus image) {
    return new StageImage(() -> read(image), image, null, null);
  }

  /** The same, for portraits that have been read from it with the user's options. */
  public static StageImage of(ImagePlus image, PortraitSource portraits) {
    return new StageImage(() -> read(image), image, portraits, null);
  }

  /** Another program's image, in arbitrary units on a grid. */
  public static StageImage of(RandomAccessibleInterval<? extends RealType<?>> values, Grid grid) {
    Planes planes = Planes.copyOf(values);
    requireSize(
        planes.shape().equals(grid.shape()), planes.shape().toString(), grid.shape().toString());
    Hyperstack image =
        Hyperstack.of("image", new Volume(grid, planes), Hyperstack.ARBITRARY, ImageRecord.NONE);
    return of(new Made(image, "", List.of()));
  }

  private static Made read(ImagePlus image) {
    Hyperstack own = ImagePluses.read(image);
    return new Made(
        own, "", own.record().get("warnings").filter(text -> !text.isBlank()).stream().toList());
  }

  /** A copy of other values, such as a mended version of these, with this geometry and record. */
  public StageImage with(RandomAccessibleInterval<? extends RealType<?>> other) {
    long[] given = other.dimensionsAsLongArray();
    requireSize(
        Arrays.equals(given, dimensionsAsLongArray()),
        Arrays.toString(given),
        Arrays.toString(dimensionsAsLongArray()));
    Hyperstack own = hyperstack();
    List<Hyperstack.Layer> layers = new ArrayList<>();
    for (Hyperstack.Layer layer : own.layers()) {
      RandomAccessibleInterval<? extends RealType<?>> part = Views.zeroMin(other);
      if (own.frames() > 1) {
        part = Views.hyperSlice(part, part.numDimensions() - 1, layers.size() / own.channels());
      }
      if (own.channels() > 1) {
        part = Views.hyperSlice(part, part.numDimensions() - 1, layers.size() % own.channels());
      }
      layers.add(new Hyperstack.Layer(layer.label(), Planes.copyOf(part)));
    }
    ImagePlus edited = ImagePluses.from(own.withLayers(layers));
    // The record as it was made, against which a later stage sees the edit.
    edited.setProperty("Info", imagePlus().getInfoProperty());
    return of(edited);
  }

  private static void requireSize(boolean alike, String given, String needed) {
    if (!alike) {
      throw new BadInputException(
          "The values have the dimensions %s, and %s are needed.".formatted(given, needed));
    }
  }

  /** The voxels' centres, in mm. */
  public Grid grid() {
    return hyperstack().grid();
  }

  /** That of the values, such as µg. */
  public String unit() {
    return hyperstack().unit();
  }

  public List<String> warnings() {
    return made.get().warnings;
  }

  /** What the stage found and corrected, in words; may be empty. */
  public String summary() {
    return made.get().summary;
  }

  /** How it was made, under the keys of a saved image's Info. */
  public Map<String, String> record() {
    return hyperstack().fullRecord().entries();
  }

  /** As a calibrated hyperstack, which ImageJ shows, saves and measures as it does the menu's. */
  public ImagePlus imagePlus() {
    return shown.get();
  }

  public Hyperstack hyperstack() {
    return made.get().image;
  }

  /** All that a solve gave, if this is its result. */
  public IronImage iron() {
    return Objects.requireNonNull(iron, "Only a solve's result has this");
  }

  /** As portraits; it is refused if it holds anything else. */
  public PortraitSource portraits() {
    return portraits != null
        ? portraits
        : PortraitSource.of(imagePlus(), ScanOptions.NONE, List.of());
  }

  private RandomAccessibleInterval<FloatType> stacked() {
    Hyperstack image = hyperstack();
    int channels = image.channels();
    return stacked(
        IntStream.range(0, image.frames())
            .mapToObj(
                frame ->
                    stacked(
                        IntStream.range(0, channels)
                            .mapToObj(c -> image.volume(frame * channels + c).img())
                            .toList()))
            .toList());
  }

  private static RandomAccessibleInterval<FloatType> stacked(
      List<RandomAccessibleInterval<FloatType>> parts) {
    return parts.size() == 1 ? parts.get(0) : Views.stack(parts);
  }

  @Override
  public RandomAccess<FloatType> randomAccess() {
    return values.get().randomAccess();
  }

  @Override
  public RandomAccess<FloatType> randomAccess(Interval interval) {
    return values.get().randomAccess(interval);
  }

  @Override
  public FloatType getType() {
    return new FloatType();
  }

  @Override
  public int numDimensions() {
    return values.get().numDimensions();
  }

  @Override
  public long min(int dimension) {
    return 0;
  }

  @Override
  public long max(int dimension) {
    return values.get().max(dimension);
  }
}
