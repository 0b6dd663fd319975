package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Panel;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.comparison.Method;
import org.mh3d.measure.Score;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;

/** One source a scan, each time at another place and with other noise. */
final class LinearityStudy {
  /**
   * A source is detected if every repeat finds this share of it, and twice what any empty scan
   * holds.
   */
  private static final double DETECTED_SHARE = 0.5;

  private final Lab lab;
  private final Calibration calibration;
  private final double[] amounts;
  private final Random random = new Random(1);

  private LinearityStudy(Lab lab) {
    this.lab = lab;
    calibration = lab.calibrate(lab.small());
    amounts =
        lab.quick()
            ? new double[] {0.1, 10, 1000}
            : new double[] {0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1000};
  }

  static void run(Lab lab, Outcome outcome) {
    LinearityStudy study = new LinearityStudy(lab);
    double[] amounts = study.amounts;
    List<Panel.Curve> recovered =
        new ArrayList<>(List.of(new Panel.Curve("", amounts, amounts, true)));
    List<Panel.Curve> shares =
        new ArrayList<>(
            List.of(
                new Panel.Curve(
                    "", amounts, Arrays.stream(amounts).map(amount -> 100).toArray(), true)));
    for (String solver : Lab.SOLVERS) {
      double[] means = study.series(solver, outcome);
      recovered.add(
          new Panel.Curve(
              solver
                  + ": detects "
                  + Numbers.brief(outcome.get(solver, "detection_limit_ug"))
                  + " µg",
              amounts,
              means));
      shares.add(
          new Panel.Curve(
              solver,
              amounts,
              IntStream.range(0, amounts.length)
                  .mapToDouble(i -> 100 * means[i] / amounts[i])
                  .toArray()));
    }
    outcome.show(
        0,
        new Panel.Chart(
            "Recovered iron",
            Panel.Scale.log("true (µg)"),
            Panel.Scale.log("recovered (µg)"),
            recovered));
    outcome.show(
        0,
        new Panel.Chart(
            "As a share of the true iron",
            Panel.Scale.log("true (µg)"),
            Panel.Scale.linear("recovered (%)"),
            shares));
  }

  /** The mean recovered iron at each amount. */
  private double[] series(String solver, Outcome outcome) {
    double blank = trials(solver, 0).getMax();
    outcome.note("no iron, " + solver, "most_ug", blank);
    double[] means = new double[amounts.length];
    double limit = Double.NaN;
    for (int i = 0; i < amounts.length; i++) {
      DoubleSummaryStatistics found = trials(solver, amounts[i]);
      means[i] = found.getAverage();
      String name = Numbers.brief(amounts[i]) + " µg, " + solver;
      outcome.note(name, "mean_ug", means[i]);
      outcome.note(name, "least_ug", found.getMin());
      outcome.note(name, "most_ug", found.getMax());
      if (found.getMin() <= Math.max(2 * blank, DETECTED_SHARE * amounts[i])) {
        limit = Double.NaN;
      } else if (Double.isNaN(limit)) {
        limit = amounts[i];
      }
    }
    outcome.note(solver, "detection_limit_ug", limit);
    return means;
  }

  private DoubleSummaryStatistics trials(String solver, double ironUg) {
    DoubleSummaryStatistics found = new DoubleSummaryStatistics();
    for (int repeat = 0; repeat < (lab.quick() ? 1 : 3); repeat++) {
      Simulation setup = lab.small().noise(Lab.NOISE_VOLTS, random.nextLong());
      Vec3 at = Vec3.of(axis -> (random.nextDouble() - 0.5) * setup.raster().spanMm(axis) / 3);
      Phantom place = Phantom.point(at.x(), at.y(), at.z(), 1);
      Volume image =
          lab.solve(
                  lab.scan(setup, place.holding(ironUg), calibration),
                  Method.MH3D,
                  lab.settings(solver))
              .iron();
      found.accept(Score.of(image, List.of(place), Lab.REACH_MM).found().get(0).iron());
    }
    return found;
  }
}
