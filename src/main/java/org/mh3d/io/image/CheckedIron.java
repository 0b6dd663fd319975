package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Noise;
import org.mh3d.measure.Region;
import org.mh3d.measure.Scale;
import org.mh3d.measure.SourceFinder;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.segmentation.Segmentation;

/**
 * An iron image, held against its record: ImageJ's tools treat values as brightness, and many
 * change their sum or their place.
 *
 * @param image with amounts and places mended, where the record allows that
 * @param warnings what was done to it, if that bears on a measurement
 * @param edited whether it is no longer the image that was made, or a crop of it
 * @param flattened whether it is a projection, and so has no place along its slice axis
 * @param scale by which its values have been multiplied to match reference vials
 * @param noise that of another program's image, once {@link Backgrounds} has judged it
 */
public record CheckedIron(
    Hyperstack image,
    List<String> warnings,
    boolean edited,
    boolean flattened,
    Placement placement,
    Scale scale,
    Optional<Noise> noise) {
  /** The record's key for the iron that an overlay has left out; a list in a series. */
  public static final String LEFT_OUT_KEY = "iron_left_out";

  /** A record has this key if the values are another program's. */
  public static final String FOREIGN_KEY = "from_another_program";

  /** Profiles are recorded to four digits. */
  private static final double SAME_SUM = 2e-3;

  /** Interpolation keeps a sum about this well. */
  private static final double SIMILAR_SUM = 0.05;

  private static final double SAME_STEP = 1e-4;
  private static final Pattern FRAME = Pattern.compile("frame (\\d{1,9})");
  private static final String CURE = " Measure the image as it was made, or a crop of it.";

  private CheckedIron(Hyperstack image, List<String> warnings, boolean flattened) {
    this(
        image,
        warnings,
        !warnings.isEmpty(),
        flattened,
        Placement.in(image.record()),
        Scale.NONE,
        Optional.empty());
  }

  public static CheckedIron read(ImagePlus shown) {
    CheckedIron checked = check(FusedView.ironOf(shown));
    return new CheckedIron(
        checked.image,
        Stream.concat(FileNotes.warnings(shown).stream(), checked.warnings.stream()).toList(),
        checked.edited,
        checked.flattened,
        Placement.of(shown),
        Scale.NONE,
        Optional.empty());
  }

  /** Whether another program made the values. Ours keep their unit when they lose their record. */
  public boolean isForeign() {
    return image.record().get(FOREIGN_KEY).isPresent()
        || (image.record().entries().isEmpty()
            && !(image.unit().equals(Hyperstack.MICROGRAMS) && scale.factors().isEmpty()));
  }

  public CheckedIron withWarnings(List<String> more) {
    List<String> all = Stream.concat(warnings.stream(), more.stream()).toList();
    return new CheckedIron(image, all, edited, flattened, placement, scale, noise);
  }

  /** With other values, whose noise has not been judged. */
  public CheckedIron withValues(Hyperstack values) {
    return with(values, scale, Optional.empty());
  }

  CheckedIron with(Hyperstack values, Scale by, Optional<Noise> judged) {
    return new CheckedIron(values, warnings, edited, flattened, placement, by, judged);
  }

  /** The sources that are found, on the mean of a series. */
  public List<Region> sources(OptionalDouble minimumIron) {
    Volume mean = image.meanOverFrames();
    return noise.isPresent()
        ? SourceFinder.find(mean, noise.get(), minimumIron)
        : SourceFinder.find(mean, lengthsMm(), minimumIron);
  }

  /** What the record knows of each frame's errors; nothing once the image was edited. */
  public List<Uncertainty> uncertainties() {
    return image
        .record()
        .get(UncertaintyJson.KEY)
        .filter(line -> !edited && !line.isBlank())
        .map(line -> UncertaintyJson.parse(line, image.title()))
        .orElse(List.of());
  }

  /** How the image was moved since it was made. */
  public Affine motion() {
    double[] rows = image.record().numbers(FusedView.MOTION_KEY);
    return rows.length == 12 ? Affine.ofRows(rows) : Affine.IDENTITY;
  }

  /** The tracer's ℓ along each of the image's axes. */
  private Vec3 lengthsMm() {
    Affine toScanner = motion().inverse();
    return uncertainties().stream()
        .findFirst()
        .map(known -> Vec3.of(axis -> 1 / toScanner.column(axis).lengthIn(known.lengthsMm())))
        .orElse(Segmentation.usualLengthsMm(image.grid()));
  }

  /** Which of so many frames of the record a frame is. A substack's labels tell that. */
  public OptionalInt recordedFrame(int frame, int count) {
    Matcher label = FRAME.matcher(image.layers().get(frame).label());
    int recorded =
        label.matches()
            ? Integer.parseInt(label.group(1)) - 1
            : count == image.frames() ? frame : -1;
    return recorded >= 0 && recorded < count ? OptionalInt.of(recorded) : OptionalInt.empty();
  }

  /**
   * The iron that crops and overlays have taken from a frame; empty if the record does not tell.
   */
  public OptionalDouble leftOut(int frame) {
    double earlier =
        image.record().get(FusedView.MOTION_KEY).isPresent() ? figure(LEFT_OUT_KEY, frame) : 0;
    double lost =
        scale.factor() * (earlier + figure("total_iron", frame))
            - image.layers().get(frame).values().sum();
    return edited || Double.isNaN(lost)
        ? OptionalDouble.empty()
        : OptionalDouble.of(Math.max(0, lost));
  }

  /** NaN if the record has none. One that all frames share is recorded once. */
  private double figure(String key, int frame) {
    double[] all = image.record().numbers(key);
    if (all.length == 1 || all.length == image.frames()) {
      return all[Math.min(frame, all.length - 1)];
    }
    return recordedFrame(frame, all.length).stream()
        .mapToDouble(recorded -> all[recorded])
        .findAny()
        .orElse(Double.NaN);
  }

  private static CheckedIron check(ImagePlus shown) {
    ImageRecord record = ImagePluses.record(shown);
    if (!record.entries().isEmpty() && !record.holdsAmounts()) {
      throw new BadInputException(
          "%s holds no amounts of iron (its content is \"%s\"), so a region's sum means nothing. Measure what reconstruct or deconvolve gives."
              .formatted(shown.getTitle(), record.get("content").orElse("")));
    }
    if (shown.getNChannels() > 1) {
      throw new BadInputException(
          "%s has %s channels; give an iron image, which has one."
              .formatted(shown.getTitle(), shown.getNChannels()));
    }
    Hyperstack image = ImagePluses.read(shown);
    if (record.entries().isEmpty()) {
      return withoutRecord(image);
    }
    Optional<Vec3> firsts = recorded(record, "_first_mm");
    Optional<Vec3> steps = recorded(record, "_step_mm");
    if (firsts.isEmpty() || steps.isEmpty()) {
      return untouched(image);
    }
    Vec3 now = image.grid().stepsMm();
    if (Axis.ALL.stream()
        .anyMatch(axis -> Math.abs(steps.get().get(axis) / now.get(axis) - 1) > SAME_STEP)) {
      return resampled(image, firsts.get(), steps.get());
    }
    if (!SliceLabels.areConsecutive(SliceLabels.indices(shown, image.slices()))) {
      return warned(
          image,
          "has slices in another order, or lacks some between others, so amounts and places along "
              + image.sliceAxis()
              + " are wrong.");
    }
    return onItsGrid(image, firsts.get());
  }

  /** An image that has not been through ImageJ. */
  public static CheckedIron untouched(Hyperstack image) {
    return new CheckedIron(image, List.of(), false);
  }

  /** Z Project and Reslice drop the record and keep the unit. Only the title says which it was. */
  private static CheckedIron withoutRecord(Hyperstack image) {
    boolean plane = image.slices().size() == 1;
    if (plane && image.title().startsWith("SUM_")) {
      return new CheckedIron(image, List.of(), true);
    } else if (plane && image.title().matches("(MAX|MIN|AVG|STD|MED)_.*")) {
      String warning =
          " is a projection whose sums are not iron; of Z Project's methods only Sum Slices keeps them.";
      return new CheckedIron(image, List.of(image.title() + warning + CURE), true);
    } else if (image.title().startsWith("Reslice of ")) {
      return warned(
          image, "was resliced, which swaps its axes and, by interpolation, changes its sums.");
    }
    return image.unit().equals(Hyperstack.MICROGRAMS)
        ? warned(
            image,
            "has no MH3D record, so edits cannot be checked. If Z Project or Reslice made it, places are wrong, and so are amounts except after Sum Slices.")
        : untouched(image);
  }

  /** Scale and Bin keep either the sum or the brightness. The total tells which. */
  private static CheckedIron resampled(Hyperstack image, Vec3 firstsMm, Vec3 stepsMm) {
    Vec3 now = image.grid().stepsMm();
    String cause =
        "was resampled, as by Scale or Bin, or given another voxel size: %s mm, and it was made with %s mm."
            .formatted(size(now), size(stepsMm));
    double volumes = now.x() * now.y() * now.z() / (stepsMm.x() * stepsMm.y() * stepsMm.z());
    double share = Profiles.of(image).total() / total(image.record());
    boolean sumKept = Math.abs(share - 1) < SAME_SUM;
    if (!sumKept && !(Math.abs(share * volumes - 1) < SIMILAR_SUM)) {
      return warned(
          image,
          cause
              + (FileNotes.isPlacedByFile(image)
                  ? " Its amounts are wrong."
                  : " Its amounts and places are wrong."));
    }
    double factor = sumKept ? 1 : volumes;
    boolean placed = FileNotes.isPlacedByFile(image);
    Grid sameCorner =
        Grid.of(
            axis ->
                new GridAxis(
                    firstsMm.get(axis) + (now.get(axis) - stepsMm.get(axis)) / 2,
                    now.get(axis),
                    image.grid().get(axis).size()));
    return warned(
        (placed ? image : image.withGrid(sameCorner)).map(values -> values.times(factor)),
        cause
            + (sumKept ? "" : " Amounts are multiplied by " + Numbers.brief(factor) + " for that.")
            + (placed ? "" : " Places hold unless it was also cropped."));
  }

  private static CheckedIron onItsGrid(Hyperstack image, Vec3 firstsMm) {
    Profiles now = Profiles.of(image);
    Optional<Profiles> made = Profiles.in(image.record());
    double total = total(image.record());
    String sums =
        "sums to %s, and was made with %s. "
            .formatted(Numbers.brief(now.total()), Numbers.brief(total));
    if (now.total() > total * (1 + SAME_SUM)) {
      return warned(
          image,
          sums
              + "Its values were changed, as by Image > Type or Process > Math, and are no longer the iron.");
    }
    if (now.total() < total * (1 - SAME_SUM) && seemsWhole(image, made, firstsMm)) {
      return warned(
          image,
          sums
              + (made.isPresent()
                  ? "Its values were changed or cleared, as by Image > Type, Process > Math or a filter."
                  : "Its values were changed, or it is a substack, whose places ImageJ shifts."));
    }
    for (Axis axis : made.isPresent() ? Axis.ALL : List.<Axis>of()) {
      double astray = now.beyond(made.get(), axis, image.grid().get(axis), firstsMm.get(axis));
      if (astray > SAME_SUM * now.total()) {
        return warned(
            image,
            "has iron at other places along %s than it was made with. It was flipped, turned, moved, filtered or multiplied, or cut out by a tool that loses the origin."
                .formatted(axis));
      }
    }
    return untouched(image);
  }

  /** An early record has no size, and only a moved origin shows a crop. */
  private static boolean seemsWhole(Hyperstack image, Optional<Profiles> made, Vec3 firstsMm) {
    double[] frames = image.record().numbers("frame_count");
    return (frames.length == 0 || frames[0] == image.frames())
        && Axis.ALL.stream()
            .allMatch(
                axis ->
                    made.isPresent()
                        ? made.get().size(axis) == image.grid().get(axis).size()
                        : Math.abs(image.grid().get(axis).indexOf(firstsMm.get(axis))) < 0.5);
  }

  /** NaN if the record has none, and then no comparison with it holds. */
  private static double total(ImageRecord record) {
    double[] frames = record.numbers("total_iron");
    return Profiles.in(record)
        .map(Profiles::total)
        .orElse(frames.length == 0 ? Double.NaN : Arrays.stream(frames).sum());
  }

  private static Optional<Vec3> recorded(ImageRecord record, String suffix) {
    return Axis.ALL.stream().allMatch(axis -> record.numbers(axis + suffix).length == 1)
        ? Optional.of(Vec3.of(axis -> record.numbers(axis + suffix)[0]))
        : Optional.empty();
  }

  private static String size(Vec3 stepsMm) {
    return Axis.ALL.stream()
        .map(axis -> Numbers.brief(stepsMm.get(axis)))
        .collect(Collectors.joining(" x "));
  }

  private static CheckedIron warned(Hyperstack image, String what) {
    return new CheckedIron(image, List.of(image.title() + " " + what + CURE), false);
  }
}
