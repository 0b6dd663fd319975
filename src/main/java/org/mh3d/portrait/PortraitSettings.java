package org.mh3d.portrait;

import java.util.List;

/**
 * How portraits are made.
 *
 * @param harmonics ascending; empty for 2–5, or with a single slab all that rise above the noise
 * @param removeOffset whether to estimate and subtract interference from each harmonic and slab
 */
public record PortraitSettings(
    List<Integer> harmonics, Window window, Offset removeOffset, Adapt adapt) {
  public static final PortraitSettings DEFAULT =
      new PortraitSettings(List.of(), Window.HANN, Offset.NONE);

  /** The kind of interference to estimate where there is no empty-bore scan. */
  public enum Offset {
    NONE,
    CONSTANT,
    DRIFT
  }

  /** Whether to correct the flaws that a scan shows, or to take it as it is. */
  public enum Adapt {
    AUTO,
    OFF
  }

  public PortraitSettings {
    harmonics = List.copyOf(harmonics);
  }

  public PortraitSettings(List<Integer> harmonics, Window window, Offset removeOffset) {
    this(harmonics, window, removeOffset, Adapt.AUTO);
  }

  public PortraitSettings withHarmonics(List<Integer> others) {
    return new PortraitSettings(others, window, removeOffset, adapt);
  }

  public PortraitSettings withAdapt(Adapt other) {
    return new PortraitSettings(harmonics, window, removeOffset, other);
  }
}
