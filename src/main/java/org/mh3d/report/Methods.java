package org.mh3d.report;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.io.Version;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.ImageRecord;

/** A paper's paragraph of methods. It says only what the image's record holds. */
public final class Methods {
  /** The key in an overlay's record for how far each marker lies from its source. */
  public static final String MARKER_ERRORS_KEY = "marker_errors_mm";

  /** The key in an overlay's record for the voxels that the iron had before. */
  public static final String OWN_VOXELS_KEY = "iron_voxel_mm";

  /** The key for the sentences on how a vendor's image became µg. */
  public static final String CONVERSION_KEY = "conversion";

  private Methods() {}

  /** Without what differs from scan to scan, so that the scans of a batch share it. */
  public static String of(Findings findings) {
    ImageRecord record = findings.image().record();
    StringJoiner text = new StringJoiner(" ");
    if (record.get("misfit").isPresent()) {
      text.add(
          "Images were reconstructed with MH3D %s for ImageJ, by %s%s."
              .formatted(
                  record.get("mh3d_version").orElse(""),
                  record.get("method").orElse("").equals("model")
                      ? "a time-domain model of the signal"
                      : "multi-harmonic gridded deconvolution (Sanders, Konkle, Mason and Goodwill, arXiv:2503.13802)",
                  figures(record, "harmonics").map(list -> ", from harmonics " + list).orElse("")));
      scanner(record).ifPresent(text::add);
      text.add(
          figures(record, "calibration_ug")
              .filter(iron -> findings.isInMicrograms())
              .map(iron -> calibration(iron, findings.tracers()))
              .orElse(
                  findings.isInMicrograms()
                      ? "Amounts are in µg of iron."
                      : "Amounts are in arbitrary units."));
    }
    record.get(CONVERSION_KEY).ifPresent(text::add);
    int vials = findings.checked().scale().factors().size();
    if (vials > 0) {
      text.add("The image was scaled to " + vials + " reference vial(s) of known iron within it.");
    }
    String voxels =
        Axis.ALL.stream()
            .map(axis -> Numbers.brief(findings.image().grid().get(axis).stepMm()))
            .collect(Collectors.joining(" × "));
    if (record.get(FusedView.MOTION_KEY).isEmpty()) {
      text.add("Voxels measured " + voxels + " mm.");
    } else {
      figures(record, OWN_VOXELS_KEY)
          .ifPresent(own -> text.add("Voxels measured " + own.replace(",", " ×") + " mm."));
      text.add(
          "The iron was %s, and resampled to that image's voxels of %s mm with its sum kept."
              .formatted(registration(record), voxels));
    }
    String summing =
        findings
            .rule()
            .orElse(
                findings.drawn()
                    ? "Iron was summed within the given regions"
                    : "Sources were found by a watershed of the smoothed image, and their iron was summed on the unsmoothed image");
    text.add(summing + " (MH3D " + Version.current() + ").");
    new Wording(findings).noise().ifPresent(text::add);
    if (findings.sources().stream().anyMatch(source -> source.interval().isPresent())) {
      text.add(
          "Intervals are 95% intervals; a source whose interval reaches 0 is called doubtful.");
    }
    return text.toString();
  }

  private static String calibration(String ironUg, List<String> tracers) {
    return tracers.isEmpty()
        ? "Amounts were calibrated against a sample of " + ironUg + " µg of iron."
        : "The tracers (%s) were parted by linear unmixing, each calibrated against its own sample (%s µg of iron)."
            .formatted(String.join(", ", tracers), ironUg);
  }

  private static String registration(ImageRecord record) {
    double[] errors = record.numbers(MARKER_ERRORS_KEY);
    return errors.length == 0
        ? "laid on an anatomical image that was taken to be registered already"
        : "registered rigidly to an anatomical image by %s fiducial markers (largest error %s mm)"
            .formatted(errors.length, Wording.atMost(Arrays.stream(errors).max().orElseThrow()));
  }

  private static Optional<String> scanner(ImageRecord record) {
    StringJoiner parts = new StringJoiner(", and ", "The scanner had ", ".").setEmptyValue("");
    figures(record, "gradient")
        .ifPresent(gradient -> parts.add("gradients of " + gradient + " T/m along x, y and z"));
    figures(record, "drive_amplitude")
        .ifPresent(
            amplitude ->
                parts.add(
                    "a drive of %s mT along %s%s"
                        .formatted(
                            amplitude,
                            record.get("drive_axis").orElse("one axis"),
                            figures(record, "drive_frequency")
                                .map(hz -> " at " + hz + " Hz")
                                .orElse(""))));
    return Optional.of(parts.toString()).filter(sentence -> !sentence.isEmpty());
  }

  /** What was chosen for one scan, and how well the result fits it. */
  static Optional<String> fit(ImageRecord record) {
    return Arrays.stream(record.numbers("misfit")).max().stream()
        .mapToObj(
            misfit ->
                "Misfit between model and data: "
                    + Numbers.percent(misfit)
                    + single(record, "lambda").map(lambda -> "; smoothness λ: " + lambda).orElse("")
                    + single(record, "sparsity").map(weight -> "; sparsity: " + weight).orElse("")
                    + single(record, "iterations").map(count -> "; iterations: " + count).orElse("")
                    + ".")
        .findFirst();
  }

  private static Optional<String> single(ImageRecord record, String key) {
    return figures(record, key).filter(list -> !list.contains(","));
  }

  private static Optional<String> figures(ImageRecord record, String key) {
    return Optional.of(
            Arrays.stream(record.numbers(key))
                .mapToObj(Numbers::brief)
                .collect(Collectors.joining(", ")))
        .filter(list -> !list.isEmpty());
  }
}
