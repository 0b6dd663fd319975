package org.mh3d.benchmark;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.kernel.RowLoop;
import org.mh3d.base.kernel.RowMatrix;
import org.mh3d.operator.Operators;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The kernels on one core. Each counts its floating-point operations, so ops/ns is GFLOP/s. */
@State(Scope.Thread)
@BenchmarkMode(Mode.Throughput)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class RowBenchmark {
  /** Half of the head scan's transform along z, as the fold leaves it. */
  private static final int OUTPUTS = 24;

  private static final int INPUTS = 62;
  private static final int LENGTH = 512;

  private final float[][] in = Operators.random(new Shape(LENGTH, 1, INPUTS + 1), 1).data();
  private final float[][] out = new float[OUTPUTS][LENGTH];
  private final float[][] weights = Operators.random(new Shape(INPUTS + 1, 1, OUTPUTS), 2).data();
  private final double[][] entries =
      Arrays.stream(weights)
          .map(row -> IntStream.range(0, INPUTS).mapToDouble(c -> row[c]).toArray())
          .toArray(double[][]::new);
  private final RowMatrix plain = new RowMatrix(entries, RowLoop.PLAIN);
  private final RowMatrix best = new RowMatrix(entries, RowLoop.BEST);

  @Benchmark
  @OperationsPerInvocation(2 * OUTPUTS * INPUTS * LENGTH)
  public float[][] twoRowsAtOnce() {
    plain.apply(in, out, LENGTH);
    return out;
  }

  @Benchmark
  @OperationsPerInvocation(2 * OUTPUTS * INPUTS * LENGTH)
  public float[][] threeRowsFused() {
    best.apply(in, out, LENGTH);
    return out;
  }

  @Benchmark
  @OperationsPerInvocation(2 * OUTPUTS * INPUTS * LENGTH)
  public float[][] oneRowAtOnce() {
    for (int r = 0; r < OUTPUTS; r++) {
      RowKernels.combine(in, weights[r], INPUTS, out[r], LENGTH);
    }
    return out;
  }

  @Benchmark
  @OperationsPerInvocation(2 * OUTPUTS * INPUTS * LENGTH)
  public float[][] plainLoops() {
    for (int r = 0; r < OUTPUTS; r++) {
      for (int i = 0; i < LENGTH; i++) {
        float sum = 0;
        for (int c = 0; c < INPUTS; c++) {
          sum += weights[r][c] * in[c][i];
        }
        out[r][i] = sum;
      }
    }
    return out;
  }
}
