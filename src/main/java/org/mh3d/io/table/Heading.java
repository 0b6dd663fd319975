package org.mh3d.io.table;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * A column's name as its lower-case words, so that "x_mm", "X (mm)" and "x/mm" are the same.
 *
 * @param index the column's place in a row, from 0
 * @param text as the file has it
 */
record Heading(int index, String text, List<String> words) {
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

  /** A word of the name; empty beyond the last. */
  String word(int place) {
    return place < words.size() ? words.get(place) : "";
  }

  /** The words from a place on, joined by underscores. */
  String from(int place) {
    return String.join("_", words.subList(Math.min(place, words.size()), words.size()));
  }
}
