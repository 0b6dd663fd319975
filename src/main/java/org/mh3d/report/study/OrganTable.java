package org.mh3d.report.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.mh3d.io.table.StudyRow;
import org.mh3d.measure.Portion;
import org.mh3d.report.ScanFacts;

/** A row for each region of each animal on each day. NaN stands for no value. */
public final class OrganTable {
  public static final String KIND = "study-organs";
  public static final int VERSION = 1;

  private static final double PG_PER_UG = 1e6;
  static final double MM3_PER_ML = 1e3;
  private static final List<String> COLUMNS =
      List.of(
          """
          animal group day region iron_ug iron_low_ug iron_high_ug ug_per_ml percent_dose cells
          ug_per_ml_low ug_per_ml_high percent_dose_low percent_dose_high cells_low cells_high
          volume_mm3 detection_limit_ug dose_ug pg_per_cell x_mm y_mm z_mm frame time_s note image"""
              .split("\\s", -1));

  private final List<Visit> visits;
  private final List<String> carried;
  private final int tracers;

  /** Takes the names of the sheet's other columns. */
  public OrganTable(List<Visit> visits, List<String> carried) {
    this.visits = SourceNames.throughout(visits);
    this.carried = carried;
    tracers =
        visits.stream()
            .flatMap(visit -> visit.amounts().stream())
            .mapToInt(amount -> amount.portions().size())
            .max()
            .orElse(0);
  }

  /** By animal and day, with each source under its name in the study. */
  public List<Visit> visits() {
    return visits;
  }

  public List<String> columns() {
    List<String> columns = new ArrayList<>(COLUMNS);
    columns.addAll(ScanFacts.NAMES);
    for (int number = 1; number <= tracers; number++) {
      for (String end : List.of("_ug", "_low_ug", "_high_ug")) {
        columns.add("tracer_" + number + end);
      }
    }
    Set<String> taken = new HashSet<>(columns);
    taken.add("format");
    for (String name : carried) {
      String free = name;
      while (!taken.add(free.toLowerCase(Locale.ROOT))) {
        free = "sheet_" + free;
      }
      columns.add(free);
    }
    return columns;
  }

  /** Takes the table's folder, from which the images within it are named. */
  public List<List<?>> rows(Path folder) {
    List<List<?>> rows = new ArrayList<>();
    for (Visit visit : visits) {
      String image = visit.image().nameIn(folder);
      visit.amounts().forEach(amount -> rows.add(cells(visit, amount, image)));
    }
    return rows;
  }

  /** What turns µg into µg/ml, into % of the dose, and into cells. */
  static double[] factors(StudyRow row, Amount amount) {
    return new double[] {
      MM3_PER_ML / amount.volumeMm3(), 100 / row.doseUg(), PG_PER_UG / row.pgPerCell()
    };
  }

  private List<Object> cells(Visit visit, Amount amount, String image) {
    StudyRow row = visit.row();
    List<Object> cells =
        new ArrayList<>(List.of(row.animal(), row.group(), row.day(), amount.region()));
    cells.addAll(List.of(amount.ironUg(), amount.lowUg(), amount.highUg()));
    double[] factors = factors(row, amount);
    DoubleStream.of(factors).forEachOrdered(factor -> cells.add(factor * amount.ironUg()));
    for (double factor : factors) {
      cells.addAll(List.of(factor * amount.lowUg(), factor * amount.highUg()));
    }
    cells.addAll(
        List.of(amount.volumeMm3(), amount.detectionLimitUg(), row.doseUg(), row.pgPerCell()));
    List<Double> none = List.of(Double.NaN, Double.NaN, Double.NaN);
    cells.addAll(amount.placeMm().map(at -> List.of(at.x(), at.y(), at.z())).orElse(none));
    cells.addAll(List.of(amount.frame() + 1, amount.timeS(), amount.note(), image));
    cells.addAll(visit.image().facts().cells());
    for (int i = 0; i < tracers; i++) {
      Optional<Portion> portion = amount.portions().stream().skip(i).findFirst();
      cells.addAll(
          portion
              .map(own -> List.of(own.iron(), own.interval().low(), own.interval().high()))
              .orElse(none));
    }
    cells.addAll(row.others());
    return cells;
  }
}
