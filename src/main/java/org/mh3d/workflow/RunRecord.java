package org.mh3d.workflow;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.mh3d.base.Axis;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.portrait.Portraits;
import org.mh3d.report.TracerWords;
import org.mh3d.scan.Scanner;

/** The record of a run: its options, with those that were left to the data filled in. */
@FunctionalInterface
public interface RunRecord {
  /** The options as they were given. This waits for the inputs' hashes, so ask for it last. */
  ImageRecord of(String content);

  /** With these portraits' harmonics and scanner. */
  default ImageRecord of(String content, Portraits portraits) {
    Scanner scanner = portraits.scanner().unturned();
    Map<String, String> resolved = new LinkedHashMap<>();
    resolved.put("harmonics", joined(portraits.harmonics(), String::valueOf));
    resolved.put(
        "gradient",
        joined(Axis.ALL, axis -> ImageRecord.exact(scanner.gradientTeslaPerM().get(axis))));
    resolved.put(
        "drive_amplitude", joined(scanner.passes(), pass -> ImageRecord.exact(pass.amplitudeMt())));
    resolved.put("drive_axis", joined(scanner.passes(), pass -> pass.driveAxis().toString()));
    scanner
        .driveFrequencyHz()
        .ifPresent(hertz -> resolved.put("drive_frequency", ImageRecord.exact(hertz)));
    resolved.put("receive_axes", joined(scanner.passes().get(0).receiveAxes(), String::valueOf));
    return of(content).with(resolved);
  }

  /** With each whole calibration too. */
  default ImageRecord of(String content, Calibrated data) {
    ImageRecord record =
        of(content, data.portraits())
            .with(PsfStacks.CALIBRATION_KEY, CalibrationJson.line(data.calibration()))
            .with(
                TracerWords.fittedToScan(data.calibration())
                    .map(words -> Map.of("fitted_to_scan", words))
                    .orElse(Map.of()));
    for (int i = 0; i < data.further().size(); i++) {
      record =
          record.with(
              "calibration_" + (i + 2) + "_json", CalibrationJson.line(data.further().get(i)));
    }
    return data.all().stream().allMatch(Calibration::isQuantitative)
        ? record.with(
            "calibration_ug",
            joined(data.all(), each -> ImageRecord.exact(each.ironUg().orElseThrow())))
        : record;
  }

  /** A list as an option takes it. */
  static <T> String joined(List<T> items, Function<T, String> text) {
    return items.stream().map(text).collect(Collectors.joining(","));
  }
}
