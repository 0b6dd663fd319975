package org.mh3d.io.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;

/** A study's sheet. A fault of the header refuses it; a fault of a row stays with that row. */
public final class StudySheet {
  private static final List<String> FILES =
      List.of("scan", "image", "calibration", "anatomy", "labels", "landmarks");
  private static final String DOSE = "dose_ug";
  private static final String PER_CELL = "pg_per_cell";
  private static final String HEADER = "Give it the columns animal, day, and scan or image.";
  private static final Map<String, Double> UG_PER_DOSE =
      Map.of(DOSE, 1.0, "dose_mg", 1e3, "dose_ng", 1e-3);

  /** What people, R and Python write for no value. */
  private static final Set<String> NOTHING =
      Set.of("", "-", "–", "na", "nan", "n/a", "#n/a", "none");

  private final TextTable table;
  private final Numerals numerals;
  private final Map<String, Heading> known = new HashMap<>();
  private final List<Heading> others = new ArrayList<>();
  private final Map<Long, List<String>> lines = new LinkedHashMap<>();

  /** Groups by their names in lower case, so that Treated and treated are one. */
  private final Map<String, String> groups = new HashMap<>();

  private final List<StudyRow> rows = new ArrayList<>();

  public StudySheet(Path path) {
    table =
        TextTable.require(
            path, heading -> role(heading).isPresent(), "is no study's sheet. " + HEADER);
    numerals = table.numerals();
    readHeader();
    // An animal is often called #12, which in another table would begin a comment.
    table.rows(
        cells -> table.holdsData(cells) || (cells.size() > 1 && cells.get(0).matches("#\\d+")),
        (cells, line) -> {
          lines.put(line, cells);
          return true;
        });
    if (lines.isEmpty()) {
      throw table.headerRefusal("no row follows this header. Add one for each scan.");
    }
    // The whole sheet tells whether 1,500 is a fraction.
    for (List<String> cells : lines.values()) {
      Stream.of("day", DOSE, PER_CELL).forEach(role -> numerals.read(cell(cells, role)));
    }
    List<Heading> numeric = others.stream().filter(this::holdsNumbers).toList();
    lines.forEach((line, cells) -> rows.add(row(line, cells, numeric)));
  }

  public List<StudyRow> rows() {
    return List.copyOf(rows);
  }

  /** The names of the columns that are carried along. */
  public List<String> otherColumns() {
    return others.stream().map(heading -> heading.text().replaceAll("\\s+", " ")).toList();
  }

  /** Of columns that look like one of ours, and are not used. */
  public List<String> warnings() {
    return others.stream()
        .filter(heading -> !known.containsKey(DOSE) && heading.word(0).equals("dose"))
        .map(
            heading ->
                "%s: the column %s is only carried along. For percent_dose, name it dose_ug or dose_mg."
                    .formatted(table.name(), TextTable.quoted(heading.text())))
        .toList();
  }

  private static Optional<String> role(Heading heading) {
    String name = heading.from(0).replaceFirst("_(file|id|fe)$", "");
    if (UG_PER_DOSE.containsKey(name)) {
      return Optional.of(DOSE);
    } else if (name.equals(PER_CELL) || name.equals("pg_cell")) {
      return Optional.of(PER_CELL);
    }
    return Stream.concat(Stream.of("animal", "day", "group"), FILES.stream())
        .filter(role -> role.equals(name) && !heading.from(0).matches("(?!animal|group).*_id"))
        .findFirst();
  }

  private void readHeader() {
    for (Heading named : table.headings()) {
      // A column with no values has lost its words.
      Heading heading = role(named).isPresent() ? named : Heading.of(named.index(), named.text());
      Optional<String> role = role(heading);
      if (role.isPresent() && known.put(role.get(), heading) != null) {
        throw table.headerRefusal("two columns give " + role.get() + ". Keep one.");
      } else if (role.isEmpty() && !heading.text().isEmpty()) {
        others.add(heading);
      }
    }
    for (String needed : List.of("animal", "day", known.containsKey("image") ? "image" : "scan")) {
      if (!known.containsKey(needed)) {
        throw table.headerRefusal("there is no column " + needed + ". " + HEADER);
      }
    }
  }

  private static String cell(List<String> cells, Heading heading) {
    return heading.index() < cells.size() ? cells.get(heading.index()) : "";
  }

  private String cell(List<String> cells, String role) {
    return Optional.ofNullable(known.get(role)).map(heading -> cell(cells, heading)).orElse("");
  }

  private static boolean isNothing(String cell) {
    return NOTHING.contains(cell.toLowerCase(Locale.ROOT));
  }

  private StudyRow row(long line, List<String> cells, List<Heading> numeric) {
    List<String> problems = new ArrayList<>();
    try {
      table.requireNoSurplus(cells, line);
    } catch (BadInputException e) {
      problems.add(String.valueOf(e.getMessage()));
    }
    if (cell(cells, "animal").isEmpty()) {
      problems.add("The animal has no name. Fill in every row; merged cells are saved empty.");
    }
    Map<String, String> files = new HashMap<>();
    FILES.forEach(role -> files.put(role, cell(cells, role)));
    files.values().removeIf(StudySheet::isNothing);
    if (files.containsKey("scan") == files.containsKey("image")) {
      problems.add("Give one of scan and image in this row.");
    }
    String day = cell(cells, "day").replaceFirst("(?i)^d(ay)?\\s*(?=[-\\d])", "");
    String group = cell(cells, "group");
    double ugPerUnit =
        Optional.ofNullable(known.get(DOSE))
            .map(heading -> UG_PER_DOSE.get("dose_" + heading.word(1)))
            .orElse(1.0);
    return new StudyRow(
        line,
        cell(cells, "animal"),
        groups.computeIfAbsent(group.toLowerCase(Locale.ROOT), any -> group),
        number(day, "day", "the number of the day, such as 7", any -> true, problems),
        Map.copyOf(files),
        ugPerUnit * amount(cells, DOSE, problems),
        amount(cells, PER_CELL, problems),
        others.stream().map(other -> carried(cell(cells, other), numeric.contains(other))).toList(),
        problems.stream().findFirst());
  }

  /** A control animal's dose is 0, of which there is no percentage. */
  private double amount(List<String> cells, String role, List<String> problems) {
    String cell = cell(cells, role);
    double value =
        isNothing(cell)
            ? 0
            : number(cell, role, "a number of 0 or more, or nothing", at -> at >= 0, problems);
    return value > 0 ? value : Double.NaN;
  }

  private double number(
      String cell, String role, String wanted, DoublePredicate valid, List<String> problems) {
    double value = settled(cell);
    if (Double.isFinite(value) && valid.test(value)) {
      // Adding zero makes -0 the same day as 0.
      return value + 0.0;
    }
    problems.add(
        numerals.read(cell).doubt() >= 0 && Double.isNaN(value)
            ? "%s %s is ambiguous: its mark may stand for decimals or thousands. Write it with no thousands separator, or with four decimals."
                .formatted(role, TextTable.quoted(cell))
            : "%s %s. Give %s."
                .formatted(
                    role, cell.isEmpty() ? "is empty" : "holds " + TextTable.quoted(cell), wanted));
    return Double.NaN;
  }

  /** NaN for no number, or one that is ambiguous. */
  private double settled(String cell) {
    Numerals.Reading reading = numerals.read(cell);
    return reading.doubt() < 0
        ? reading.value()
        : numerals
            .groups(reading.doubt())
            .map(thousands -> thousands ? Math.rint(1000 * reading.value()) : reading.value())
            .orElse(Double.NaN);
  }

  private boolean holdsNumbers(Heading column) {
    return lines.values().stream()
        .map(cells -> cell(cells, column))
        .allMatch(cell -> isNothing(cell) || cell.matches("-?(0|[1-9]\\d*)([.,]\\d+)?"));
  }

  /** As it was typed; but R would not read a decimal comma, or a minus that is guarded as text. */
  private static Object carried(String cell, boolean numeric) {
    boolean doubtful = cell.matches("-?[1-9]\\d{0,2},\\d{3}");
    return numeric && !doubtful && cell.matches("-\\d.*|.*,.*")
        ? Double.valueOf(cell.replace(',', '.'))
        : cell;
  }
}
