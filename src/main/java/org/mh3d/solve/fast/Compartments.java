package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.NonNegativeQuadratic;
import org.mh3d.operator.LinearOperator;

/**
 * Parts of a lattice that the user has outlined, such as organs. Iron may jump at their borders for
 * nothing, so each tends to be even (the anatomical prior of emission tomography).
 *
 * @param numbers each voxel's compartment, from 1; 0 is all the rest
 */
record Compartments(Planes numbers) {
  /**
   * A root of zero has no slope. So a voxel starts with at least a trace of the mean iron, and this
   * share of what it held before.
   */
  private static final double KEPT = 0.1;

  static Compartments none(Shape shape) {
    float[] plane = new float[shape.planeSize()];
    return new Compartments(Planes.of(shape, z -> plane));
  }

  /**
   * By plane, a value for each voxel whose next along an axis is in the same compartment, and else
   * 0. Planes that are alike share their array.
   */
  float[][] links(Axis axis, float value) {
    Shape shape = numbers.shape();
    float[][] own = numbers.data();
    float[][] links = new float[own.length][];
    int step = axis == Axis.X ? 1 : axis == Axis.Y ? shape.nx() : 0;
    for (int z = 0; z < links.length; z++) {
      int next = axis == Axis.Z ? z + 1 : z;
      if (z > 0
          && next < own.length
          && Arrays.equals(own[z], own[z - 1])
          && Arrays.equals(own[z], own[next])) {
        links[z] = links[z - 1];
        continue;
      }
      links[z] = new float[shape.planeSize()];
      for (int i = 0; next < own.length && i + step < links[z].length; i++) {
        boolean wraps = axis == Axis.X && (i + 1) % shape.nx() == 0;
        links[z][i] = !wraps && own[z][i] == own[next][i + step] ? value : 0;
      }
    }
    return links;
  }

  boolean together(int voxel, int other) {
    return numbers.get(voxel) == numbers.get(other);
  }

  /**
   * The best fit in which each compartment is evenly filled, and the rest keeps the shape that it
   * has in an image.
   *
   * @param model that of this lattice
   * @param near the voxels to which blur may have carried a compartment's iron in that image
   */
  Planes evenlyFilled(LinearOperator model, Planes data, Planes image, BitSet near) {
    int count = (int) numbers.largestSize() + 1;

    Planes shapes =
        each(voxel -> numbers.get(voxel) > 0 ? 1 : near.get(voxel) ? 0 : image.get(voxel));
    Map<Integer, double[]> rows = new HashMap<>();
    IntFunction<double[]> overlaps =
        own ->
            sums(
                shapes,
                model.adjoint(
                    model.forward(
                        each(voxel -> numbers.get(voxel) == own ? shapes.get(voxel) : 0))),
                count);
    double[] levels =
        new NonNegativeQuadratic(
                own -> rows.computeIfAbsent(own, overlaps::apply), new double[count])
            .minimum(sums(shapes, model.adjoint(data), count));
    double least = Tuning.TRACE * image.sum() / image.shape().voxels();
    return each(
        voxel ->
            least
                + Math.max(
                    (isRest(voxel) && near.get(voxel) ? 0 : KEPT) * image.get(voxel),
                    levels[(int) numbers.get(voxel)] * shapes.get(voxel)));
  }

  /** The voxels within so many of a border with the rest. */
  BitSet near(Vec3 reach) {
    BitSet near = new BitSet();
    Shape shape = numbers.shape();
    int[] strides = {1, shape.nx(), shape.planeSize()};
    for (int voxel : numbers.positive()) {
      boolean border =
          Arrays.stream(strides)
              .anyMatch(stride -> isRest(voxel - stride) || isRest(voxel + stride));
      if (border) {
        shape.addAround(voxel, reach, near);
      }
    }
    return near;
  }

  boolean isRest(int voxel) {
    return voxel >= 0 && voxel < numbers.shape().voxels() && numbers.get(voxel) == 0;
  }

  private Planes each(IntToDoubleFunction value) {
    Planes image = Planes.zeros(numbers.shape());
    for (int voxel = 0; voxel < numbers.shape().voxels(); voxel++) {
      image.add(voxel, value.applyAsDouble(voxel));
    }
    return image;
  }

  /** By compartment, the product of two images. */
  private double[] sums(Planes one, Planes other, int count) {
    double[] sums = new double[count];
    for (int voxel = 0; voxel < numbers.shape().voxels(); voxel++) {
      sums[(int) numbers.get(voxel)] += (double) one.get(voxel) * other.get(voxel);
    }
    return sums;
  }
}
