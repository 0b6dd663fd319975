package org.mh3d.solve.fast;

import java.util.function.IntFunction;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;

/**
 * The slope of Σ|K∇r| on a box whose faces are empty. It has none where r is flat, so it is taken
 * by the method of multipliers: ξ = ξ₀ + γK∇r, cut to length 1, with ξ₀ renewed as the solver goes.
 * Once ξ₀ rests, ∇ᵀKξ is a slope of the exact sum, whatever γ is.
 */
final class TotalVariation {
  private static final Scratch ALONG_X = new Scratch();
  private static final Scratch ALONG_Y = new Scratch();
  private static final Scratch LENGTHS = new Scratch();

  private final Shape shape;
  private final float[] weights = new float[3];
  private Planes[] centre = new Planes[3];
  private Planes[] field = new Planes[3];

  /** Takes K for each axis, and ξ₀ by axis index. */
  TotalVariation(Shape shape, Vec3 weights, IntFunction<Planes> start) {
    this.shape = shape;
    for (Axis axis : Axis.ALL) {
      int a = axis.index();
      this.weights[a] = (float) weights.get(axis);
      centre[a] = start.apply(a);
      field[a] = centre[a].copy();
    }
  }

  Planes multiplier(int axis) {
    return centre[axis];
  }

  /** Takes the last ξ as ξ₀. */
  void renew() {
    Planes[] spare = centre;
    centre = field;
    field = spare;
  }

  /** Finds ξ for an image. */
  void update(Planes image, double gamma) {
    Parallel.forEach(shape.nz(), z -> update(image.data(), z, (float) gamma));
  }

  private void update(float[][] image, int z, float gamma) {
    float[] own = image[z];
    int size = own.length;
    float[][] next = {
      shifted(own, 1, ALONG_X),
      shifted(own, shape.nx(), ALONG_Y),
      image[Math.min(z + 1, shape.nz() - 1)]
    };
    float[] lengths = LENGTHS.atLeast(size);
    RowKernels.clear(lengths, size);
    for (int a = 0; a < 3; a++) {
      addDifference(
          field[a].data()[z], centre[a].data()[z], gamma * weights[a], next[a], own, lengths);
    }
    toFactors(lengths, size);
    for (int a = 0; a < 3; a++) {
      Elementwise.set(field[a].data()[z], field[a].data()[z], lengths);
    }
  }

  private static void addDifference(
      float[] out, float[] from, float factor, float[] next, float[] own, float[] squares) {
    for (int i = 0; i < out.length; i++) {
      float value = from[i] + factor * (next[i] - own[i]);
      out[i] = value;
      squares[i] = squares[i] + value * value;
    }
  }

  /** From squared lengths to 1/max(1, length). */
  private static void toFactors(float[] squares, int size) {
    for (int i = 0; i < size; i++) {
      float length = (float) Math.sqrt(squares[i]);
      squares[i] = 2 / (length + 1 + Math.abs(length - 1));
    }
  }

  /** Adds one plane of the slope, times a weight. */
  void addTo(float[] out, double weight, int z) {
    float[] x = field[0].data()[z];
    float[] y = field[1].data()[z];
    float[][] terms = {
      shifted(x, -1, ALONG_X),
      x,
      shifted(y, -shape.nx(), ALONG_Y),
      y,
      field[2].data()[Math.max(0, z - 1)],
      field[2].data()[z]
    };
    float[] factors = new float[terms.length];
    for (int t = 0; t < terms.length; t++) {
      factors[t] = (float) weight * weights[t / 2] * (t % 2 == 0 ? 1 : -1);
    }
    RowKernels.add(terms, factors, terms.length, out, out.length);
  }

  /** Each pixel's neighbour at an offset. A copy, since the JIT vectorises only equal indices. */
  private static float[] shifted(float[] plane, int offset, Scratch scratch) {
    float[] shifted = scratch.atLeast(plane.length);
    int gap = Math.abs(offset);
    System.arraycopy(plane, Math.max(0, offset), shifted, Math.max(0, -offset), plane.length - gap);
    RowKernels.clear(shifted, offset > 0 ? plane.length - gap : 0, gap);
    return shifted;
  }
}
