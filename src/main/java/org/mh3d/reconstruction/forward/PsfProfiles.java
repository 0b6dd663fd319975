package org.mh3d.reconstruction.forward;

import java.util.function.IntToDoubleFunction;
import org.mh3d.base.math.Matrices;

/**
 * All that differs between the PSFs of two states: their profiles along the drive. Sums and
 * differences of PSFs are those of their profiles.
 *
 * @param slots {@code [slot][Gaussian][frequency]}; a slot that is zero has no Gaussians
 */
public record PsfProfiles(double[][][] slots) {
  /** own·this + factor·other. */
  public PsfProfiles combined(double own, double factor, PsfProfiles other) {
    double[][][] sum = new double[slots.length][][];
    for (int s = 0; s < sum.length; s++) {
      double[][] mine = slots[s];
      double[][] theirs = other.slots[s];
      double[][] either = mine.length > 0 ? mine : theirs;
      sum[s] = new double[either.length][];
      for (int m = 0; m < either.length; m++) {
        int length = either[m].length;
        sum[s][m] = new double[length];
        Matrices.add(sum[s][m], mine.length > 0 ? own : 0, either[m], length);
        if (theirs.length > 0) {
          Matrices.add(sum[s][m], factor, theirs[m], length);
        }
      }
    }
    return new PsfProfiles(sum);
  }

  /** Each slot times its factor. */
  PsfProfiles times(IntToDoubleFunction factor) {
    double[][][] scaled = new double[slots.length][0][];
    for (int s = 0; s < scaled.length; s++) {
      double by = factor.applyAsDouble(s);
      if (by != 0 && slots[s].length > 0) {
        scaled[s] = new double[slots[s].length][slots[s][0].length];
        for (int m = 0; m < scaled[s].length; m++) {
          Matrices.add(scaled[s][m], by, slots[s][m], scaled[s][m].length);
        }
      }
    }
    return new PsfProfiles(scaled);
  }

  double dot(PsfProfiles other) {
    double sum = 0;
    for (int s = 0; s < slots.length; s++) {
      for (int m = 0; m < Math.min(slots[s].length, other.slots[s].length); m++) {
        sum += Matrices.dot(slots[s][m], other.slots[s][m], slots[s][m].length);
      }
    }
    return sum;
  }
}
