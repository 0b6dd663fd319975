package org.mh3d.reconstruction.mhad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * The native image N = ρ ∗ M′/M′(0), where M′ is the slope of the tracer's moment along the drive.
 * A point source peaks at its iron. Several drive passes are averaged.
 */
public final class Mhad {
  private static final double VOXELS_PER_SCALE = 3;

  private Mhad() {}

  /**
   * Uses the receive channel along each drive.
   *
   * @param corrected portraits that the calibration has corrected
   */
  public static Volume nativeImage(
      Portraits corrected, Calibration calibration, MhadSettings settings, Progress progress) {
    MhadKernel kernel = settings.kernel();
    double lambda = settings.lambda();
    Scanner scanner = corrected.scanner();
    Map<Pass, List<Portrait>> passes = new LinkedHashMap<>();
    for (Portrait portrait : corrected.channels()) {
      Pass pass = scanner.passes().get(portrait.channel().pass());
      if (pass.receiveAxes().get(portrait.channel().receiver()) == pass.driveAxis()) {
        passes.computeIfAbsent(pass, key -> new ArrayList<>()).add(portrait);
      }
    }
    if (passes.isEmpty()) {
      throw new BadInputException(
          "MHAD needs a receive channel along the drive, and %s has none. Check receive_axes, or use reconstruct."
              .formatted(corrected.name()));
    }
    Grid grid = Grid.of(axis -> gridAxis(corrected, calibration.tracer(), kernel, axis));
    Memory.require(
        16.0 * grid.shape().voxels(), "An image of " + grid.shape(), "Check the core diameter");
    Volume mean = Volume.zeros(grid);
    int done = 0;
    for (Map.Entry<Pass, List<Portrait>> entry : passes.entrySet()) {
      double share = (double) done++ / passes.size();
      Line line = line(corrected, calibration, entry.getKey(), entry.getValue());
      LineSolver solver =
          kernel == MhadKernel.EXACT
              ? new ExactSolver(line, lambda)
              : new FourierSolver(line, lambda);
      Axis drive = entry.getKey().driveAxis();
      double[] from = solver.positions();
      double[] to = grid.get(drive).positions();
      Planes image =
          Lines.map(
              entry.getValue().stream().map(Portrait::inPhase).toList(),
              drive,
              to.length,
              volts -> {
                progress.report("Integrating", share);
                return withZeroEnds(Lines.resampled(from, solver.solve(volts), to));
              });
      for (Axis axis : drive.others()) {
        double[] old = corrected.grid().along(axis);
        double[] even = grid.get(axis).positions();
        image = Lines.map(List.of(image), axis, even.length, v -> Lines.resampled(old, v[0], even));
      }
      if (settings.restoreTails()) {
        Tails.restore(
            new Volume(grid, image), drive, scanner.gradientTeslaPerM(), calibration.tracer());
      }
      add(image, 1f / passes.size(), mean.values());
    }
    return mean;
  }

  private static double[] withZeroEnds(double[] line) {
    double ends = (line[0] + line[line.length - 1]) / 2;
    return Arrays.stream(line).map(value -> value - ends).toArray();
  }

  private static Line line(
      Portraits portraits, Calibration calibration, Pass pass, List<Portrait> channels) {
    double gradient = portraits.scanner().gradientTeslaPerM().get(pass.driveAxis());
    Tracer tracer = calibration.tracer();
    double slopePerMt =
        tracer.cores().stream().mapToDouble(c -> c.share() * c.betaPerMt() / 3).sum();
    return new Line(
        portraits.grid().along(pass.driveAxis()),
        pass.amplitudeMt() / gradient,
        1 / Math.abs(tracer.sharpestBetaPerMt() * gradient),
        channels.stream().mapToInt(portrait -> portrait.channel().harmonic()).toArray(),
        channels.stream()
            .mapToDouble(
                p -> calibration.gain(p.channel()).volts() * pass.amplitudeMt() * slopePerMt)
            .toArray());
  }

  /** The portraits' own positions, made even; finer along a drive where the kernel allows it. */
  private static GridAxis gridAxis(
      Portraits portraits, Tracer tracer, MhadKernel kernel, Axis axis) {
    PortraitGrid grid = portraits.grid();
    Scanner scanner = portraits.scanner();
    int size = grid.along(axis).length;
    double span = grid.spanMm(axis);
    for (Pass pass : scanner.passes()) {
      if (pass.driveAxis() == axis && kernel == MhadKernel.EXACT) {
        span = span > 0 ? span : 2 * scanner.excursionMm(pass);
        double scales = span * tracer.sharpestBetaPerMt() * scanner.gradientTeslaPerM().get(axis);
        size = Math.max(size, (int) Math.ceil(Math.abs(scales) * VOXELS_PER_SCALE + 1));
      }
    }
    return GridAxis.centred(grid.centreMm(axis), size > 1 ? span / (size - 1) : 1, size);
  }

  private static void add(Planes image, float weight, Planes sum) {
    for (int z = 0; z < sum.data().length; z++) {
      for (int i = 0; i < sum.data()[z].length; i++) {
        sum.data()[z][i] += weight * image.data()[z][i];
      }
    }
  }
}
