package org.mh3d.scan;

import java.util.List;

/**
 * The received volts, with the chosen frames averaged and background frames subtracted. They are
 * read piece by piece, so a scan need not fit the heap.
 */
public interface Signal {
  int samplesPerPeriod();

  /** The harmonics from 2 up that the recording holds, ascending. */
  List<Integer> harmonics();

  /**
   * Reads consecutive periods as {@code [receive channel][period * samplesPerPeriod + sample]}, in
   * new arrays. Several threads may call it at once.
   */
  float[][] read(int firstPeriod, int periods);
}
