package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.Segment;
import org.mh3d.measure.Labels;
import org.mh3d.measure.Region;

/** A label image as regions of the image that is measured. */
public final class LabelImages {
  /** In voxels; grids that agree this well are one. */
  private static final double SAME_GRID = 1e-2;

  private static final String REGISTER =
      "If they were drawn on a CT or MRI, reconstruct with these labels and with landmarks, or measure what overlay makes with that.";

  /** The record's keys for the labels that guided a solve, and for the motion that placed them. */
  private static final String GUIDE_KEY = "labels_stamp";

  private static final String MOTION_KEY = "scanner_to_labels";

  private LabelImages() {}

  /**
   * What an image's record says of the labels that guided it.
   *
   * @param toRas from the scanner into the labels' subject, if markers gave that
   */
  public static Map<String, String> guiding(ImagePlus labels, Optional<Affine> toRas) {
    Map<String, String> lines = new LinkedHashMap<>(Map.of(GUIDE_KEY, stamp(labels)));
    toRas.ifPresent(motion -> lines.put(MOTION_KEY, Placement.text(motion)));
    return lines;
  }

  private static String stamp(ImagePlus given) {
    Anatomy labels = Anatomy.of(given);
    return Fingerprints.ofText(
        ImagePluses.sha256(labels.image())
            + Placement.text(labels.placement().toRas().after(Affine.of(labels.grid()))));
  }

  /**
   * Labels that say how they lie, as NIfTI does, are matched by position. Others must have the
   * image's size, and are matched voxel by voxel. Those that guided the solve lie as they did then.
   */
  public static List<Region> regions(ImagePlus given, CheckedIron iron, Consumer<String> warn) {
    ImageRecord record = iron.image().record();
    boolean guided =
        record.get(FusedView.MOTION_KEY).isEmpty()
            && record.get(GUIDE_KEY).filter(own -> own.equals(stamp(given))).isPresent();
    double[] motion = guided ? record.numbers(MOTION_KEY) : new double[0];
    List<Region> regions =
        laid(
            given,
            iron,
            motion.length == 12 ? Optional.of(Affine.ofRows(motion)) : Optional.empty(),
            guided,
            warn);
    return guided ? regions.stream().map(Region::asGuide).toList() : regions;
  }

  private static List<Region> laid(
      ImagePlus given,
      CheckedIron iron,
      Optional<Affine> registered,
      boolean guided,
      Consumer<String> warn) {
    ImagePlus labels = ImagePluses.asVolume(given);
    Hyperstack image = iron.image();
    Placement placement = iron.placement();
    String name = labels.getTitle();
    List<Segment> segments = FileNotes.segments(labels);
    boolean layered = segments.stream().anyMatch(segment -> !segment.name().isEmpty());
    if (labels.getBitDepth() == 24
        || labels.getNChannels() > 1
        || (labels.getNFrames() > 1 && !layered)) {
      throw new BadInputException(
          name
              + " has colours, channels or frames. Give one stack with a whole number for each organ.");
    }
    FileNotes.warnings(labels).forEach(warn);
    Shape own = new Shape(labels.getWidth(), labels.getHeight(), labels.getNSlices());
    Shape shape = image.grid().shape();
    Placement theirs = Placement.of(labels);
    if (registered.isEmpty()
        && (theirs.coordinates() == Coordinates.OWN
            || placement.coordinates() == Coordinates.OWN)) {
      Shape shown = new Shape(image.columns().size(), image.rows().size(), image.slices().size());
      if (!own.equals(shown)) {
        throw new BadInputException(
            "%s (%s voxels) cannot be laid on %s (%s), since one does not say how it lies. Draw the labels on that image, or export both as NIfTI."
                .formatted(name, own, image.title(), shown));
      }
      return named(
          name,
          segments,
          Labels.voxels(name, layers(labels, image.sliceAxis(), shape), shape, Affine.IDENTITY));
    }
    Axis across = Hyperstack.sliceAxisIn(ImagePluses.record(labels)).orElse(Axis.Z);
    Grid grid = ImagePluses.grid(labels, across, ImagePluses.record(labels));
    Affine toLabels =
        theirs
            .toRas()
            .after(Affine.of(grid))
            .inverse()
            .after(registered.orElse(Affine.IDENTITY))
            .after(placement.toRas())
            .after(Affine.of(image.grid()));
    List<Region> regions =
        named(
            name,
            segments,
            Labels.voxels(name, layers(labels, across, grid.shape()), shape, toLabels));
    if (regions.stream().allMatch(region -> region.voxels().length == 0)) {
      throw new BadInputException(
          "The labels of " + name + " lie outside " + image.title() + ". " + REGISTER);
    }
    if (!guided && !isWhole(toLabels) && image.record().get(FusedView.MOTION_KEY).isEmpty()) {
      warn.accept(
          name
              + " has another grid than "
              + image.title()
              + ", and is matched by position. "
              + REGISTER);
    }
    return regions;
  }

  /** Whether voxels fall on voxels, as they do for a crop or with the axes in another order. */
  private static boolean isWhole(Affine map) {
    return Arrays.stream(map.rows())
        .allMatch(entry -> Math.abs(entry - Math.rint(entry)) < SAME_GRID);
  }

  /** Named segments come first, as their file lists them, and then the others by their numbers. */
  private static List<Region> named(
      String name, List<Segment> segments, List<Map<Float, int[]>> layers) {
    Map<Float, Long> numbers = new HashMap<>();
    List<Region> regions = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (Segment segment : segments) {
      if (segment.name().isEmpty()) {
        numbers.put(segment.value(), segment.number());
      } else if (segment.layer() < layers.size()) {
        int[] voxels = layers.get(segment.layer()).remove(segment.value());
        if (voxels != null) {
          regions.add(new Region(unique(segment.name(), taken), voxels));
        }
      }
    }
    for (Map<Float, int[]> layer : layers) {
      Map<Long, int[]> numbered = new TreeMap<>();
      layer.forEach(
          (value, voxels) -> {
            if (value > Segment.EXACT && !numbers.containsKey(value)) {
              throw new BadInputException(
                  name
                      + " has labels above 16777216, which may have merged as it was opened. Give them as a NIfTI or NRRD file with at most 4096 such labels.");
            }
            numbered.put(numbers.getOrDefault(value, value.longValue()), voxels);
          });
      numbered.forEach(
          (number, voxels) -> regions.add(new Region(unique("label " + number, taken), voxels)));
    }
    return regions;
  }

  private static String unique(String name, Set<String> taken) {
    String free = name;
    for (int count = 2; !taken.add(free); count++) {
      free = name + " (" + count + ")";
    }
    return free;
  }

  private static List<Planes> layers(ImagePlus labels, Axis across, Shape shape) {
    return IntStream.range(0, labels.getNFrames())
        .mapToObj(layer -> values(labels, 1 + layer * labels.getNSlices(), across, shape))
        .toList();
  }

  private static Planes values(ImagePlus labels, int firstPlane, Axis across, Shape shape) {
    if (across == Axis.Z) {
      return Planes.of(shape, z -> ImagePluses.pixels(labels, firstPlane + z));
    }
    Planes values = Planes.zeros(shape);
    for (int slice = 0; slice < labels.getNSlices(); slice++) {
      Slices.set(values, across, slice, ImagePluses.pixels(labels, firstPlane + slice));
    }
    return values;
  }
}
