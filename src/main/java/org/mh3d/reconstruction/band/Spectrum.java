package org.mh3d.reconstruction.band;

import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.RowKernels;
import org.mh3d.base.Scratch;
import org.mh3d.base.Shape;
import org.mh3d.solve.Products;

/**
 * A kernel in the band. An even kernel scales cosines and sines alike; an odd one also swaps them,
 * since sin(s − r) = sin s·cos r − cos s·sin r.
 *
 * @param weights for each frequency along z, a plane of the band, with the signs of x and y
 */
public record Spectrum(Planes weights, Set<Axis> odd) {
  private static final Scratch SWAPPED = new Scratch();

  /** From the weights of each frequency, turned as the band is. */
  static Spectrum of(Planes fitted, Shape band, Set<Axis> odd) {
    Shape half = fitted.shape();
    Planes weights =
        Planes.of(
            new Shape(band.nx(), band.ny(), half.nz()),
            z -> tiled(fitted.data()[z], half, band, odd));
    return new Spectrum(weights, Set.copyOf(odd));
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

  public Spectrum times(double factor) {
    return new Spectrum(weights.times(factor), odd);
  }

  /**
   * Adds the convolution of a band's planes, between two of their pixels.
   *
   * @param mirrored whether to take the kernel's mirror image, which gives the adjoint
   */
  void convolve(float[][] in, float[][] out, boolean mirrored, int from, int to) {
    int half = weights.shape().nz();
    boolean oddZ = odd.contains(Axis.Z);
    boolean oddInPlane = odd.size() > (oddZ ? 1 : 0);
    float sign = mirrored && odd.size() % 2 == 1 ? -1 : 1;
    for (int z = 0; z < out.length; z++) {
      float[] plane = in[oddZ ? (z + half) % in.length : z];
      Products.add(
          out[z],
          oddZ && z < half ? -sign : sign,
          weights.data()[z % half],
          oddInPlane ? swapped(plane, from, to) : plane,
          from,
          to);
    }
  }

  /**
   * A plane in which, between two pixels, the cosines and sines are swapped along the axes on which
   * the kernel is odd. It lasts until this thread's next call.
   */
  private float[] swapped(float[] plane, int from, int to) {
    int width = weights.shape().nx();
    int height = weights.shape().ny();
    int columns = odd.contains(Axis.Y) ? width / 2 : 0;
    int rows = odd.contains(Axis.X) ? height / 2 : 0;

    float[] swapped = SWAPPED.atLeast(plane.length);
    for (int row = from / width; row * width < to; row++) {
      int start = (row + rows) % height * width;
      System.arraycopy(plane, start + columns, swapped, row * width, width - columns);
      System.arraycopy(plane, start, swapped, (row + 1) * width - columns, columns);
    }
    return swapped;
  }
}
