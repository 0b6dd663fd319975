package org.mh3d.reconstruction.turning;

import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;

/** Sums the voxels of a single slice into bins. The result has a row of bins for each angle. */
record SliceBinning(Shape domain, Footprints bins) implements LinearOperator {
  @Override
  public Shape range() {
    return new Shape(bins.count(), 1, bins.angles());
  }

  @Override
  public void forward(Planes in, Planes out) {
    float[] voxels = in.flat();
    Parallel.forEach(bins.angles(), angle -> spread(moments(voxels, angle), out.data()[angle]));
  }

  /** By first bin, the sums of the voxels times each power of the rest of their places. */
  private float[] moments(float[] voxels, int angle) {
    float[] moments = new float[Footprints.TAPS * bins.count()];
    int[] firsts = bins.firsts()[angle];
    float[] rests = bins.rests()[angle];
    for (int voxel = 0; voxel < voxels.length; voxel++) {
      float value = voxels[voxel];
      if (value != 0) {
        int bin = firsts[voxel];
        float rest = rests[voxel];
        moments[Footprints.TAPS * bin] += value;
        moments[Footprints.TAPS * bin + 1] += value * rest;
        moments[Footprints.TAPS * bin + 2] += value * rest * rest;
      }
    }
    return moments;
  }

  private void spread(float[] moments, float[] sums) {
    float[] s = bins.spline();
    float next = 0;
    float later = 0;
    for (int bin = 0, at = 0; bin < sums.length; bin++, at += Footprints.TAPS) {
      float u = moments[at];
      float v = moments[at + 1];
      float w = moments[at + 2];
      sums[bin] = next + s[0] * u + s[1] * v + s[2] * w;
      next = later + s[3] * u + s[4] * v + s[5] * w;
      later = s[6] * u + s[7] * v + s[8] * w;
    }
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    float[][] polynomials = new float[bins.angles()][];
    Parallel.forEach(
        polynomials.length, angle -> polynomials[angle] = polynomials(in.data()[angle]));
    float[] voxels = new float[bins.columns()];
    int pieces = Parallel.pieces(voxels.length, 1000);
    Parallel.forEach(
        pieces,
        piece -> {
          for (int angle = 0; angle < polynomials.length; angle++) {
            add(
                polynomials[angle],
                angle,
                voxels,
                Parallel.startOf(piece, pieces, voxels.length),
                Parallel.startOf(piece + 1, pieces, voxels.length));
          }
        });
    for (int z = 0; z < domain.nz(); z++) {
      System.arraycopy(voxels, z * domain.planeSize(), out.data()[z], 0, domain.planeSize());
    }
  }

  /** The transpose of {@link #spread}. */
  private float[] polynomials(float[] sums) {
    float[] polynomials = new float[Footprints.TAPS * sums.length];
    float[] s = bins.spline();
    for (int bin = 0, at = 0; bin + Footprints.TAPS <= sums.length; bin++, at += Footprints.TAPS) {
      float u = sums[bin];
      float v = sums[bin + 1];
      float w = sums[bin + 2];
      polynomials[at] = s[0] * u + s[3] * v + s[6] * w;
      polynomials[at + 1] = s[1] * u + s[4] * v + s[7] * w;
      polynomials[at + 2] = s[2] * u + s[5] * v + s[8] * w;
    }
    return polynomials;
  }

  private void add(float[] polynomials, int angle, float[] voxels, int from, int to) {
    int[] firsts = bins.firsts()[angle];
    float[] rests = bins.rests()[angle];
    for (int voxel = from; voxel < to; voxel++) {
      float rest = rests[voxel];
      int at = Footprints.TAPS * firsts[voxel];
      voxels[voxel] += polynomials[at] + rest * (polynomials[at + 1] + rest * polynomials[at + 2]);
    }
  }
}
