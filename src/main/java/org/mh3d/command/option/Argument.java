package org.mh3d.command.option;

import org.jspecify.annotations.Nullable;

/**
 * One option as it was typed.
 *
 * @param value null for a name on its own, which turns a flag on
 */
public record Argument(String name, @Nullable String value) {
  /** One word of a command line. */
  public static Argument of(String word) {
    int equals = word.indexOf('=');
    return equals < 0
        ? new Argument(word, null)
        : new Argument(word.substring(0, equals), word.substring(equals + 1));
  }
}
