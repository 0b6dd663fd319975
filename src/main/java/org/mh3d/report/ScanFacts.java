package org.mh3d.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.mdf.MdfFacts;

/** The subject, date and tracer of a scan, on their way through its image's record into tables. */
public record ScanFacts(String subject, String date, String tracer) {
  /** The record's keys, and the tables' columns. */
  public static final List<String> NAMES = List.of("scan_subject", "scan_date", "scan_tracer");

  public static ScanFacts in(ImageRecord record) {
    List<String> texts = NAMES.stream().map(key -> record.get(key).orElse("")).toList();
    return new ScanFacts(texts.get(0), texts.get(1), texts.get(2));
  }

  /** The record's lines for what the file says, with the times of the image's frames if any. */
  public static Map<String, String> lines(MdfFacts file, List<Double> timesS) {
    List<String> texts = new ScanFacts(file.subject(), file.date(), file.tracer()).cells();
    Map<String, String> lines = new LinkedHashMap<>();
    Stream.of(0, 1, 2).forEachOrdered(i -> lines.put(NAMES.get(i), texts.get(i)));
    lines.put(
        Findings.TIMES_KEY,
        timesS.stream()
            .map(time -> ImageRecord.exact(Math.rint(time * 1e9) / 1e9))
            .collect(Collectors.joining(",")));
    lines.values().removeIf(String::isEmpty);
    return lines;
  }

  /** In the order of {@link #NAMES}. */
  public List<String> cells() {
    return List.of(subject, date, tracer);
  }
}
