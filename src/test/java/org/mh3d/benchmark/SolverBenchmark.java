package org.mh3d.benchmark;

import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.mh3d.Lab;
import org.mh3d.base.Parallel;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.solve.SolverKind;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** A warm deconvolution of the head scanner's vials, from portraits to iron, by threads. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Fork(value = 1, jvmArgs = "-Xmx1g")
@Warmup(iterations = 2, time = 2)
@Measurement(iterations = 3, time = 2)
public class SolverBenchmark {
  @Param({"1", "2"})
  public int threads;

  private final Simulation scanner = Simulation.head().noise(0.5e-6, 1);
  private final Calibration calibration = Lab.calibrate(scanner);
  private final Portraits portraits =
      Lab.portraits(
          scanner,
          Phantom.sharing("vials", Shapes.lattice(31, 3), 2160)
              .moved(at -> new Vec3(2 * at.x(), 2 * at.y(), at.z())));

  private Reconstruction solve(Settings settings) {
    return Parallel.withThreads(
        threads,
        () ->
            new Mh3d()
                .reconstruct(portraits, calibration, Optional.empty(), settings, Progress.NONE));
  }

  @Benchmark
  public Reconstruction fast() {
    return solve(Settings.DEFAULT);
  }

  @Benchmark
  public Reconstruction apgd() {
    return solve(Settings.DEFAULT.withSolver(SolverKind.APGD).withStop(500, 0));
  }
}
