package org.mh3d.workflow;

import java.util.List;
import org.mh3d.io.ScanOptions;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;

/**
 * How each recording of a run is read and filtered: the scan, the empty bore and the sample.
 *
 * @param scanner the user's scanner values, with all frames averaged
 * @param settings its harmonics are empty unless the user named some
 */
public record FilterRequest(ScanOptions scanner, PortraitSettings settings) {
  FilterRequest withHarmonics(List<Integer> harmonics) {
    return new FilterRequest(scanner, settings.withHarmonics(harmonics));
  }

  boolean isMending() {
    return settings.adapt() == PortraitSettings.Adapt.AUTO;
  }

  /** Harmonics that the user did not name are used as far as they are on offer. */
  List<Integer> usable(Portraits portraits, List<Integer> offered) {
    List<Integer> both = portraits.harmonics().stream().filter(offered::contains).toList();
    return both.isEmpty() || !settings.harmonics().isEmpty() ? portraits.harmonics() : both;
  }
}
