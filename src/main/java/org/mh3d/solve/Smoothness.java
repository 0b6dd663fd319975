package org.mh3d.solve;

import java.util.Arrays;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.RowKernels;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/**
 * The form ‖Tρ‖² + α‖P_α ρ‖² = ρᵀRρ. T stacks the second differences along each axis, with zero
 * beyond the mesh; P_α picks the mesh's outer faces. R is a stencil of thirteen voxels.
 */
final class Smoothness {
  /** How far the stencil reaches. */
  static final int BORDER = 2;

  private static final ThreadLocal<float[][]> SHIFTED =
      ThreadLocal.withInitial(() -> new float[4][0]);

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
  double norm() {
    return centre * 16 / 6.0 + alpha;
  }

  /** R's diagonal at a voxel. */
  float diagonal(int x, int y, int z) {
    return isOuter(x, shape.nx()) || isOuter(y, shape.ny()) || isOuter(z, shape.nz())
        ? centre + alpha
        : centre;
  }

  private static boolean isOuter(int index, int size) {
    return size > 2 && (index == 0 || index == size - 1);
  }

  /** Zeros of the mesh's shape, with a {@link #BORDER} all round. */
  Planes bordered() {
    return Planes.zeros(
        new Shape(shape.nx() + 2 * BORDER, shape.ny() + 2 * BORDER, shape.nz() + 2 * BORDER));
  }

  /** A pixel's place in a {@link #bordered} plane. */
  int place(int x, int y) {
    return (y + BORDER) * (shape.nx() + 2 * BORDER) + x + BORDER;
  }

  /** Writes R·ρ, but for the diagonal, for some places of the mesh's plane z. */
  void neighbours(Planes bordered, int z, int[] places, float[] out) {
    int row = bordered.shape().nx();
    float[] lowest = bordered.data()[z];
    float[] below = bordered.data()[z + 1];
    float[] own = bordered.data()[z + 2];
    float[] above = bordered.data()[z + 3];
    float[] highest = bordered.data()[z + 4];
    float alongX = squares[0];
    float alongY = squares[1];
    float alongZ = squares[2];
    for (int n = 0; n < places.length; n++) {
      int i = places[n];
      out[n] =
          alongX * (own[i - 2] + own[i + 2] - 4 * (own[i - 1] + own[i + 1]))
              + alongY * (own[i - 2 * row] + own[i + 2 * row] - 4 * (own[i - row] + own[i + row]))
              + alongZ * (lowest[i] + highest[i] - 4 * (below[i] + above[i]));
    }
  }

  /**
   * Adds one plane of weight·R·ρ. Shifted copies of the plane let the JIT vectorise the stencil.
   */
  void addTo(float[] out, double weight, float[][] image, int z) {
    float[] plane = image[z];
    float[][] shifted = SHIFTED.get();
    if (shifted[0].length != plane.length) {
      shifted = new float[4][plane.length];
      SHIFTED.set(shifted);
    }
    if (shape.nx() > 1) {
      shift(plane, 1, shifted);
      clearWrapped(shifted);
      addStencil(out, (float) weight * squares[0], shifted);
    }
    if (shape.ny() > 1) {
      shift(plane, shape.nx(), shifted);
      addStencil(out, (float) weight * squares[1], shifted);
    }
    addAcross(out, weight, image, z);
    Products.blend(
        out, 1, (float) weight * (isOuter(z, shape.nz()) ? centre + alpha : centre), plane);
    if (!isOuter(z, shape.nz())) {
      addRim(out, (float) weight * alpha, plane);
    }
  }

  /** The same for a plane that is itself zero. */
  void addAcross(float[] out, double weight, float[][] image, int z) {
    float[][] planes = new float[2 * BORDER][];
    float[] weights = new float[planes.length];
    int count = 0;
    for (int other = Math.max(0, z - BORDER);
        other <= Math.min(image.length - 1, z + BORDER);
        other++) {
      if (other != z) {
        planes[count] = image[other];
        weights[count++] = (float) weight * squares[2] * (Math.abs(other - z) == 1 ? -4 : 1);
      }
    }
    RowKernels.add(planes, weights, count, out, out.length);
  }

  /** The neighbours at −2, −1, +1 and +2 strides. */
  private static void shift(float[] plane, int stride, float[][] shifted) {
    for (int steps = 1; steps <= 2; steps++) {
      int by = steps * stride;
      int length = plane.length - by;
      Arrays.fill(shifted[2 - steps], 0, by, 0);
      System.arraycopy(plane, 0, shifted[2 - steps], by, length);
      System.arraycopy(plane, by, shifted[1 + steps], 0, length);
      Arrays.fill(shifted[1 + steps], length, plane.length, 0);
    }
  }

  private void clearWrapped(float[][] shifted) {
    for (int first = 0, last = shape.nx() - 1;
        first < shifted[0].length;
        first += shape.nx(), last += shape.nx()) {
      shifted[0][first] = 0;
      shifted[0][first + 1] = 0;
      shifted[1][first] = 0;
      shifted[2][last] = 0;
      shifted[3][last - 1] = 0;
      shifted[3][last] = 0;
    }
  }

  private static void addStencil(float[] out, float weight, float[][] neighbours) {
    RowKernels.add(
        neighbours, new float[] {weight, -4 * weight, -4 * weight, weight}, 4, out, out.length);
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
