package org.mh3d.io.table;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A column's name as its lower-case words, so that "x_mm", "X (mm)" and "x/mm" are the same.
 *
 * @param index the column's place in a row, from 0
 * @param text as the file has it
 */
record Heading(int index, String text, List<String> words) {
  private static final Set<String> UNITS =
      Set.of(
          "m", "cm", "mm", "um", "v", "mv", "uv", "nv", "deg", "rad", "s", "ms", "us", "ns", "t",
          "mt", "ut", "mg", "ug", "ng");

  static Heading of(int index, String text) {
    String plain =
        Normalizer.normalize(text, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .replace('μ', 'u')
            .replace("°", " deg ");
    return new Heading(
        index,
        text,
        Arrays.stream(plain.split("[^\\p{L}\\p{N}\ufffd]+"))
            .filter(word -> !word.isEmpty())
            .toList());
  }

  /** The column with the unit that stands under its name; empty if the name gives another. */
  Optional<Heading> withUnit(String cell) {
    String unit = unitOf(cell);
    String own = words.size() > 1 ? unitOf(words.get(words.size() - 1)) : "";
    if (unit.isEmpty() || unit.equals(own) || words.isEmpty()) {
      return Optional.of(this);
    }
    return UNITS.contains(own)
        ? Optional.empty()
        : Optional.of(
            new Heading(index, text, Stream.concat(words.stream(), Stream.of(unit)).toList()));
  }

  /** Whether a cell is a unit that we know, such as "[mm]". */
  static boolean isUnit(String cell) {
    return UNITS.contains(unitOf(cell));
  }

  /** Empty for no unit or an arbitrary one. */
  private static String unitOf(String cell) {
    String unit = of(0, cell).from(0);
    return switch (unit) {
      case "a_u", "au", "arb", "arb_u", "arb_units" -> "";
      case "degree", "degrees" -> "deg";
      case "radian", "radians" -> "rad";
      case "volt", "volts" -> "v";
      case "sec" -> "s";
      default -> unit;
    };
  }

  /** A word of the name; empty beyond the last. */
  String word(int place) {
    return place < words.size() ? words.get(place) : "";
  }

  /** The words from a place on, joined by underscores. */
  String from(int place) {
    return String.join("_", words.subList(Math.min(place, words.size()), words.size()));
  }
}
