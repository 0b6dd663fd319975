package org.mh3d.io.table;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.mh3d.base.BadInputException;
import org.mh3d.io.InputFiles;
import org.mh3d.io.Signatures;

/** A table of numbers under a header, as a program, a spreadsheet or a person wrote it. */
final class TextTable {
  /** The header must be within these. */
  private static final int HEAD_BYTES = 1 << 16;

  private static final int HEAD_LINES = 200;
  private static final int LONGEST_QUOTE = 40;
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("#([\\p{Lu}/0]+[!?]|N/?[AV]|#{3,})");
  private static final Pattern RULE = Pattern.compile("([-=:`]{3,})?");

  /** The words of a column with no value, which no reader knows. */
  private static final List<String> EMPTY = List.of("empty");

  private final Path path;
  private final Charset charset;
  private final Dialect dialect;
  private final int headerLine;
  private final List<Heading> headings;

  /** The cells of the header, and of the row of units if there is one; joined files repeat them. */
  private final List<List<String>> headRows;

  private TextTable(
      Path path,
      Charset charset,
      Dialect dialect,
      int headerLine,
      List<Heading> headings,
      List<List<String>> headRows) {
    this.path = path;
    this.charset = charset;
    this.dialect = dialect;
    this.headerLine = headerLine;
    this.headings = headings;
    this.headRows = headRows;
  }

  private static List<String> headCells(Dialect dialect, String line) {
    return dialect.cells(line.replaceFirst("^[\ufeff#% ]+", ""));
  }

  /** As {@link #find}; a file with no such header is refused by its name and the given words. */
  static TextTable require(Path path, Predicate<Heading> known, String otherwise) {
    return find(path, known).orElseThrow(() -> new BadInputException(path + " " + otherwise));
  }

  /**
   * The table whose header is the first line with the most known columns; empty if none has any.
   */
  static Optional<TextTable> find(Path path, Predicate<Heading> known) {
    byte[] head = Signatures.head(path, HEAD_BYTES);
    Signatures.refuseForeign(path, head);
    Charset charset = Encodings.of(head);
    List<String> lines = new String(head, charset).lines().limit(HEAD_LINES).toList();
    TextTable best = null;
    double most = 0;
    for (int line = 0; line < lines.size() && lines.get(line).indexOf('\0') < 0; line++) {
      if (lines.get(line).chars().noneMatch(Character::isLetter)) {
        continue;
      }
      for (Dialect dialect : Dialect.values()) {
        List<String> cells = headCells(dialect, lines.get(line));
        List<Heading> named =
            IntStream.range(0, cells.size()).mapToObj(i -> Heading.of(i, cells.get(i))).toList();
        TextTable table = new TextTable(path, charset, dialect, line + 1, named, List.of(cells));
        double score = table.score(known);
        if (score > most) {
          best = table;
          most = score;
        }
      }
    }
    return Optional.ofNullable(best)
        .map(table -> table.withUnits(lines, known).withoutEmpty(known));
  }

  /** Takes the next row into the names, if it gives a known column's unit and holds no number. */
  private TextTable withUnits(List<String> lines, Predicate<Heading> known) {
    int line = headerLine;
    while (line < lines.size() && isRule(dialect.cells(lines.get(line)))) {
      line++;
    }
    List<String> units = line < lines.size() ? headCells(dialect, lines.get(line)) : List.of();
    // Between blanks, an empty cell leaves no trace.
    boolean aligned =
        dialect == Dialect.BLANKS
            ? units.size() == headings.size()
            : units.size() <= headings.size();
    if (!aligned
        || IntStream.range(0, units.size())
            .noneMatch(i -> known.test(headings.get(i)) && Heading.isUnit(units.get(i)))
        || units.stream()
            .anyMatch(cell -> Double.isFinite(new Numerals(dialect).read(cell).value()))) {
      return this;
    }
    List<Heading> named = new ArrayList<>(headings);
    for (Heading heading : headings.subList(0, units.size())) {
      String unit = units.get(heading.index());
      Optional<Heading> whole = heading.withUnit(unit);
      if (whole.isEmpty() && known.test(heading)) {
        throw refusal(
            line + 1L,
            "column "
                + quoted(heading.text())
                + " has another unit here, "
                + quoted(unit)
                + ". Keep one.");
      }
      named.set(heading.index(), whole.filter(known).orElse(heading));
    }
    return new TextTable(
        path, charset, dialect, headerLine, named, List.of(headRows.get(0), units));
  }

  /** Leaves out the known columns that have a name and no value in any row. */
  private TextTable withoutEmpty(Predicate<Heading> known) {
    List<Heading> empty = new ArrayList<>(headings.stream().filter(known).toList());
    int named = empty.size();
    rows(
        (cells, line) -> {
          empty.removeIf(
              heading -> heading.index() < cells.size() && !cells.get(heading.index()).isEmpty());
          return !empty.isEmpty();
        });
    if (empty.isEmpty() || empty.size() == named || dialect == Dialect.BLANKS) {
      return this;
    }
    List<Heading> kept = new ArrayList<>(headings);
    empty.forEach(
        heading -> kept.set(heading.index(), new Heading(heading.index(), heading.text(), EMPTY)));
    return new TextTable(path, charset, dialect, headerLine, kept, headRows);
  }

  /** The known columns; on a tie, a delimiter that occurs wins, and blanks come last. */
  private double score(Predicate<Heading> known) {
    double found = (double) headings.stream().filter(known).count();
    return found == 0 || dialect == Dialect.BLANKS
        ? found
        : found + (headings.size() > 1 ? 0.5 : 0.25);
  }

  String name() {
    return path.toString();
  }

  Numerals numerals() {
    return new Numerals(dialect);
  }

  List<Heading> headings() {
    return headings;
  }

  BadInputException refusal(long line, String reason) {
    return new BadInputException(path + ", line " + line + ": " + reason);
  }

  BadInputException headerRefusal(String reason) {
    return refusal(headerLine, reason);
  }

  /** A cell or a name for a message: short, and on one line. */
  static String quoted(String text) {
    String flat = text.replaceAll("\\p{Cntrl}", " ");
    return "\""
        + (flat.length() > LONGEST_QUOTE ? flat.substring(0, LONGEST_QUOTE) + "…" : flat)
        + "\"";
  }

  /** A warning that names the other columns, since one of them may be a mistyped position. */
  Optional<String> unusedBeside(List<Heading> used) {
    List<String> names =
        headings.stream()
            .filter(heading -> !used.contains(heading) && !heading.words().isEmpty())
            .map(
                heading ->
                    quoted(heading.text()) + (heading.words().equals(EMPTY) ? " (empty)" : ""))
            .toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(path + ": these columns are not used: " + String.join(", ", names) + ".");
  }

  /** Reads these columns, in which every row must hold a finite number. */
  NumberColumns read(List<Heading> wanted) {
    return read(wanted, cells -> true);
  }

  /** Only the rows whose cells pass a test. */
  NumberColumns read(List<Heading> wanted, Predicate<List<String>> counts) {
    NumberColumns columns = new NumberColumns(this, wanted, new Numerals(dialect));
    rows(
        (cells, line) -> {
          requireNoSurplus(cells, line);
          if (counts.test(cells)) {
            columns.add(cells, line);
          }
          return true;
        });
    return columns.finished();
  }

  /** Gives each row of data with its line, for as long as the reader wants more. */
  private void rows(BiPredicate<List<String>, Long> reader) {
    rows(this::holdsData, reader);
  }

  /** The same for the rows that pass a test. */
  void rows(Predicate<List<String>> isData, BiPredicate<List<String>, Long> reader) {
    long line = headerLine;
    try (BufferedReader text =
        new BufferedReader(new InputStreamReader(Files.newInputStream(path), charset))) {
      for (int skipped = 0; skipped < headerLine; skipped++) {
        text.readLine();
      }
      CSVParser parser = dialect.parse(text);
      for (CSVRecord row : parser) {
        line = headerLine + parser.getCurrentLineNumber();
        List<String> cells = dialect.cells(row);
        if (isData.test(cells) && !reader.test(cells, line)) {
          return;
        }
      }
    } catch (IOException e) {
      throw InputFiles.unreadable(name(), e);
    } catch (UncheckedIOException e) {
      throw refusal(
          line + 1,
          "a quote opens here or below and never closes, or the file is cut short. Mend it or save it again.");
    }
  }

  /** Not an empty row, a comment, a rule, or the header again as in joined files. */
  boolean holdsData(List<String> cells) {
    if (cells.isEmpty()) {
      return false;
    }
    String first = cells.get(0);
    boolean comment =
        first.startsWith("%")
            || (first.startsWith("#") && !SPREADSHEET_ERROR.matcher(first).matches());
    return !comment && !isRule(cells) && !headRows.contains(cells);
  }

  private static boolean isRule(List<String> cells) {
    return cells.stream().allMatch(cell -> RULE.matcher(cell).matches());
  }

  void requireNoSurplus(List<String> cells, long line) {
    if (cells.size() > headings.size()) {
      throw refusal(
          line,
          "there are "
              + cells.size()
              + " cells, and the header on line "
              + headerLine
              + " names "
              + headings.size()
              + ". "
              + (dialect == Dialect.COMMA
                  ? "With commas between the cells, write numbers with a decimal point."
                  : "Name every column."));
    }
  }
}
