package org.mh3d.benchmark;

import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.Supplier;
import org.mh3d.Lab;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Settings;
import org.mh3d.solve.SolverKind;

/**
 * The solvers on one thread and on two, in a warm JVM, for the head scanner's vials. The two counts
 * take turns, since a shared machine's speed drifts; JMH would time them minutes apart.
 */
public final class ThreadBenchmark {
  /** The JIT is busy for about so many runs, and takes its time from the second thread. */
  private static final int WARM_UPS = 30;

  /** A run of half a second scatters by a third, and so needs more pairs than a long one. */
  private static final int SHORT_PAIRS = 45;

  private static final int LONG_PAIRS = 15;

  private final Simulation scanner = Simulation.head().noise(0.5e-6, 1);
  private final Calibration calibration = Lab.calibrate(scanner);
  private final Portraits portraits =
      Lab.portraits(
          scanner,
          Phantom.sharing("vials", Shapes.lattice(31, 3), 2160)
              .moved(at -> new Vec3(2 * at.x(), 2 * at.y(), at.z())));

  private ThreadBenchmark() {}

  public static void main(String[] arguments) {
    ThreadBenchmark benchmark = new ThreadBenchmark();
    Supplier<Double> fast = () -> benchmark.solve(Settings.DEFAULT);
    for (int run = 0; run < WARM_UPS; run++) {
      Parallel.withThreads(1 + run % 2, fast);
    }
    System.out.println("| work | one thread, s | two threads, s | gain |");
    System.out.println("|---|---|---|---|");
    print("`fast`", SHORT_PAIRS, fast);
    print(
        "`apgd`",
        LONG_PAIRS,
        () -> benchmark.solve(Settings.DEFAULT.withSolver(SolverKind.APGD).withStop(500, 0)));
    print("the row kernel alone", SHORT_PAIRS, ThreadBenchmark::multiply);
  }

  /** The seconds from a solver's first step to its last. */
  private double solve(Settings settings) {
    LongSummaryStatistics steps = new LongSummaryStatistics();
    new Mh3d()
        .reconstruct(
            portraits,
            calibration,
            Optional.empty(),
            settings,
            (stage, fraction) -> {
              if (stage.equals("Deconvolving")) {
                steps.accept(System.nanoTime());
              }
            });
    return (steps.getMax() - steps.getMin()) / 1e9;
  }

  /** Work that shares nothing, and so shows what the machine's second core can give. */
  private static double multiply() {
    long start = System.nanoTime();
    Parallel.forEach(
        16,
        task -> {
          RowBenchmark rows = new RowBenchmark();
          for (int turn = 0; turn < 1000; turn++) {
            rows.twoRowsAtOnce();
          }
        });
    return (System.nanoTime() - start) / 1e9;
  }

  private static void print(String name, int pairs, Supplier<Double> seconds) {
    double[] one = new double[pairs];
    double[] two = new double[pairs];
    for (int pair = 0; pair < pairs; pair++) {
      one[pair] = Parallel.withThreads(1, seconds);
      two[pair] = Parallel.withThreads(2, seconds);
    }
    System.out.printf(
        Locale.ROOT,
        "| %s | %.2f | %.2f | %.2f |%n",
        name,
        Robust.median(pairs, i -> one[i]),
        Robust.median(pairs, i -> two[i]),
        Robust.median(pairs, i -> one[i] / two[i]));
  }
}
