package org.mh3d.workflow;

import java.util.List;
import java.util.Optional;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;

/**
 * All that a scan's portraits depend on.
 *
 * @param frames those to average
 * @param background a scan of the empty bore, to subtract
 */
public record ScanRequest(
    InputFile file, Frames frames, Optional<InputFile> background, FilterRequest filter) {
  /** All frames of a recording beside the scan, with no background and at its own angles. */
  static ScanRequest whole(InputFile file, FilterRequest filter) {
    ScanOptions values = filter.scanner();
    return new ScanRequest(
        file,
        Frames.ALL,
        Optional.empty(),
        new FilterRequest(values.withTurns(values.bore(), List.of()), filter.settings()));
  }

  public ScanFile open() {
    return ScanFiles.open(file.name(), file.parts(), filter.scanner().withFrames(frames));
  }
}
