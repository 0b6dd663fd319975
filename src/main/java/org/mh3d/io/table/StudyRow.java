package org.mh3d.io.table;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mh3d.base.Numbers;

/**
 * One row of a study's sheet: an animal on one day. A number that is not given is NaN.
 *
 * @param line in the sheet, from 1
 * @param files as they were typed, by their column's name
 * @param others the cells of the columns that are carried along, each a String or a Double
 * @param problem why the row cannot be used
 */
public record StudyRow(
    long line,
    String animal,
    String group,
    double day,
    Map<String, String> files,
    double doseUg,
    double pgPerCell,
    List<Object> others,
    Optional<String> problem) {
  public Optional<String> file(String column) {
    return Optional.ofNullable(files.get(column));
  }

  /** What messages call it. */
  public String name() {
    return "line %s (%s%s)"
        .formatted(
            line,
            animal.isEmpty() ? "no animal" : animal,
            Double.isNaN(day) ? "" : ", day " + Numbers.brief(day));
  }
}
