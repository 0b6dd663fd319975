package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Clusters;
import org.mh3d.solve.Gram;
import org.mh3d.solve.Problem;

/**
 * Variable projection (Golub and Pereyra 1973, in Kaufman's form): takes from a signal what iron of
 * either sign could give, at or around the iron that was found. What is left of a residual cannot
 * be blamed on the image, nor on its penalties.
 */
public final class VariableProjection implements Projection {
  static final int MOST_STEPS = 12;

  /** A voxel is left out if the others give all but this share of its signal's energy. */
  static final double REDUNDANT = 2e-5;

  /** Voxels up to this many strides from iron are free. */
  private static final int MARGIN = 2;

  private static final int LARGEST_BLOCK = 2500;

  /** So many voxels can be factored together in the time that one use would lose without that. */
  private static final int LARGEST_JOINT = 400;

  private final Runnable pulse;
  private final LinearOperator model;
  private final List<Block> blocks;
  private final Planes slopes;
  private final Planes amounts;
  private final Planes fitted;
  private final Planes direction;

  /** Voxels that are solved for together. */
  private record Block(int[] voxels, Cholesky gram) {}

  /**
   * Frees the iron at and around the sites, and the faint iron where it lies, for about so many
   * uses.
   */
  VariableProjection(Problem problem, Sites sites, int uses, Runnable pulse) {
    this(problem, freed(problem, sites), uses, pulse);
  }

  /** Frees these voxels alone, which are in ascending order. */
  public VariableProjection(Problem problem, int[] free, int uses, Runnable pulse) {
    this.pulse = pulse;
    pulse.run();
    Shape mesh = problem.model().domain();
    Vec3 strides = problem.coarseStrides();
    Lattice box = Lattice.around(mesh, free);
    model = problem.model().restrictedTo(box);
    slopes = Planes.zeros(model.domain());
    amounts = Planes.zeros(model.domain());
    fitted = Planes.zeros(model.range());
    direction = Planes.zeros(model.range());
    List<int[]> clusters = Clusters.of(free, mesh, strides.times(2), LARGEST_BLOCK);
    Block[] apart = new Block[clusters.size()];
    Parallel.forEach(apart.length, b -> apart[b] = block(clusters.get(b), problem.gram()));
    // The PSFs' tails tie distant sites together.
    int[] picked =
        Arrays.stream(apart).flatMapToInt(block -> Arrays.stream(block.voxels)).toArray();
    List<Block> chosen =
        apart.length > 1 && picked.length <= LARGEST_JOINT * Math.cbrt(uses)
            ? List.of(joint(picked, problem.gram()))
            : List.of(apart);
    blocks =
        chosen.stream()
            .map(block -> new Block(box.numbersOf(mesh, block.voxels), block.gram))
            .toList();
  }

  private static int[] freed(Problem problem, Sites sites) {
    BitSet voxels =
        around(Sites.voxelsOf(sites.all()), problem.model().domain(), problem.coarseStrides());
    Arrays.stream(sites.faint()).forEach(voxels::set);
    return voxels.stream().toArray();
  }

  private static Block joint(int[] voxels, Gram gram) {
    double[][] lower = new double[voxels.length][];
    Parallel.forEach(
        lower.length,
        i -> {
          lower[i] = gram.row(voxels[i], Arrays.copyOf(voxels, i + 1));
          lower[i][i] *= 1 + REDUNDANT / 100;
        });
    return new Block(voxels, new Cholesky(lower));
  }

  private static BitSet around(int[] filled, Shape mesh, Vec3 strides) {
    BitSet voxels = new BitSet();
    Arrays.stream(filled).forEach(voxels::set);
    int[] steps = {1, mesh.nx(), mesh.planeSize()};
    for (Axis axis : Axis.ALL) {
      int stride = (int) strides.get(axis);
      BitSet wider = new BitSet();
      for (int voxel = voxels.nextSetBit(0); voxel >= 0; voxel = voxels.nextSetBit(voxel + 1)) {
        int place = mesh.index(voxel, axis);
        int last = Math.min(mesh.size(axis) - 1, place + MARGIN * stride - 1);
        for (int node = Math.max(0, place / stride - MARGIN + 1) * stride;
            node <= last;
            node += stride) {
          wider.set(voxel + (node - place) * steps[axis.index()]);
        }
      }
      voxels = wider;
    }
    return voxels;
  }

  /** Picks the voxels that add most, as Cholesky's method with pivots does. */
  private static Block block(int[] voxels, Gram gram) {
    double[] left = new double[voxels.length];
    Arrays.setAll(left, i -> gram.row(voxels[i], new int[] {voxels[i]})[0]);
    double enough = REDUNDANT * Arrays.stream(left).max().orElseThrow();
    double[][] columns = new double[voxels.length][];
    double[] factors = new double[voxels.length];
    List<double[]> lower = new ArrayList<>();
    int[] picked = new int[voxels.length];
    for (int pivot = largest(left); left[pivot] > enough; pivot = largest(left)) {
      double[] column = gram.row(voxels[pivot], voxels);
      int count = lower.size();
      picked[count] = pivot;
      lower.add(Matrices.picked(column, Arrays.copyOf(picked, count + 1)));
      for (int k = 0; k < count; k++) {
        factors[k] = -columns[k][pivot];
      }
      Matrices.addAll(column, factors, columns, count);
      double size = Math.sqrt(left[pivot]);
      for (int i = 0; i < column.length; i++) {
        column[i] /= size;
        left[i] -= column[i] * column[i];
      }
      left[pivot] = 0;
      columns[count] = column;
    }
    return new Block(
        Arrays.stream(picked, 0, lower.size()).map(i -> voxels[i]).toArray(),
        new Cholesky(lower.toArray(double[][]::new)));
  }

  private static int largest(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = values[i] > values[best] ? i : best;
    }
    return best;
  }

  /** By conjugate gradients that the blocks steer. */
  @Override
  public Planes remainder(Planes signal, double share, double least) {
    Planes left = signal.copy();
    int area = model.domain().planeSize();
    double last = Double.POSITIVE_INFINITY;
    double enough = share * dot(left, left) + least;
    for (int step = 0; step < MOST_STEPS; step++) {
      pulse.run();
      model.adjoint(left, slopes);
      double gain = 0;
      for (Block block : blocks) {
        double[] own = new double[block.voxels.length];
        Arrays.setAll(own, i -> slopes.get(block.voxels[i]));
        double[] solved = block.gram.solve(own);
        gain += Matrices.dot(solved, own, own.length);
        for (int i = 0; i < solved.length; i++) {
          amounts.data()[block.voxels[i] / area][block.voxels[i] % area] = (float) solved[i];
        }
      }

      if (!(gain > enough)) {
        break;
      }
      model.forward(amounts, fitted);
      Elementwise.blendAll(direction.data(), gain / last, 1, fitted.data());
      last = gain;
      double energy = dot(direction, direction);
      Elementwise.blendAll(left.data(), 1, -dot(left, direction) / energy, direction.data());
      enough = share * dot(left, left) + least;
      // Blocks that foresaw the first step have left nothing for a second.
      if (step == 0 && 4 * Math.abs(energy - gain) < enough) {
        break;
      }
    }
    return left;
  }

  private static double dot(Planes a, Planes b) {
    return Elementwise.dotAll(a.data(), b.data());
  }
}
