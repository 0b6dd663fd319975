package org.mh3d.physics.simulation;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Scanner;

/**
 * The moment of very many sources, tabled over the field that the focus and the drive add to all of
 * them alike. That takes an even drive and a tracer that does not relax.
 */
final class MomentMap implements Response {
  /** In 1/β. */
  private static final double STEP = 0.6;

  private final Vec3 gradient;
  private final Vec3 driveMt;

  /** The selection fields at the sources, and the fields that the scan takes from those. */
  private final Grid sources;

  private final Grid shifts;
  private final int[] sizes;
  private final double[][] maps;

  static boolean isDrivenEvenly(List<Emitter> emitters) {
    Vec3 first = emitters.get(0).driveMt();
    return emitters.stream().allMatch(emitter -> emitter.driveMt().minus(first).length() == 0);
  }

  MomentMap(List<Emitter> emitters, Simulation setup) {
    Scanner scanner = setup.scanner();
    gradient = scanner.gradientTeslaPerM();
    driveMt = emitters.get(0).driveMt();
    double stepMt = STEP / setup.tracer().sharpestBetaPerMt();
    sources =
        Grid.of(
            axis -> {
              DoubleSummaryStatistics fields =
                  emitters.stream().mapToDouble(e -> e.selectionMt().get(axis)).summaryStatistics();
              return FieldLattice.covering(fields.getMin(), fields.getMax(), stepMt);
            });
    shifts =
        Grid.of(
            axis -> {
              double centre = gradient.get(axis) * setup.raster().centreMm().get(axis);
              double reach =
                  Math.abs(gradient.get(axis)) * setup.raster().spanMm(axis) / 2
                      + Math.abs(driveMt.get(axis));
              return FieldLattice.covering(centre - reach, centre + reach, stepMt);
            });
    // The least power of two in which no source wraps around onto a shift.
    sizes =
        Axis.ALL.stream()
            .mapToInt(axis -> sources.get(axis).size() + shifts.get(axis).size() - 1)
            .map(least -> Integer.highestOneBit(2 * least - 1))
            .toArray();
    Memory.require(
        (5.0 + scanner.receiverCount()) * Double.BYTES * sizes[0] * sizes[1] * sizes[2],
        "The simulated tissue",
        "Use a smaller field of view or a weaker gradient");
    maps =
        IntStream.range(0, scanner.receiverCount())
            .mapToObj(receiver -> map(emitters, receiver, setup.tracer()))
            .toArray(double[][]::new);
  }

  @Override
  public double[][] moments(double[][] focus, double[] drive) {
    FieldLattice lattice = new FieldLattice(shifts, sizes);
    double[][] moments = new double[maps.length][drive.length];
    for (int t = 0; t < drive.length; t++) {
      lattice.moveTo(
          new Vec3(
              gradient.x() * focus[0][t] - driveMt.x() * drive[t],
              gradient.y() * focus[1][t] - driveMt.y() * drive[t],
              gradient.z() * focus[2][t] - driveMt.z() * drive[t]));
      for (int receiver = 0; receiver < maps.length; receiver++) {
        moments[receiver][t] = lattice.read(maps[receiver]);
      }
    }
    return moments;
  }

  /** Σ weight·M(selection − shift), as a convolution for each axis that the receiver sees. */
  private double[] map(List<Emitter> emitters, int receiver, Tracer tracer) {
    int count = sizes[0] * sizes[1] * sizes[2];
    double[] map = new double[count];
    for (Axis axis : Axis.ALL) {
      if (emitters.stream().anyMatch(emitter -> emitter.weights().get(receiver).get(axis) != 0)) {
        double[][] iron = new double[2][count];
        FieldLattice lattice = new FieldLattice(sources, sizes);
        for (Emitter emitter : emitters) {
          lattice.moveTo(emitter.selectionMt());
          lattice.add(emitter.weights().get(receiver).get(axis), iron[0]);
        }
        convolve(iron, new double[][] {kernel(axis, tracer), new double[count]});
        for (int i = 0; i < count; i++) {
          map[i] += iron[0][i];
        }
      }
    }
    return map;
  }

  private double[] kernel(Axis along, Tracer tracer) {
    double[] x = fields(Axis.X);
    double[] y = fields(Axis.Y);
    double[] z = fields(Axis.Z);
    double[] kernel = new double[x.length * y.length * z.length];
    Parallel.forEach(
        z.length,
        k -> {
          for (int i = 0; i < x.length * y.length; i++) {
            Vec3 field = new Vec3(x[i % x.length], y[i / x.length], z[k]);
            double size = field.length();
            kernel[k * x.length * y.length + i] =
                size > 0 ? tracer.magnetisation(size) * field.get(along) / size : 0;
          }
        });
    return kernel;
  }

  /** The field at a source, by how many nodes the shift's index lies after the source's. */
  private double[] fields(Axis axis) {
    int size = sizes[axis.index()];
    return IntStream.range(0, size)
        .map(lag -> lag < shifts.get(axis).size() ? lag : lag - size)
        .mapToDouble(lag -> sources.get(axis).at(0) - shifts.get(axis).at(lag))
        .toArray();
  }

  /** In place, on real and imaginary parts. */
  private void convolve(double[][] values, double[][] kernel) {
    transform(values, TransformType.FORWARD);
    transform(kernel, TransformType.FORWARD);
    for (int i = 0; i < values[0].length; i++) {
      double real = values[0][i] * kernel[0][i] - values[1][i] * kernel[1][i];
      values[1][i] = values[0][i] * kernel[1][i] + values[1][i] * kernel[0][i];
      values[0][i] = real;
    }
    transform(values, TransformType.INVERSE);
  }

  private void transform(double[][] values, TransformType type) {
    int before = 1;
    for (int size : sizes) {
      int stride = before;
      Parallel.forEach(
          size == 1 ? 0 : values[0].length / size,
          line ->
              transform(values, line / stride * stride * size + line % stride, stride, size, type));
      before *= size;
    }
  }

  private static void transform(
      double[][] values, int start, int stride, int size, TransformType type) {
    double[][] line = new double[2][size];
    for (int i = 0; i < size; i++) {
      line[0][i] = values[0][start + i * stride];
      line[1][i] = values[1][start + i * stride];
    }
    FastFourierTransformer.transformInPlace(line, DftNormalization.STANDARD, type);
    for (int i = 0; i < size; i++) {
      values[0][start + i * stride] = line[0][i];
      values[1][start + i * stride] = line[1][i];
    }
  }
}
