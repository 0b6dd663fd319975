package org.mh3d.reconstruction.band;

import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Scratch;
import org.mh3d.operator.separable.PlaneStrip;

/**
 * A kernel in the band. An even kernel scales cosines and sines alike; an odd one also swaps them,
 * since sin(s − r) = sin s·cos r − cos s·sin r.
 *
 * @param weights for each frequency along z, a plane of the band, with the signs of x and y
 */
public record KernelSpectrum(Planes weights, Set<Axis> odd) {
  private static final Scratch SCRATCH = new Scratch();

  /** From the weights of each frequency, turned as the band is. */
  static KernelSpectrum of(Planes fitted, Shape band, Set<Axis> odd) {
    Shape half = fitted.shape();
    Planes weights =
        Planes.of(
            new Shape(band.nx(), band.ny(), half.nz()),
            z -> tiled(fitted.data()[z], half, band, odd));
    return new KernelSpectrum(weights, Set.copyOf(odd));
  }

  /** A plane of weights for the cosines and again for the sines, each with its sign. */
  private static float[] tiled(float[] weights, Shape half, Shape band, Set<Axis> odd) {
    float[] negated = new float[weights.length];
    RowKernels.set2(negated, negated.length, -1, weights, 0, weights);
    float[] plane = new float[band.planeSize()];
    for (int row = 0; row < band.ny(); row++) {
      for (int start = 0; start < band.nx(); start += half.nx()) {
        boolean minus =
            (odd.contains(Axis.X) && row < half.ny()) != (odd.contains(Axis.Y) && start == 0);
        System.arraycopy(
            minus ? negated : weights,
            row % half.ny() * half.nx(),
            plane,
            row * band.nx() + start,
            half.nx());
      }
    }
    return plane;
  }

  public KernelSpectrum times(double factor) {
    return new KernelSpectrum(weights.times(factor), odd);
  }

  /**
   * Copies a strip of some planes to the start of rows, with cosines and sines swapped along x and
   * y where the kernel is odd.
   */
  void read(float[][] planes, int first, int count, PlaneStrip strip, float[][] rows) {
    if (!odd.contains(Axis.X) && !odd.contains(Axis.Y)) {
      strip.read(planes, first, count, rows);
      return;
    }
    float[] swapped = SCRATCH.atLeast(weights.shape().planeSize());
    for (int row = 0; row < count; row++) {
      swap(planes[first + row], strip, swapped);
      System.arraycopy(swapped, strip.from(), rows[row], 0, strip.length());
    }
  }

  private void swap(float[] plane, PlaneStrip strip, float[] swapped) {
    int width = weights.shape().nx();
    int height = weights.shape().ny();
    int columns = odd.contains(Axis.Y) ? width / 2 : 0;
    int rows = odd.contains(Axis.X) ? height / 2 : 0;
    for (int row = strip.from() / width; row * width < strip.from() + strip.length(); row++) {
      int start = (row + rows) % height * width;
      System.arraycopy(plane, start + columns, swapped, row * width, width - columns);
      System.arraycopy(plane, start, swapped, (row + 1) * width - columns, columns);
    }
  }

  /**
   * Adds the product with rows that {@link #read} has swapped, and swaps along z.
   *
   * @param mirrored whether to take the kernel's mirror image, which gives the adjoint
   */
  void addProduct(float[][] rows, float[][] sums, int depth, PlaneStrip strip, boolean mirrored) {
    int half = weights.shape().nz();
    int swap = odd.contains(Axis.Z) ? half : 0;
    float sign = mirrored && odd.size() % 2 == 1 ? -1 : 1;
    float[] own = SCRATCH.atLeast(strip.length());
    for (int turn = 0; turn < depth; turn++) {
      // A cosine, and then the sine with the same weights; or images that all share one plane.
      int z = depth == 2 * half ? turn / 2 + turn % 2 * half : turn;
      if (z < half) {
        System.arraycopy(weights.data()[z], strip.from(), own, 0, strip.length());
      }
      Elementwise.add(
          sums[z], z < swap ? -sign : sign, own, rows[(z + swap) % depth], strip.length());
    }
  }
}
