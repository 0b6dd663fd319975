package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.portrait.PortraitSettings.Offset;
import org.mh3d.portrait.Portraits;

/**
 * Takes from a channel's pixels what its recording leaves unknown: missing pixels, the level of
 * each line where harmonics wander, or each slab's offset where that was removed. Applied to model
 * and data alike, it makes a fit blind to them.
 */
final class Levels {
  private final int[] missing;
  private final int[] groups;
  private final int groupCount;

  /** Orthonormal within each group, and zero where pixels are missing. */
  private final List<float[]> shapes = new ArrayList<>();

  /** For the pixels at these positions, by axis index, of which NaN marks the missing. */
  Levels(Portraits portraits, double[][] positions, float[] real, float[] imaginary) {
    missing =
        IntStream.range(0, real.length).filter(i -> Float.isNaN(real[i] + imaginary[i])).toArray();
    Shape shape = new Shape(positions[0].length, positions[1].length, positions[2].length);
    Optional<Axis> line = portraits.disturbances().wanderAxis();
    List<Axis> within = line.map(List::of).orElse(portraits.grid().slabAxis().others());
    groups = new int[portraits.hasUnknownLevels() ? real.length : 0];
    int count = 1;
    for (Axis axis : Axis.ALL) {
      if (!within.contains(axis)) {
        for (int i = 0; i < groups.length; i++) {
          groups[i] += count * indexOf(i, shape, axis);
        }
        count *= shape.size(axis);
      }
    }
    groupCount = count;
    if (portraits.hasUnknownLevels()) {
      add(shape, Axis.X, DoubleStream.generate(() -> 1).limit(shape.nx()).toArray());
    }
    if (portraits.removedOffset() == Offset.DRIFT) {
      within.forEach(axis -> add(shape, axis, positions[axis.index()]));
    }
  }

  private static int indexOf(int pixel, Shape shape, Axis axis) {
    return switch (axis) {
      case X -> pixel % shape.nx();
      case Y -> pixel / shape.nx() % shape.ny();
      case Z -> pixel / shape.planeSize();
    };
  }

  /** Adds the shape that has these values along an axis. */
  private void add(Shape shape, Axis axis, double[] along) {
    float[] values = new float[groups.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) along[indexOf(i, shape, axis)];
    }
    double[] before = dots(values, values);
    removeFrom(values);
    double[] left = dots(values, values);
    for (int i = 0; i < values.length; i++) {
      // A slab of which one row is known has no slope across the rows.
      int group = groups[i];
      values[i] =
          left[group] > 1e-9 * before[group] ? values[i] / (float) Math.sqrt(left[group]) : 0;
    }
    shapes.add(values);
  }

  private double[] dots(float[] a, float[] b) {
    double[] sums = new double[groupCount];
    for (int i = 0; i < a.length; i++) {
      sums[groups[i]] += (double) a[i] * b[i];
    }
    return sums;
  }

  int missingCount() {
    return missing.length;
  }

  /** In place; missing pixels become zero. */
  float[] removeFrom(float[] values) {
    for (int pixel : missing) {
      values[pixel] = 0;
    }
    for (float[] shape : shapes) {
      double[] amounts = dots(shape, values);
      for (int i = 0; i < values.length; i++) {
        values[i] -= (float) (amounts[groups[i]] * shape[i]);
      }
    }
    return values;
  }
}
