package org.mh3d.command.option;

import java.util.Collection;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Advice on a mistyped name. */
public final class Spelling {
  private static final int MOST_EDITS = 2;

  private Spelling() {}

  /** A sentence that offers the nearest known name, or else lists them all. */
  public static String advice(String typed, Collection<String> known) {
    return known.stream()
        .min(Comparator.comparingInt(name -> edits(typed, name)))
        .filter(name -> edits(typed, name) <= MOST_EDITS)
        .map(name -> "Did you mean " + name + "?")
        .orElse("Choose from: " + String.join(", ", known) + ".");
  }

  /** The Levenshtein distance. */
  private static int edits(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = diagonal + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
