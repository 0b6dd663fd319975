package org.mh3d.command.option;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;

/** Strict parsers for what users type after an equals sign. Each takes the option's name first. */
public final class Values {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9}))?");
  private static final int LONGEST_LIST = 100_000;

  private Values() {}

  /** The exception for a value that cannot be used; the cure is an imperative. */
  public static BadInputException refusal(String option, String typed, String cure) {
    return new BadInputException(option + "=" + typed + " cannot be used: " + cure + ".");
  }

  public static double number(String option, String typed) {
    String text = plainDashes(typed).strip();
    double value = NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw refusal(
          option,
          typed,
          text.contains(",")
              ? "give one number, with a decimal point and no comma"
              : "give a number, such as 2, 0.5 or 1e-8, with no unit");
    }
    return value;
  }

  /** Numbers with commas or spaces between them. */
  public static List<Double> numbers(String option, String typed) {
    List<Double> numbers = new ArrayList<>();
    for (String word : words(typed)) {
      if (!NUMBER.matcher(plainDashes(word)).matches()) {
        throw refusal(option, typed, "give numbers with commas between them");
      }
      numbers.add(number(option, word));
    }
    return numbers;
  }

  /** Numbers, among which first:step:last stands for an even series. Its step may be rounded. */
  public static List<Double> series(String option, String typed) {
    List<Double> all = new ArrayList<>();
    for (String word : words(typed.replaceAll(" ?: ?", ":"))) {
      List<String> parts = List.of(word.split(":", -1));
      if (parts.size() == 2
          || parts.size() > 3
          || !parts.stream().allMatch(part -> NUMBER.matcher(plainDashes(part)).matches())) {
        throw refusal(option, typed, "give numbers with commas between them, or first:step:last");
      }
      double first = number(option, parts.get(0));
      double span = number(option, parts.get(parts.size() - 1)) - first;
      double steps = parts.size() == 1 ? 0 : span / number(option, parts.get(1));
      long whole = Math.round(steps);
      if (!(Math.abs(steps - (double) whole) < 0.15)
          || whole < 0
          || whole + all.size() >= LONGEST_LIST) {
        throw refusal(
            option, typed, "in first:step:last, give a step that leads from the first to the last");
      }
      for (int i = 0; i <= whole; i++) {
        all.add(first + span * i / Math.max(1, whole));
      }
    }
    return all;
  }

  /** Three numbers, for x, y and z. */
  public static Vec3 vector(String option, String typed) {
    List<Double> numbers = numbers(option, typed);
    if (numbers.size() != 3) {
      throw refusal(option, typed, "give three numbers as x,y,z, with decimal points");
    }
    return new Vec3(numbers.get(0), numbers.get(1), numbers.get(2));
  }

  /** Whole numbers and ranges, such as "2-5" or "2,3,5": ascending, and each once. */
  public static List<Integer> integers(String option, String typed, int lowest) {
    Set<Integer> all = new TreeSet<>();
    for (String word : words(plainDashes(typed).replaceAll(" ?- ?", "-"))) {
      java.util.regex.Matcher range = RANGE.matcher(word);
      if (!range.matches()) {
        throw refusal(option, typed, "give whole numbers or ranges, such as 2-5 or 2,3,5");
      }
      int first = Integer.parseInt(range.group(1));
      int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
      if (first < lowest || last < first) {
        throw refusal(
            option,
            typed,
            "give numbers from " + lowest + " up, and the lower end of a range first");
      }
      if (last - first + all.size() >= LONGEST_LIST) {
        throw refusal(option, typed, "give at most " + LONGEST_LIST + " numbers");
      }
      IntStream.rangeClosed(first, last).forEach(all::add);
    }
    return List.copyOf(all);
  }

  /** A list as {@link #integers} and {@link #numbers} read it. */
  public static String joined(Collection<?> items) {
    return items.stream().map(String::valueOf).collect(Collectors.joining(","));
  }

  /** Axes with commas between them. */
  public static List<Axis> axes(String option, String typed) {
    return words(typed).stream()
        .map(word -> constant(Axis.class, choice(option, word, List.of("x", "y", "z"))))
        .toList();
  }

  /** The enum constant that a checked choice names. */
  public static <E extends Enum<E>> E constant(Class<E> type, String choice) {
    return Enum.valueOf(type, choice.toUpperCase(Locale.ROOT));
  }

  /** A path; a leading tilde is the home folder, since not every shell expands it after "=". */
  public static Path path(String option, String typed) {
    try {
      return Path.of(fromHome(typed));
    } catch (InvalidPathException e) {
      throw refusal(option, typed, "give a name that this system can hold (" + e.getReason() + ")");
    }
  }

  /** Files with commas between them. Commas that are part of a file's name part nothing. */
  public static List<Path> paths(String option, String typed) {
    if (new File(typed).exists()) {
      return List.of(path(option, typed));
    }
    List<String> pieces = List.of(typed.split(",", -1));
    List<Path> paths = new ArrayList<>();
    int from = 0;
    while (from < pieces.size()) {
      int to = pieces.size();
      while (to > from + 1
          && !new File(fromHome(joined(pieces.subList(from, to)).strip())).isFile()) {
        to--;
      }
      String name = joined(pieces.subList(from, to)).strip();
      if (name.isEmpty()) {
        throw refusal(option, typed, "give a file on each side of a comma");
      }
      paths.add(path(option, name));
      from = to;
    }
    return paths;
  }

  static String fromHome(String typed) {
    return typed.startsWith("~/") ? System.getProperty("user.home") + typed.substring(1) : typed;
  }

  static String choice(String option, String typed, List<String> choices) {
    for (String choice : choices) {
      if (choice.equalsIgnoreCase(typed.strip())) {
        return choice;
      }
    }
    throw refusal(option, typed, "give one of " + String.join(", ", choices));
  }

  static boolean flag(String option, String typed) {
    return switch (typed.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw refusal(option, typed, "give true or false");
    };
  }

  private static List<String> words(String typed) {
    return List.of(typed.strip().split("\\s*,\\s*|\\s+", -1));
  }

  /** Text copied from a document often has a typographic minus or dash. */
  private static String plainDashes(String typed) {
    return typed.replace('−', '-').replace('–', '-');
  }

  /** Words with commas between them, each one of the choices. */
  public static List<String> choices(String option, String typed, List<String> choices) {
    return words(typed).stream().map(word -> choice(option, word, choices)).toList();
  }
}
