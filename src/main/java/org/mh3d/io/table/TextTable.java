package org.mh3d.io.table;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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
  private static final Pattern RULE = Pattern.compile("([-=:]{3,})?");

  private final Path path;
  private final Charset charset;
  private final Dialect dialect;
  private final int headerLine;
  private final List<Heading> headings;

  private TextTable(Path path, Charset charset, Dialect dialect, int headerLine, String header) {
    this.path = path;
    this.charset = charset;
    this.dialect = dialect;
    this.headerLine = headerLine;
    List<String> cells = dialect.cells(header.replaceFirst("^[\ufeff#% ]+", ""));
    headings = IntStream.range(0, cells.size()).mapToObj(i -> Heading.of(i, cells.get(i))).toList();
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
        TextTable table = new TextTable(path, charset, dialect, line + 1, lines.get(line));
        double score = table.score(known);
        if (score > most) {
          best = table;
          most = score;
        }
      }
    }
    return Optional.ofNullable(best);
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
            .map(heading -> quoted(heading.text()))
            .toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(path + ": these columns are not used: " + String.join(", ", names) + ".");
  }

  /** Reads these columns, in which every row must hold a finite number. */
  Columns read(List<Heading> wanted) {
    Columns columns = new Columns(this, wanted, new Numerals(dialect));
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
        if (holdsData(cells)) {
          requireNoSurplus(cells, line);
          columns.add(cells, line);
        }
      }
    } catch (IOException e) {
      throw InputFiles.unreadable(name(), e);
    } catch (UncheckedIOException e) {
      throw refusal(
          line + 1,
          "a quote opens here or below and never closes, or the file is cut short. Mend it or save it again.");
    }
    return columns.finished();
  }

  /** Not an empty row, a comment, a rule, or the header again as in joined files. */
  private boolean holdsData(List<String> cells) {
    if (cells.isEmpty()) {
      return false;
    }
    String first = cells.get(0);
    boolean comment =
        first.startsWith("%")
            || (first.startsWith("#") && !SPREADSHEET_ERROR.matcher(first).matches());
    boolean rule = cells.stream().allMatch(cell -> RULE.matcher(cell).matches());
    boolean header =
        cells.size() == headings.size()
            && headings.stream()
                .allMatch(heading -> heading.text().equals(cells.get(heading.index())));
    return !comment && !rule && !header;
  }

  private void requireNoSurplus(List<String> cells, long line) {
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
