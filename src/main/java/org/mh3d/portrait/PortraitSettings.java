package org.mh3d.portrait;

import java.util.List;

/**
 * How portraits are made.
 *
 * @param harmonics ascending; empty for 2–5, or with a single slab all that rise above the noise
 * @param removeOffset whether to estimate and subtract interference from each harmonic and slab
 */
public record PortraitSettings(List<Integer> harmonics, Window window, Offset removeOffset) {
  public static final PortraitSettings DEFAULT =
      new PortraitSettings(List.of(), Window.HANN, Offset.NONE);

  /** The kind of interference to estimate where there is no empty-bore scan. */
  public enum Offset {
    NONE,
    CONSTANT,
    DRIFT
  }

  public PortraitSettings {
    harmonics = List.copyOf(harmonics);
  }

  public PortraitSettings withHarmonics(List<Integer> others) {
    return new PortraitSettings(others, window, removeOffset);
  }
}
