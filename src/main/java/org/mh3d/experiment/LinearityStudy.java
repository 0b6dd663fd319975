package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.Score;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;

/** One source a scan, each time at another place and with other noise. */
final class LinearityStudy {
  /**
   * A source is detected if every repeat finds this share of it, and more than any empty scan
   * holds.
   */
  private static final double DETECTED_SHARE = 0.5;

  private LinearityStudy() {}

  static void run(Lab lab, Outcome outcome) {
    Simulation setup = lab.small();
    Calibration calibration = lab.calibrate(setup);
    double[] amounts =
        lab.quick()
            ? new double[] {0.1, 10, 1000}
            : new double[] {0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 100, 1000};
    Random random = new Random(1);
    List<Panel.Curve> recovered =
        new ArrayList<>(List.of(new Panel.Curve("", amounts, amounts, true)));
    List<Panel.Curve> shares = new ArrayList<>();
    for (String solver : Lab.SOLVERS) {
      int repeats = lab.quick() ? 1 : 5;
      DoubleFunction<DoubleSummaryStatistics> trials =
          iron ->
              IntStream.range(0, repeats)
                  .mapToDouble(
                      repeat -> {
                        Vec3 at =
                            Vec3.of(
                                axis ->
                                    (random.nextDouble() - 0.5) * setup.raster().spanMm(axis) / 3);
                        Comparison scan =
                            lab.scan(
                                setup.noise(Lab.NOISE_VOLTS, random.nextLong()),
                                Phantom.point(at.x(), at.y(), at.z(), iron),
                                calibration);
                        Volume image = lab.solve(scan, Method.MH3D, lab.settings(solver)).iron();
                        return Score.of(
                                image,
                                List.of(Phantom.point(at.x(), at.y(), at.z(), 1)),
                                Lab.REACH_MM)
                            .found()
                            .get(0)
                            .iron();
                      })
                  .summaryStatistics();
      double blank = trials.apply(0).getMax();
      outcome.note("no iron, " + solver, "most_ug", blank);
      double[] means = new double[amounts.length];
      double limit = Double.NaN;
      for (int i = 0; i < amounts.length; i++) {
        DoubleSummaryStatistics found = trials.apply(amounts[i]);
        means[i] = found.getAverage();
        String name = Numbers.brief(amounts[i]) + " µg, " + solver;
        outcome.note(name, "mean_ug", means[i]);
        outcome.note(name, "least_ug", found.getMin());
        outcome.note(name, "most_ug", found.getMax());
        boolean detected = found.getMin() > Math.max(2 * blank, DETECTED_SHARE * amounts[i]);
        limit = !detected ? Double.NaN : Double.isNaN(limit) ? amounts[i] : limit;
      }
      outcome.note(solver, "detection_limit_ug", limit);
      String label = solver + ", detected from " + Numbers.brief(limit) + " µg";
      recovered.add(new Panel.Curve(label, amounts, means));
      shares.add(
          new Panel.Curve(
              solver,
              amounts,
              IntStream.range(0, amounts.length)
                  .mapToDouble(i -> 100 * means[i] / amounts[i])
                  .toArray()));
    }
    shares.add(
        0, new Panel.Curve("", amounts, Arrays.stream(amounts).map(amount -> 100).toArray(), true));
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
}
