package org.mh3d.workflow;

import java.util.Optional;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;

/**
 * All that a scan's portraits depend on.
 *
 * @param frames those to average
 * @param background a scan of the empty bore, to subtract
 */
public record ScanRequest(
    InputFile file, Frames frames, Optional<InputFile> background, FilterRequest filter) {
  /** All frames of a recording, with no background. */
  static ScanRequest whole(InputFile file, FilterRequest filter) {
    return new ScanRequest(file, Frames.ALL, Optional.empty(), filter);
  }

  public ScanFile open() {
    return ScanFiles.open(file.path(), filter.scanner().withFrames(frames));
  }
}
