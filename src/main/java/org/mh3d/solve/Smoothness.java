package org.mh3d.solve;

import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Scratch;

/**
 * The form ‖Tρ‖² + α‖P_α ρ‖² = ρᵀRρ. T stacks the second differences along each axis, with zero
 * beyond the mesh; P_α picks the mesh's outer faces. R is a stencil of thirteen voxels.
 */
public final class Smoothness {
  /** How far the stencil reaches. */
  public static final int BORDER = 2;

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

  /** R's diagonal at a voxel. */
  public float diagonal(int x, int y, int z) {
    return isOuter(x, shape.nx()) || isOuter(y, shape.ny()) || isOuter(z, shape.nz())
        ? centre + alpha
        : centre;
  }

  private static boolean isOuter(int index, int size) {
    return size > 2 && (index == 0 || index == size - 1);
  }

  /** Zeros of the mesh's shape, with a {@link #BORDER} all round. */
  public Planes bordered() {
    return Planes.zeros(
        new Shape(shape.nx() + 2 * BORDER, shape.ny() + 2 * BORDER, shape.nz() + 2 * BORDER));
  }

  /** A pixel's place in a {@link #bordered} plane. */
  public int place(int x, int y) {
    return (y + BORDER) * (shape.nx() + 2 * BORDER) + x + BORDER;
  }

  /** Writes R·ρ, but for the diagonal, for some places of the mesh's plane z. */
  public void neighbours(Planes bordered, int z, int[] places, float[] out) {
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
