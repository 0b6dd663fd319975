package org.mh3d.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Portion;

/** The sources of one image or of many, as figures for programs. NaN stands for no value. */
public final class SourceTable {
  /** The kind and the version that a CSV file of these columns carries. */
  public static final String KIND = "measure";

  public static final int VERSION = 5;

  /** The cells that every image has, and those that depend on its tracers. */
  private record Row(List<?> common, List<Portion> portions, ScanFacts facts) {}

  private final List<Row> rows = new ArrayList<>();
  private int tracers;
  private String first = "";
  private boolean micrograms = true;

  /** Adds an image's rows, under this name. */
  public SourceTable add(String name, Findings findings) {
    if (first.isEmpty()) {
      first = name;
      micrograms = findings.isInMicrograms();
    } else if (micrograms != findings.isInMicrograms()) {
      throw new BadInputException(
          "Of %s and %s only one is in µg, so they cannot share a table. Measure them apart."
              .formatted(first, name));
    }
    tracers = Math.max(tracers, findings.tracers().size());
    for (Source source : findings.sources()) {
      Measurement sum = source.measurement();
      Vec3 centre = findings.centreMm(source);
      rows.add(
          new Row(
              List.of(
                  sum.iron(),
                  centre.x(),
                  centre.y(),
                  centre.z(),
                  sum.fwhmMm().x(),
                  sum.fwhmMm().y(),
                  sum.fwhmMm().z(),
                  sum.peak(),
                  sum.voxels(),
                  sum.name(),
                  source.frame() + 1,
                  name,
                  source.interval().map(Interval::low).orElse(Double.NaN),
                  source.interval().map(Interval::high).orElse(Double.NaN),
                  source.relaxationUs().orElse(Double.NaN),
                  source.detectionLimit(),
                  findings.volumeMm3(source),
                  findings.timeS(source.frame())),
              source.portions(),
              ScanFacts.in(findings.image().record())));
    }
    return this;
  }

  public List<String> columns() {
    String unit = micrograms ? "ug" : "au";
    List<String> columns =
        new ArrayList<>(
            List.of(
                "iron_" + unit,
                "x_mm",
                "y_mm",
                "z_mm",
                "fwhm_x_mm",
                "fwhm_y_mm",
                "fwhm_z_mm",
                "peak_" + unit,
                "voxels",
                "region",
                "frame",
                "image",
                "iron_low_" + unit,
                "iron_high_" + unit,
                "relaxation_us",
                "detection_limit_" + unit,
                "volume_mm3",
                "time_s"));
    for (int number = 1; number <= tracers; number++) {
      columns.add("tracer_" + number + "_" + unit);
    }
    for (int number = 1; number <= tracers; number++) {
      columns.add("tracer_" + number + "_low_" + unit);
      columns.add("tracer_" + number + "_high_" + unit);
    }
    columns.addAll(ScanFacts.NAMES);
    return columns;
  }

  public List<List<?>> rows() {
    return rows.stream().<List<?>>map(this::cells).toList();
  }

  /** An image with fewer tracers than another leaves their cells empty. */
  private List<Object> cells(Row row) {
    List<Object> cells = new ArrayList<>(row.common);
    int absent = tracers - row.portions.size();
    row.portions.forEach(portion -> cells.add(portion.iron()));
    cells.addAll(Collections.nCopies(absent, Double.NaN));
    for (Portion portion : row.portions) {
      cells.add(portion.interval().low());
      cells.add(portion.interval().high());
    }
    cells.addAll(Collections.nCopies(2 * absent, Double.NaN));
    cells.addAll(row.facts.cells());
    return cells;
  }
}
