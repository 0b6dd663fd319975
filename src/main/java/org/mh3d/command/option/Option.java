package org.mh3d.command.option;

import java.io.File;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.mh3d.io.image.ImageRecord;
import org.scijava.plugin.Parameter;

/** One input of a command. Its name is its field's, in snake case. */
public final class Option {
  private final Field field;
  private final Parameter parameter;
  private final String name;
  private final Optional<Word> word;

  /** What may be typed in place of a number, and the field that then says so. */
  private record Word(String text, Field flag) {}

  Option(Field field, Parameter parameter) {
    this.field = field;
    this.parameter = parameter;
    field.setAccessible(true);
    StringBuilder snake = new StringBuilder();
    for (int i = 0; i < field.getName().length(); i++) {
      char letter = field.getName().charAt(i);
      snake.append(Character.isUpperCase(letter) ? "_" : "").append(Character.toLowerCase(letter));
    }
    name = snake.toString();
    word =
        Optional.ofNullable(field.getAnnotation(OrWord.class))
            .map(other -> new Word(other.word(), beside(field, other.flag())));
  }

  private static Field beside(Field field, String name) {
    try {
      Field other = field.getDeclaringClass().getDeclaredField(name);
      other.setAccessible(true);
      return other;
    } catch (NoSuchFieldException e) {
      throw new LinkageError(name, e);
    }
  }

  /** Whether the other input only holds this one's {@link OrWord word}. */
  boolean owns(Option other) {
    return word.filter(own -> own.flag.equals(other.field)).isPresent();
  }

  public String name() {
    return name;
  }

  public String label() {
    return parameter.label();
  }

  public String description() {
    return parameter.description();
  }

  Optional<String> section() {
    return Optional.ofNullable(field.getAnnotation(Section.class))
        .or(() -> Optional.ofNullable(field.getDeclaringClass().getAnnotation(Section.class)))
        .map(Section::value);
  }

  public List<String> choices() {
    return List.of(parameter.choices());
  }

  public boolean isRequired() {
    return parameter.required();
  }

  public boolean isFlag() {
    return field.getType() == boolean.class;
  }

  public boolean isFile() {
    return field.getType() == File.class;
  }

  public boolean isNumber() {
    return !isFlag() && !isFile() && field.getType() != String.class;
  }

  /** Whether a value that is left out, or given as "auto", follows from the data. */
  public boolean isAutomatic() {
    boolean text = field.getType() == String.class && choices().isEmpty() && !isInputFile();
    return (text || (isNumber() && !field.getType().isPrimitive()))
        && description().contains("Default: ");
  }

  /** Whether the option has all parts of a {@link Style}. */
  public boolean has(String style) {
    return ("," + parameter.style().replace(" ", "") + ",").contains("," + style + ",");
  }

  /** The extensions that a file to write may have; empty for any. */
  public List<String> extensions() {
    String mark = "extensions:";
    for (String part : parameter.style().split(",", -1)) {
      if (part.startsWith(mark)) {
        return List.of(part.substring(mark.length()).split("/", -1));
      }
    }
    return List.of();
  }

  /** Whether the option may name a file that the command reads. */
  public boolean isInputFile() {
    return has(Style.IMAGE)
        || has(Style.OPEN)
        || (isFile() && !has(Style.SAVE) && !has(Style.FOLDER));
  }

  /** What to write after the equals sign, for help. */
  public String placeholder() {
    if (!choices().isEmpty()) {
      return String.join("|", choices());
    } else if (isFlag()) {
      return "true|false";
    } else if (isFile()) {
      return has(Style.FOLDER) ? "FOLDER" : "FILE";
    } else if (isNumber()) {
      return "NUMBER" + word.map(other -> "|" + other.text).orElse("");
    }
    return has(Style.IMAGE) ? "IMAGE" : "TEXT";
  }

  /** The value as it would be typed; empty if there is none. */
  public String text(Object command) {
    try {
      Object value = field.get(command);
      if (value == null && word.isPresent() && word.get().flag.getBoolean(command)) {
        return word.get().text;
      }
      return value instanceof Double number
          ? ImageRecord.exact(number)
          : Objects.toString(value, "");
    } catch (IllegalAccessException e) {
      throw new LinkageError(name, e);
    }
  }

  /** Parses, checks and stores a value. An empty or an automatic one leaves the default. */
  void set(Object command, String typed) {
    if (typed.isBlank() || (isAutomatic() && typed.strip().equalsIgnoreCase("auto"))) {
      return;
    }
    try {
      if (word.isPresent() && typed.strip().equalsIgnoreCase(word.get().text)) {
        word.get().flag.setBoolean(command, true);
      } else {
        field.set(command, parse(typed));
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError(name, e);
    }
  }

  private Object parse(String typed) {
    if (isFlag()) {
      return Values.flag(name, typed);
    } else if (isFile()) {
      // Not every system's paths can hold a wildcard, or a second drive.
      return has(Style.SEVERAL) || has(Style.LIST)
          ? new File(Values.fromHome(typed))
          : Values.path(name, typed).toFile();
    } else if (isNumber()) {
      return number(typed);
    }
    return choices().isEmpty() ? typed : Values.choice(name, typed, choices());
  }

  private Object number(String typed) {
    if (word.isPresent() && typed.strip().chars().allMatch(Character::isLetter)) {
      throw Values.refusal(name, typed, "give a number, or " + word.get().text);
    }
    double value = Values.number(name, typed);
    if (has(Style.POSITIVE) && value <= 0) {
      throw Values.refusal(name, typed, "give a number above 0");
    }
    if (!parameter.min().isEmpty() && value < Double.parseDouble(parameter.min())) {
      throw Values.refusal(name, typed, "give at least " + parameter.min());
    }
    if (!parameter.max().isEmpty() && value > Double.parseDouble(parameter.max())) {
      throw Values.refusal(name, typed, "give at most " + parameter.max());
    }
    if (field.getType() == double.class || field.getType() == Double.class) {
      return value;
    }
    boolean isLong = field.getType() == long.class || field.getType() == Long.class;
    long largest = isLong ? 1L << 52 : Integer.MAX_VALUE;
    if (value != Math.rint(value) || Math.abs(value) > (double) largest) {
      throw Values.refusal(name, typed, "give a whole number up to " + largest);
    }
    if (isLong) {
      return (long) value;
    }
    return (int) value;
  }
}
