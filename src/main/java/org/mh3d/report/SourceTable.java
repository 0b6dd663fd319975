package org.mh3d.report;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Measurement;

/** The sources of one image or of many, as figures for programs. NaN stands for no value. */
public final class SourceTable {
  /** The kind and the version that a CSV file of these columns carries. */
  public static final String KIND = "measure";

  public static final int VERSION = 3;

  private final List<List<?>> rows = new ArrayList<>();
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
    for (Source source : findings.sources()) {
      Measurement sum = source.measurement();
      Vec3 centre = findings.centreMm(source);
      rows.add(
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
              source.detectionLimit()));
    }
    return this;
  }

  public List<String> columns() {
    String unit = micrograms ? "ug" : "au";
    return List.of(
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
        "detection_limit_" + unit);
  }

  public List<List<?>> rows() {
    return List.copyOf(rows);
  }
}
