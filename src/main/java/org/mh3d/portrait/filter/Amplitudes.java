package org.mh3d.portrait.filter;

import java.util.List;
import org.mh3d.base.Memory;
import org.mh3d.base.kernel.RowKernels;

/** Each harmonic's complex amplitude at each sample of the trajectory, before gridding. */
public final class Amplitudes {
  /** The trajectory and the raster, which are in the heap already. */
  private static final int HELD_BYTES_A_SAMPLE = 28;

  private final List<Integer> harmonics;
  private final float[][] parts;

  public Amplitudes(int receivers, List<Integer> harmonics, int samples) {
    this.harmonics = harmonics;
    Memory.require(
        (2.0 * Float.BYTES * receivers * harmonics.size() + HELD_BYTES_A_SAMPLE) * samples,
        "A scan of " + samples + " periods with " + harmonics.size() + " harmonics",
        "Ask for fewer harmonics");
    parts = new float[2 * receivers * harmonics.size()][samples];
  }

  /** The real and the imaginary part of each harmonic of each receive channel, in that order. */
  public float[][] parts() {
    return parts;
  }

  /** The place of a real part in {@link #parts()}; the imaginary part follows it. */
  public int indexOf(int receiver, int harmonicIndex) {
    return 2 * (receiver * harmonics.size() + harmonicIndex);
  }

  /** Stores coefficients of exp(−2πi·k·t), turned so that they refer to a drive of cos θ. */
  void store(
      int receiver,
      int harmonicIndex,
      int first,
      float[] real,
      float[] imaginary,
      double sinePhaseRad) {
    double turn = harmonics.get(harmonicIndex) * (sinePhaseRad - Math.PI / 2);
    float cos = (float) Math.cos(turn);
    float sin = (float) Math.sin(turn);
    int index = indexOf(receiver, harmonicIndex);
    float[] turned = new float[real.length];
    RowKernels.set2(turned, turned.length, cos, real, sin, imaginary);
    System.arraycopy(turned, 0, parts[index], first, turned.length);
    RowKernels.set2(turned, turned.length, cos, imaginary, -sin, real);
    System.arraycopy(turned, 0, parts[index + 1], first, turned.length);
  }
}
