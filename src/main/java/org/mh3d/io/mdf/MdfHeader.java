package org.mh3d.io.mdf;

import java.io.IOException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.mh3d.io.hdf.Element;
import org.mh3d.io.hdf.HdfSink;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;

/** The groups that every MDF file must have, and the version of our additions to the format. */
final class MdfHeader {
  private static final String OUR_FORMAT = "/_mh3d/format";
  private static final int OUR_VERSION = 1;

  private MdfHeader() {}

  static void requireVersion(Fields fields) {
    String version = fields.text("/version").orElse("2");
    if (!version.equals("2") && !version.startsWith("2.") && !version.startsWith("v2.")) {
      throw fields.refusal(
          "its version is \""
              + version
              + "\", and only MDF 2 can be read. MPIFiles.jl converts MDF 1.");
    }
    if (fields.number(OUR_FORMAT).orElse(OUR_VERSION) > OUR_VERSION) {
      throw fields.refusal("a later version of MH3D wrote it. Update MH3D.");
    }
  }

  /** Writes the root, and those fields that must be there and are missing. */
  static void complete(HdfSink sink, String name, Scanner scanner, MdfNotes notes)
      throws IOException {
    String now =
        LocalDateTime.now(ZoneOffset.UTC)
            .format(DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS", Locale.ROOT));
    sink.number(OUR_FORMAT, Element.INT64, OUR_VERSION);
    Map<String, String> texts = new TreeMap<>();
    texts.put("/version", "2.1.0");
    texts.put("/time", now);
    texts.put("/acquisition/startTime", now);
    texts.put(Fields.RECEIVER + "unit", ReceiveChain.VOLTS);
    texts.put("/experiment/name", name);
    texts.put("/experiment/description", notes.description());
    texts.put("/scanner/topology", scanner.isFieldFreeLine() ? "FFL" : "FFP");
    for (String group : List.of("/", "/study/", "/experiment/")) {
      texts.put(group + "uuid", UUID.randomUUID().toString());
    }
    for (String unknown :
        List.of(
            "/study/name",
            "/study/description",
            "/experiment/subject",
            "/scanner/name",
            "/scanner/facility",
            "/scanner/operator",
            "/scanner/manufacturer")) {
      texts.put(unknown, "");
    }
    for (Map.Entry<String, String> text : texts.entrySet()) {
      if (!sink.has(text.getKey())) {
        sink.text(text.getKey(), text.getValue());
      }
    }
    for (String number : List.of("/study/number", "/experiment/number")) {
      if (!sink.has(number)) {
        sink.number(number, Element.INT64, 1);
      }
    }
    if (!sink.has("/experiment/isSimulation")) {
      sink.number("/experiment/isSimulation", Element.INT8, notes.simulated() ? 1 : 0);
    }
  }
}
