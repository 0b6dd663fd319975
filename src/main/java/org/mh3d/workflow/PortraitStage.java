package org.mh3d.workflow;

import java.util.Optional;
import org.mh3d.base.Progress;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;

/** From a recording to its portraits, or to its filtered time signal, less the background. */
final class PortraitStage {
  private final Memo<ScanRequest, Portraits> last = new Memo<>();

  /** The average of the chosen frames. */
  Portraits of(ScanRequest request, Progress progress) {
    return last.get(request, () -> of(request, request.filter().isMending(), progress));
  }

  /** Takes whether frames that disagree with the rest are left out. */
  static Portraits of(ScanRequest request, boolean mending, Progress progress) {
    try (ScanFile file = request.open()) {
      Scan scan = Screening.of(file, request.frames(), mending, progress);
      return of(scan, request.background(), request.filter(), progress);
    }
  }

  static Portraits of(
      Scan scan, Optional<InputFile> background, FilterRequest filter, Progress progress) {
    Portraits portraits = PortraitBuilder.build(scan, filter.settings(), progress);
    if (background.isEmpty()) {
      return portraits;
    }
    try (ScanFile empty = ScanRequest.whole(background.get(), filter).open()) {
      portraits
          .scanner()
          .requireSameAs(portraits.name(), empty.scan().scanner(), empty.scan().name());
      return PortraitBuilder.subtract(
          portraits,
          PortraitBuilder.build(
              empty.scan(), filter.settings().withHarmonics(portraits.harmonics()), progress));
    }
  }

  /**
   * The time signal of these frames, with the portraits' harmonics and drive, which the comparator
   * fits.
   */
  static FilteredScan timeSignal(
      ScanRequest request, Frames frames, Portraits like, Progress progress) {
    PortraitSettings settings = request.filter().settings().withHarmonics(like.harmonics());
    FilteredScan signal;
    try (ScanFile file = request.open()) {
      signal =
          FilteredScan.of(
                  Screening.of(file, frames, request.filter().isMending(), progress),
                  settings,
                  progress)
              .withScanner(like.scanner());
    }
    if (request.background().isEmpty()) {
      return signal;
    }
    try (ScanFile empty = ScanRequest.whole(request.background().get(), request.filter()).open()) {
      return signal.minus(FilteredScan.of(empty.scan(), settings, progress));
    }
  }
}
