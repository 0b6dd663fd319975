package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Panel;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.measure.Doubt;
import org.mh3d.measure.ErrorBudget;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;
import org.mh3d.measure.SourceFinder;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.reconstruction.Uncertainty;

/** How often the 95% intervals hold the truth, over random places, amounts and flaws. */
final class IntervalStudy {
  private static final long SEED = 2026;

  /** A listed source stands for the true ones that lie within so many ℓ of its centre. */
  private static final double SAME = 2;

  /** A faint source can be shown this far away; a spot that stands for no other is then its own. */
  private static final double MOVED = 3.5;

  /** One interval against the truth, which is 0 for an artefact. */
  record Check(
      double truth,
      double iron,
      Interval interval,
      boolean listed,
      boolean atEdge,
      boolean crowded) {
    /** In half-widths from the interval's middle. */
    double miss() {
      return (interval.low() + interval.high() - 2 * truth) / (interval.high() - interval.low());
    }

    double halfWidthPercent() {
      return 50 * (interval.high() - interval.low()) / truth;
    }

    double errorPercent() {
      return 100 * Math.abs(iron / truth - 1);
    }

    boolean holds() {
      return interval.low() <= truth && truth <= interval.high();
    }
  }

  private IntervalStudy() {}

  static void run(Lab lab, Outcome outcome) {
    Random random = new Random(SEED);
    List<Check> checks = new ArrayList<>();
    for (int scanner = 0; scanner < (lab.quick() ? 1 : 12); scanner++) {
      FlawedScans scans = new FlawedScans(lab, random);
      for (int scan = 0; scan < (lab.quick() ? 2 : 4); scan++) {
        checks.addAll(checks(scans.next(FlawedScans.SOURCES_A_SCAN)));
      }
      checks.addAll(checks(scans.next(0)));
    }
    report(checks, outcome);
  }

  /**
   * The sources that {@code measure} would list, and a drawn region around each one that it misses.
   */
  static List<Check> checks(FlawedScans.Trial trial) {
    Uncertainty known = trial.uncertainty();
    ErrorBudget budget = new ErrorBudget(trial.iron(), known, 1, Affine.IDENTITY);
    List<Region> regions =
        new ArrayList<>(SourceFinder.find(trial.iron(), known.lengthsMm(), OptionalDouble.empty()));
    List<Measurement> found = Measurement.of(trial.iron(), regions);
    List<List<Phantom>> truths = new ArrayList<>();
    found.forEach(each -> truths.add(new ArrayList<>()));
    List<Phantom> missed = new ArrayList<>();
    for (Phantom source : trial.sources()) {
      nearest(source, found, SAME, known, i -> true)
          .ifPresentOrElse(i -> truths.get(i).add(source), () -> missed.add(source));
    }
    for (Phantom source : missed) {
      Optional<Integer> moved = nearest(source, found, MOVED, known, i -> truths.get(i).isEmpty());
      if (moved.isPresent()) {
        truths.get(moved.get()).add(source);
      } else {
        regions.add(
            Region.around(
                "", trial.iron().grid(), source.centreMm(), known.lengthsMm().times(1.25)));
        truths.add(List.of(source));
      }
    }
    List<Check> checks = new ArrayList<>();
    for (int i = 0; i < regions.size(); i++) {
      Doubt doubt =
          (i < found.size() ? budget.ofSource(regions.get(i)) : budget.ofRegion(regions.get(i)))
              .orElseThrow();
      List<Phantom> own = truths.get(i);
      checks.add(
          new Check(
              own.stream().mapToDouble(Phantom::totalUg).sum(),
              doubt.iron(),
              doubt.interval(known.calibration()),
              i < found.size(),
              own.stream().anyMatch(source -> isAtEdge(source.centreMm(), known)),
              own.stream().anyMatch(source -> isCrowded(source, trial))));
    }
    return checks;
  }

  private static Optional<Integer> nearest(
      Phantom source,
      List<Measurement> found,
      double within,
      Uncertainty known,
      IntPredicate open) {
    IntToDoubleFunction away =
        i -> found.get(i).centreMm().minus(source.centreMm()).lengthIn(known.lengthsMm());
    return IntStream.range(0, found.size())
        .filter(open.and(i -> away.applyAsDouble(i) < within))
        .boxed()
        .min(Comparator.comparingDouble(away::applyAsDouble));
  }

  private static boolean isAtEdge(Vec3 at, Uncertainty known) {
    return Axis.ALL.stream()
        .anyMatch(
            axis ->
                Math.abs(at.get(axis) - known.centreMm().get(axis))
                    > known.reachMm().get(axis) - known.lengthsMm().get(axis));
  }

  private static boolean isCrowded(Phantom source, FlawedScans.Trial trial) {
    return trial.sources().stream()
        .anyMatch(
            other ->
                other.totalUg() > 10 * source.totalUg()
                    && other
                            .centreMm()
                            .minus(source.centreMm())
                            .lengthIn(trial.uncertainty().lengthsMm())
                        < 8);
  }

  static void report(List<Check> checks, Outcome outcome) {
    List<Check> real = checks.stream().filter(check -> check.truth > 0).toList();
    List<Check> certain = real.stream().filter(check -> check.interval.low() > 0).toList();
    note("all", real, check -> true, outcome);
    note("certain", certain, check -> true, outcome);
    note("doubtful or not found", real, check -> check.interval.mayBeNothing(), outcome);
    note("certain, under 10 µg", certain, check -> check.truth < 10, outcome);
    note(
        "certain, 10 to 100 µg", certain, check -> check.truth >= 10 && check.truth < 100, outcome);
    note("certain, over 100 µg", certain, check -> check.truth >= 100, outcome);
    note("at the edge", real, Check::atEdge, outcome);
    note("near a bright source", real, Check::crowded, outcome);
    List<Check> artefacts = checks.stream().filter(check -> check.truth == 0).toList();
    outcome.note("artefacts", "listed", artefacts.size());
    outcome.note(
        "artefacts",
        "certain",
        (double) artefacts.stream().filter(check -> !check.holds()).count());

    double[] misses =
        certain.stream().mapToDouble(check -> Math.abs(check.miss())).sorted().toArray();
    double[] shares =
        IntStream.rangeClosed(1, misses.length)
            .mapToDouble(i -> 100.0 * i / misses.length)
            .toArray();
    NormalDistribution normal = new NormalDistribution();
    outcome.show(
        0,
        new Panel.Chart(
            "Errors of the certain sources",
            Panel.Scale.linear("error (half-widths)"),
            Panel.Scale.linear("sources within it (%)"),
            List.of(
                new Panel.Curve(
                    "a normal error",
                    misses,
                    Arrays.stream(misses)
                        .map(miss -> 200 * normal.cumulativeProbability(Doubt.REACH * miss) - 100)
                        .toArray(),
                    true),
                new Panel.Curve("measured", misses, shares))));
    outcome.show(
        0,
        new Panel.Chart(
            "Their medians, by amount",
            Panel.Scale.log("true (µg)"),
            Panel.Scale.log("share of the iron (%)"),
            List.of(
                byAmount("half-width", certain, Check::halfWidthPercent),
                byAmount("error", certain, Check::errorPercent))));
  }

  /** In groups of about equally many sources. */
  private static Panel.Curve byAmount(
      String label, List<Check> checks, ToDoubleFunction<Check> value) {
    List<Check> sorted = checks.stream().sorted(Comparator.comparingDouble(Check::truth)).toList();
    int count = Math.min(6, sorted.size());
    List<List<Check>> groups =
        IntStream.range(0, count)
            .mapToObj(
                i -> sorted.subList(i * sorted.size() / count, (i + 1) * sorted.size() / count))
            .toList();
    return new Panel.Curve(
        label,
        groups.stream().mapToDouble(group -> median(group, Check::truth)).toArray(),
        groups.stream().mapToDouble(group -> median(group, value)).toArray());
  }

  private static void note(
      String subject, List<Check> among, Predicate<Check> chosen, Outcome outcome) {
    List<Check> checks = among.stream().filter(chosen).toList();
    outcome.note(subject, "sources", checks.size());
    if (!checks.isEmpty()) {
      outcome.note(
          subject,
          "covered_percent",
          100.0 * checks.stream().filter(Check::holds).count() / checks.size());
      outcome.note(
          subject,
          "worst_half_widths",
          checks.stream().mapToDouble(check -> Math.abs(check.miss())).max().orElseThrow());
      outcome.note(subject, "median_half_width_percent", median(checks, Check::halfWidthPercent));
      outcome.note(subject, "median_error_percent", median(checks, Check::errorPercent));
    }
  }

  private static double median(List<Check> checks, ToDoubleFunction<Check> value) {
    return Robust.median(checks.size(), i -> value.applyAsDouble(checks.get(i)));
  }
}
