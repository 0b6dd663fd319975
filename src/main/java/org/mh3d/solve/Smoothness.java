package org.mh3d.solve;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Scratch;

/**
 * The form ‖Tρ‖² + α‖P_α ρ‖² = ρᵀRρ. T stacks the second differences along each axis, with zero
 * beyond the mesh; P_α picks the mesh's outer faces. R is a stencil of thirteen voxels.
 */
public final class Smoothness {
  private static final int[] OFFSETS = {-2, -1, 1, 2};
  private static final Scratch[] SHIFTED =
      Stream.generate(Scratch::new).limit(2L * OFFSETS.length).toArray(Scratch[]::new);

  private final Shape shape;
  private final float alpha;
  private final float[] squares = new float[3];
  private final float centre;

  Smoothness(Shape shape, Vec3 curvatures, double alpha) {
    this.shape = shape;
    this.alpha = (float) alpha;
    Axis.ALL.forEach(axis -> squares[axis.index()] = (float) Math.pow(curvatures.get(axis), 2));
    centre = 6 * (squares[0] + squares[1] + squares[2]);
  }

  /** An upper bound of R's eigenvalues. */
  public double norm() {
    return centre * 16 / 6.0 + alpha;
  }

  /** R's diagonal inside the mesh. */
  public double diagonal() {
    return centre;
  }

  /** Adds weight·R's entries between one voxel and some others, which ascend. */
  public void addRow(double[] row, double weight, int voxel, int[] others) {
    int[] strides = {1, shape.nx(), shape.planeSize()};
    boolean outer = false;
    for (Axis axis : Axis.ALL) {
      int place = shape.index(voxel, axis);
      outer |= isOuter(place, shape.size(axis));
      for (int offset : OFFSETS) {
        int found = Arrays.binarySearch(others, voxel + offset * strides[axis.index()]);
        if (found >= 0 && place + offset >= 0 && place + offset < shape.size(axis)) {
          row[found] += weight * squares[axis.index()] * tap(offset);
        }
      }
    }
    row[Arrays.binarySearch(others, voxel)] += weight * (outer ? centre + alpha : centre);
  }

  private static boolean isOuter(int index, int size) {
    return size > 2 && (index == 0 || index == size - 1);
  }

  /** Adds one plane of weight·R·ρ. */
  public void addTo(float[] out, double weight, float[][] image, int z) {
    addTo(out, weight, image, z, other -> true);
  }

  /**
   * The same, where some planes are known to be zero. Shifted copies of the plane let the JIT
   * vectorise the stencil.
   */
  public void addTo(float[] out, double weight, float[][] image, int z, IntPredicate filled) {
    float[][] terms = new float[3 * OFFSETS.length + 1][];
    float[] weights = new float[terms.length];
    int count = 0;
    for (int offset : OFFSETS) {
      if (z + offset >= 0 && z + offset < image.length && filled.test(z + offset)) {
        terms[count] = image[z + offset];
        weights[count++] = (float) weight * squares[2] * tap(offset);
      }
    }
    if (filled.test(z)) {
      for (int copy = 0; copy < SHIFTED.length; copy++) {
        int offset = OFFSETS[copy % OFFSETS.length];
        int axis = copy / OFFSETS.length;
        terms[count] = SHIFTED[copy].atLeast(out.length);
        shift(image[z], offset, axis == 0, terms[count]);
        weights[count++] = (float) weight * squares[axis] * tap(offset);
      }
      boolean outer = isOuter(z, shape.nz());
      terms[count] = image[z];
      weights[count++] = (float) weight * (outer ? centre + alpha : centre);
      addRim(out, outer ? 0 : (float) weight * alpha, image[z]);
    }
    RowKernels.add(terms, weights, count, out, out.length);
  }

  private static float tap(int offset) {
    return Math.abs(offset) == 1 ? -4 : 1;
  }

  /** Writes each pixel's neighbour at an offset along x or y, with zero beyond the mesh. */
  private void shift(float[] plane, int offset, boolean alongX, float[] shifted) {
    int line = alongX ? shape.nx() : plane.length;
    int gap = Math.min(line, Math.abs(offset) * (alongX ? 1 : shape.nx()));
    System.arraycopy(
        plane, offset > 0 ? gap : 0, shifted, offset > 0 ? 0 : gap, plane.length - gap);
    for (int start = offset > 0 ? line - gap : 0; start < plane.length; start += line) {
      RowKernels.clear(shifted, start, gap);
    }
  }

  private void addRim(float[] out, float weight, float[] plane) {
    int width = shape.nx();
    for (int y = 0; y < shape.ny(); y++) {
      boolean whole = isOuter(y, shape.ny());
      for (int x = 0; x < width && (whole || width > 2); x += whole ? 1 : width - 1) {
        out[y * width + x] += weight * plane[y * width + x];
      }
    }
  }
}
