package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.inspection.Clipping;
import org.mh3d.inspection.FrameAgreement;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.scan.Scan;

/** Looks over a recording's frames for what their mean, and its portraits, would hide. */
final class Screening {

  /** Frames that differ by more of their signal have no mean worth the name. */
  private static final double ALIKE = 0.1;

  private Screening() {}

  /**
   * The mean of some frames, with a warning if one of them is clipped or they differ.
   *
   * @param mending whether frames that disagree with the rest are left out
   */
  static Scan of(ScanFile file, Frames frames, boolean mending, Progress progress) {
    Scan scan = file.scan(frames);
    List<Integer> numbers =
        frames.of(IntStream.rangeClosed(1, file.frameCount()).boxed().toList(), scan.name());
    List<Integer> kept = new ArrayList<>(numbers);
    List<String> warnings = new ArrayList<>();
    if (numbers.size() > 1 && mending) {
      FrameAgreement agreement =
          FrameAgreement.of(
              numbers.stream().map(number -> file.scan(Frames.only(number)).signal()).toList(),
              scan.trajectory().periods(),
              progress);
      List<Integer> odd = agreement.outliers().stream().map(numbers::get).toList();
      kept.removeAll(odd);
      if (!odd.isEmpty()) {
        warnings.add(
            "In %s, %s disagree%s with the rest and %s left out of the mean. If the subject changed, give frames=each."
                .formatted(
                    scan.name(),
                    named(odd),
                    odd.size() > 1 ? "" : "s",
                    odd.size() > 1 ? "are" : "is"));
      }
      if (agreement.scatter() > ALIKE) {
        warnings.add(
            "In %s, %s differ from their middle by up to %s, and their mean is used. Choose the sound ones with frames, or give frames=each for a time series."
                .formatted(
                    scan.name(),
                    kept.size() == 2
                        ? "frame " + kept.get(0) + " and frame " + kept.get(1)
                        : "the frames",
                    Numbers.percent(agreement.scatter())));
      }
    }
    warnings.addAll(clipping(file, kept, progress));
    return (kept.equals(numbers) ? scan : file.scan(new Frames(kept))).withWarnings(warnings);
  }

  private static String named(List<Integer> numbers) {
    return (numbers.size() > 1 ? "frames " : "frame ")
        + numbers.stream().map(String::valueOf).collect(Collectors.joining(", "));
  }

  /** Those of the first frame that has any. */
  private static List<String> clipping(ScanFile file, List<Integer> numbers, Progress progress) {
    for (int i = 0; i < numbers.size(); i++) {
      int done = i;
      Progress share = (stage, part) -> progress.report(stage, (done + part) / numbers.size());
      List<String> found =
          file.digitised(Frames.only(numbers.get(i)))
              .map(signal -> Clipping.warnings(file.scan(), signal, share))
              .orElse(List.of());
      if (!found.isEmpty()) {
        return found;
      }
    }
    return List.of();
  }
}
