package org.mh3d.command.option;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.mh3d.base.BadInputException;

/**
 * The options of a macro's {@code run}: {@code name=value}, {@code name=[with spaces]}, {@code
 * name='with a lone ]'} or a flag's name. Inside quotes, two quotes stand for one.
 */
public final class MacroString {
  private final String text;
  private int at;

  private MacroString(String text) {
    this.text = text;
  }

  /** Splits the text. The function resolves ImageJ's {@code name=&variable}. */
  public static List<Argument> parse(String text, UnaryOperator<String> variables) {
    MacroString reader = new MacroString(text);
    List<Argument> arguments = new ArrayList<>();
    while (reader.skipSpaces()) {
      arguments.add(reader.argument(variables));
    }
    return arguments;
  }

  /** The text that {@link #parse} reads back as these values. */
  public static String format(Map<String, String> values) {
    return values.entrySet().stream()
        .map(entry -> entry.getKey() + "=" + enclosed(entry.getValue()))
        .collect(Collectors.joining(" "));
  }

  private static String enclosed(String value) {
    if (value.matches("[\\w.,+-]+")) {
      return value;
    }
    String bracketed = "[" + value + "]";
    return closingBracket(bracketed, 0) == bracketed.length() - 1
        ? bracketed
        : "'" + value.replace("'", "''") + "'";
  }

  private boolean skipSpaces() {
    while (at < text.length() && atBreak()) {
      at++;
    }
    return at < text.length();
  }

  private boolean atBreak() {
    return at >= text.length() || Character.isWhitespace(text.charAt(at));
  }

  private Argument argument(UnaryOperator<String> variables) {
    int start = at;
    while (!atBreak() && text.charAt(at) != '=') {
      at++;
    }
    String name = text.substring(start, at);
    if (atBreak()) {
      return new Argument(name, null);
    }
    at++;
    String value =
        switch (atBreak() ? ' ' : text.charAt(at)) {
          case '[' -> bracketed(name);
          case '\'', '"' -> quoted(name);
          case '&' -> variables.apply(bare().substring(1));
          default -> bare();
        };
    if (!atBreak()) {
      throw unclosed(name);
    }
    return new Argument(name, value);
  }

  private String bare() {
    int start = at;
    while (!atBreak()) {
      at++;
    }
    return text.substring(start, at);
  }

  private String bracketed(String name) {
    int end = closingBracket(text, at);
    if (end < 0) {
      throw unclosed(name);
    }
    String value = text.substring(at + 1, end);
    at = end + 1;
    return value;
  }

  private static int closingBracket(String text, int opening) {
    int depth = 0;
    for (int i = opening; i < text.length(); i++) {
      if (text.charAt(i) == '[') {
        depth++;
      } else if (text.charAt(i) == ']' && --depth == 0) {
        return i;
      }
    }
    return -1;
  }

  private String quoted(String name) {
    char quote = text.charAt(at++);
    StringBuilder value = new StringBuilder();
    while (at < text.length()) {
      char letter = text.charAt(at++);
      if (letter == quote) {
        if (at == text.length() || text.charAt(at) != quote) {
          return value.toString();
        }
        at++;
      }
      value.append(letter);
    }
    throw unclosed(name);
  }

  private static BadInputException unclosed(String name) {
    return new BadInputException(
        "The brackets or quotes around the value of "
            + name
            + " do not match. Write "
            + name
            + "=[value], or "
            + name
            + "='value' if it holds a lone bracket.");
  }
}
