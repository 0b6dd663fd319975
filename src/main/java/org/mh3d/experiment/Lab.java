package org.mh3d.experiment;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.PointFit;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Scan;
import org.mh3d.solve.SolverKind;

/**
 * The scanners and settings that all experiments share.
 *
 * @param quick whether they run in a small version
 */
record Lab(boolean quick, Progress progress) {
  static final String PAPER = "paper";
  static final String DEFAULT = "default";

  /** The paper's objective and solver, and our defaults. */
  static final List<String> SOLVERS = List.of(PAPER, DEFAULT);

  /** How far from a source its iron may lie on the head scanner: about four length scales. */
  static final Vec3 REACH_MM = new Vec3(24, 24, 12);

  /** In each sample. A point of 100 µg then stands about 200 times above a period's noise. */
  static final double NOISE_VOLTS = 0.5e-6;

  /**
   * The paper gives none for its 3D images. Its solver has its best signal-to-noise ratio here, in
   * {@link LineStudy}.
   */
  private static final double PAPER_LAMBDA = 1e-3;

  Simulation head() {
    return quick ? small() : real(Simulation.head());
  }

  Simulation small() {
    return real(
        quick
            ? Simulation.small().fieldOfView(96, 96).sweeps(24, 40).slabs(9, 5)
            : Simulation.small());
  }

  Simulation fieldFreeLine() {
    return real(
        quick
            ? Simulation.fieldFreeLine().fieldOfView(14, 14).sweeps(36, 56)
            : Simulation.fieldFreeLine());
  }

  Simulation turningLine() {
    return real(
        quick
            ? Simulation.turningLine()
                .fieldOfView(20, 12)
                .sweeps(16, 56)
                .angles(Axis.Z, IntStream.range(0, 12).mapToDouble(i -> 15 * i).toArray())
            : Simulation.turningLine());
  }

  private static Simulation real(Simulation setup) {
    return setup.chain(ChainFilter.TYPICAL).noise(NOISE_VOLTS, 1);
  }

  Settings settings(String solver) {
    return solver.equals(PAPER)
        ? Settings.DEFAULT
            .withSolver(SolverKind.APGD)
            .withSparsity(0)
            .withLambda(PAPER_LAMBDA)
            .withStop(quick ? 80 : 500, 0)
        : Settings.DEFAULT;
  }

  /** The same for wide shapes on the head scanner, which a quick run puts on a coarser mesh. */
  Settings forShapes(String solver) {
    return quick ? settings(solver).withMesh(4, 5 / 3.0) : settings(solver);
  }

  /** Fitted to a noisy scan of 1 mg near the centre, as a user would do it. */
  Calibration calibrate(Simulation setup, ScannerFields fields) {
    return calibrate(setup, fields, NOISE_VOLTS);
  }

  /**
   * A line's sample is so bright that its fit tries every model. A quick run stops that by noise.
   */
  Calibration calibrateLine(Simulation setup) {
    return calibrate(setup, ScannerFields.IDEAL, (quick ? 200 : 1) * NOISE_VOLTS);
  }

  private Calibration calibrate(Simulation setup, ScannerFields fields, double noiseVolts) {
    Portraits sample =
        portraits(setup.noise(noiseVolts, 0).scan(Phantom.point(0.7, -0.4, 0.3, 1000), progress));
    return PointFit.calibrate(sample, OptionalDouble.empty(), fields, progress);
  }

  Calibration calibrate(Simulation setup, Optional<CoilMap> coil) {
    return calibrate(setup, ScannerFields.of(coil));
  }

  Calibration calibrate(Simulation setup) {
    return calibrate(setup, Optional.empty());
  }

  Comparison scan(
      Simulation setup, Phantom phantom, Calibration calibration, Optional<CoilMap> coil) {
    FilteredScan bands =
        FilteredScan.of(setup.scan(phantom, progress), PortraitSettings.DEFAULT, progress);
    return new Comparison(bands.gridded(progress), () -> bands, calibration, coil);
  }

  Comparison scan(Simulation setup, Phantom phantom, Calibration calibration) {
    return scan(setup, phantom, calibration, Optional.empty());
  }

  Portraits portraits(Scan scan) {
    return PortraitBuilder.build(scan, PortraitSettings.DEFAULT, progress);
  }

  /** From a cold start, so that no run profits from the one before it. */
  Reconstruction solve(Comparison scan, Method method, Settings settings) {
    return scan.afresh().reconstruct(method, settings, progress);
  }

  static Phantom joined(List<Phantom> parts) {
    return parts.stream().reduce(Phantom::plus).orElseThrow();
  }

  /** One receive channel with this sensitivity, mapped over ±130 mm. */
  static CoilMap coil(UnaryOperator<Vec3> sensitivity) {
    Grid grid = Grid.of(axis -> GridAxis.centred(0, 10, 27));
    Map<Axis, Planes> components = new EnumMap<>(Axis.class);
    for (Axis axis : Axis.ALL) {
      Planes values = Planes.zeros(grid.shape());
      for (int z = 0; z < grid.z().size(); z++) {
        for (int i = 0; i < grid.shape().planeSize(); i++) {
          values.data()[z][i] =
              (float)
                  sensitivity.apply(grid.at(i % grid.x().size(), i / grid.x().size(), z)).get(axis);
        }
      }
      components.put(axis, values);
    }
    return new CoilMap("the coil", grid, List.of(components));
  }
}
