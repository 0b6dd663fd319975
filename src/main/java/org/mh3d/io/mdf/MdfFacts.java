package org.mh3d.io.mdf;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.mh3d.io.hdf.HdfSource;

/**
 * What a scan's file says of its experiment. What it does not say is empty.
 *
 * @param date the start of the acquisition, as the file writes it
 * @param frameTimesS when each foreground frame began, from that start
 */
public record MdfFacts(String subject, String date, String tracer, List<Double> frameTimesS) {
  /** Takes any scan's file; one that is no MDF says nothing. */
  public static MdfFacts of(Path scan) {
    if (!HdfSource.isHdf5(scan)) {
      return new MdfFacts("", "", "", List.of());
    }
    try (HdfSource source = HdfSource.open(scan)) {
      Fields fields = new Fields(source);
      return new MdfFacts(
          fields.text("/experiment/subject").orElse(""),
          fields.text(Fields.ACQUISITION + "startTime").orElse(""),
          source.texts("/tracer/name").stream()
              .map(String::strip)
              .filter(name -> !name.isEmpty())
              .collect(Collectors.joining(", ")),
          frameTimes(fields));
    }
  }

  /** MDF has no clock for each frame: they follow one another, background frames included. */
  private static List<Double> frameTimes(Fields fields) {
    double[] cycle = fields.numbersOrUnknown(Fields.DRIVE + "cycle");
    MeasurementData data = new MeasurementData(fields);
    double averages = Math.max(1, fields.number(Fields.ACQUISITION + "numAverages").orElse(1));
    double frameS = cycle.length == 0 ? 0 : cycle[0] * averages * data.periods();
    if (!(frameS > 0) || Double.isInfinite(frameS)) {
      return List.of();
    }
    int[] order = FrameLayout.recordingOrder(fields, data.frames());
    int[] turn = new int[order.length];
    for (int i = 0; i < order.length; i++) {
      turn[order[i]] = i;
    }
    return FrameLayout.read(fields, data, new ArrayList<>()).foreground().stream()
        .map(stored -> turn[stored] * frameS)
        .toList();
  }
}
