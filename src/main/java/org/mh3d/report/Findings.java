package org.mh3d.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.Backgrounds;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.Tracers;
import org.mh3d.measure.Doubt;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;

/**
 * What an iron image holds. Tables, plots, the result window and the report all show this.
 *
 * @param regions the same in every frame, so that a source keeps its name
 * @param drawn whether the user gave the regions
 * @param sources all regions of the first frame, then of the next
 * @param rule a sentence on the published rule that outlined them, if one did
 */
public record Findings(
    CheckedIron checked,
    List<Region> regions,
    boolean drawn,
    List<Source> sources,
    Optional<String> rule) {
  /** The record's key for sentences on what was fitted to the scan and corrected. */
  public static final String CORRECTIONS_KEY = "corrections";

  /** The record's key for the least iron that the scan could show; a list in a series. */
  public static final String DETECTION_LIMIT_KEY = "detection_limit_ug";

  /** The record's key for the share of the iron that is even along the drive; likewise. */
  public static final String EVEN_KEY = "even_along_drive";

  /** The record's key for each frame's time in seconds, as a list. */
  public static final String TIMES_KEY = "frame_times_s";

  public Findings(CheckedIron checked, List<Region> regions, boolean drawn, List<Source> sources) {
    this(checked, regions, drawn, sources, Optional.empty());
  }

  /** The sums in the outlines of a published rule, plus its line's offset. It knows no interval. */
  public static Findings byRule(
      CheckedIron checked, List<Region> regions, double offset, String rule) {
    List<Source> sources = new ArrayList<>();
    for (int frame = 0; frame < checked.image().frames(); frame++) {
      List<Measurement> sums = Measurement.of(checked.image().volume(frame), regions);
      for (int region = 0; region < sums.size(); region++) {
        sources.add(
            new Source(
                region,
                frame,
                sums.get(region).plus(offset),
                Optional.empty(),
                OptionalDouble.empty(),
                Double.NaN,
                List.of()));
      }
    }
    return new Findings(checked, regions, false, sources, Optional.of(rule));
  }

  /** The sources of an image that has just been made. */
  public static Findings of(Hyperstack image) {
    return found(CheckedIron.untouched(image), OptionalDouble.empty());
  }

  /** The sources that are found, on the mean of a series. */
  public static Findings found(CheckedIron checked, OptionalDouble minimumIron) {
    CheckedIron levelled = Backgrounds.levelled(checked);
    return measured(levelled, levelled.sources(minimumIron), false);
  }

  /** What the user's regions hold. */
  public static Findings within(CheckedIron checked, List<Region> regions) {
    return measured(checked, regions, true);
  }

  /** The one way from an image and its record to measured sources. */
  private static Findings measured(CheckedIron checked, List<Region> regions, boolean drawn) {
    Hyperstack image = checked.image();
    List<Source> sources = new ArrayList<>();
    int tracers = Tracers.names(image.record()).size();
    Budgets budgets = new Budgets(checked);
    Shortfalls shortfalls = new Shortfalls(checked, regions);
    for (int frame = 0; frame < image.frames(); frame++) {
      List<Measurement> sums = Measurement.of(image.volume(frame), regions);
      Optional<Budgets.Budget> budget = budgets.of(frame);
      double[] leaks = budget.map(known -> known.regions().leaks(regions)).orElse(new double[0]);
      for (int region = 0; region < sums.size(); region++) {
        Region own = regions.get(region);
        Optional<Doubt> doubt =
            budget.flatMap(
                known -> drawn ? known.regions().ofRegion(own) : known.regions().ofSource(own));
        if (doubt.isPresent()) {
          double lacking = budget.orElseThrow().cut().missing(own);
          shortfalls.note(region, sums.get(region).iron(), lacking);
          doubt = Optional.of(doubt.get().lacking(lacking + leaks[region]));
        }
        sources.add(
            new Source(
                region,
                frame,
                sums.get(region),
                doubt.map(known -> known.interval(budget.orElseThrow().scaleError())),
                doubt.map(Doubt::relaxationUs).orElse(OptionalDouble.empty()),
                doubt.map(Doubt::detectionLimit).orElse(Double.NaN),
                doubt
                    .map(known -> known.portions(tracers, budget.orElseThrow().scaleError()))
                    .orElse(List.of())));
      }
    }
    return new Findings(checked.withWarnings(shortfalls.warnings(drawn)), regions, drawn, sources);
  }

  public Hyperstack image() {
    return checked.image();
  }

  public boolean isInMicrograms() {
    return image().unit().matches("(?i)[µμu]g");
  }

  /**
   * A source's centre in the coordinates of the image's file; NaN along an axis that a projection
   * has lost.
   */
  public Vec3 centreMm(Source source) {
    return checked
        .placement()
        .shown(
            Vec3.of(
                axis ->
                    checked.flattened() && axis == image().sliceAxis()
                        ? Double.NaN
                        : source.measurement().centreMm().get(axis)));
  }

  /** The names of the tracers; none if the image was made with one calibration. */
  public List<String> tracers() {
    return Tracers.names(image().record());
  }

  /** A source's size; NaN in a projection. */
  public double volumeMm3(Source source) {
    Vec3 steps = image().grid().stepsMm();
    return checked.flattened()
        ? Double.NaN
        : source.measurement().voxels() * steps.x() * steps.y() * steps.z();
  }

  /** NaN if the record does not tell. */
  public double timeS(int frame) {
    double[] times = image().record().numbers(TIMES_KEY);
    OptionalInt recorded = checked.recordedFrame(frame, times.length);
    return recorded.isPresent() ? times[recorded.getAsInt()] : Double.NaN;
  }

  /** All iron in a frame, within the regions or not. */
  public double total(int frame) {
    return image().layers().get(frame).values().withoutGaps().sum();
  }

  /** Sentences on what was corrected; empty if there are none. */
  public String corrections() {
    return image().record().get(CORRECTIONS_KEY).orElse("").strip();
  }

  /** What the reconstruction warned of, then what was done to the image since. */
  public List<String> warnings() {
    String recorded = image().record().get("warnings").orElse("");
    return Stream.concat(
            Stream.of(recorded),
            checked.warnings().stream().filter(later -> !recorded.contains(later)))
        .filter(warning -> !warning.isBlank())
        .toList();
  }

  /** Of a series, the highest. */
  public OptionalDouble detectionLimitUg() {
    return Arrays.stream(image().record().numbers(DETECTION_LIMIT_KEY))
        .map(limit -> limit * checked.scale().factor())
        .max();
  }
}
