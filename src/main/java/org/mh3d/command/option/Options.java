package org.mh3d.command.option;

import java.io.File;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.BadInputException;
import org.scijava.ItemIO;
import org.scijava.plugin.Parameter;

/** All options of one command, with the values that the command holds. */
public final class Options {
  private static final Set<Class<?>> TYPES =
      Set.of(
          String.class,
          File.class,
          boolean.class,
          int.class,
          Integer.class,
          long.class,
          Long.class,
          double.class,
          Double.class);

  private final Object command;
  private final Form form;
  private final Map<String, Option> byName = new LinkedHashMap<>();
  private final Map<String, String> defaults = new HashMap<>();
  private final List<Option> notTaken = new ArrayList<>();
  private final Set<String> typed = new HashSet<>();

  /** The options of a command; {@code untouched} is another instance, which shows the defaults. */
  public Options(Object command, Object untouched) {
    this.command = command;
    form = Objects.requireNonNull(command.getClass().getAnnotation(Form.class), "@Form");
    Map<String, Option> declared = new LinkedHashMap<>();
    for (Class<?> type = command.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        Parameter parameter = field.getAnnotation(Parameter.class);
        if (parameter != null
            && parameter.type() == ItemIO.INPUT
            && TYPES.contains(field.getType())) {
          Option option = new Option(field, parameter);
          declared.put(option.name(), option);
          defaults.put(option.name(), option.text(untouched));
        }
      }
    }
    List<Option> inputs = List.copyOf(declared.values());
    declared.values().removeIf(input -> inputs.stream().anyMatch(other -> other.owns(input)));
    for (String name : form.first()) {
      byName.put(name, Objects.requireNonNull(declared.get(name), name));
    }
    byName.putAll(declared);
    for (String name : form.without()) {
      notTaken.add(Objects.requireNonNull(byName.remove(name), name));
    }
  }

  /** The options that a SciJava caller has set, and that this command does not take. */
  public List<String> strays() {
    List<String> names = new ArrayList<>();
    for (Option option : notTaken) {
      if (!text(option).equals(defaultText(option))) {
        names.add(option.name());
      }
    }
    return names;
  }

  /** The first options, then the advanced ones. */
  public List<Option> all() {
    return List.copyOf(byName.values());
  }

  /** The advanced options under their headings. One with no heading stays with those before it. */
  public Map<String, List<Option>> sections() {
    Map<String, List<Option>> sections = new LinkedHashMap<>();
    String heading = "Options";
    for (Option option : byName.values()) {
      if (isAdvanced(option)) {
        heading = option.section().orElse(heading);
        sections.computeIfAbsent(heading, name -> new ArrayList<>()).add(option);
      }
    }
    return sections;
  }

  public Optional<Option> find(String name) {
    return Optional.ofNullable(byName.get(name));
  }

  public boolean isAdvanced(Option option) {
    return !List.of(form.first()).contains(option.name());
  }

  /** Whether the command cannot run without this option. */
  public boolean isNeeded(Option option) {
    return option.isRequired() || List.of(form.needed()).contains(option.name());
  }

  public String example() {
    return form.example();
  }

  public String text(Option option) {
    return option.text(command);
  }

  /** The default as it would be typed; empty where there is none or it follows from the data. */
  public String defaultText(Option option) {
    return defaults.getOrDefault(option.name(), "");
  }

  /** The option's description, with its default. */
  public String help(Option option) {
    String standard = defaultText(option);
    boolean stated =
        standard.isEmpty() || option.isFlag() || option.description().contains("Default: ");
    return option.description() + (stated ? "" : " Default: " + standard + ".");
  }

  /** Whether the user named this option, even with an empty or the default value. */
  public boolean isNamed(String name) {
    return typed.contains(name) || isGiven(name);
  }

  /** Whether this option differs from its default. */
  public boolean isGiven(String name) {
    Option option = byName.get(name);
    return option != null && !text(option).equals(defaultText(option));
  }

  /** Stores the arguments, and refuses what is unknown, repeated or does not parse. */
  public void apply(List<Argument> arguments) {
    for (Argument argument : arguments) {
      Option option = lookUp(argument);
      if (!typed.add(option.name())) {
        throw new BadInputException("The option " + option.name() + " is given twice; keep one.");
      }
      if (argument.value() == null && !option.isFlag()) {
        throw new BadInputException(
            "The option "
                + option.name()
                + " has no value; write "
                + option.name()
                + "="
                + option.placeholder()
                + " with no space around the sign.");
      }
      option.set(command, Objects.requireNonNullElse(argument.value(), "true"));
    }
  }

  /** Checks values however they were set, since SciJava enforces neither limits nor choices. */
  public void check() {
    for (Option option : byName.values()) {
      String text = text(option);
      if (text.isEmpty() && option.isRequired()) {
        throw missing(option);
      }
      option.set(command, text);
    }
  }

  /** The exception for an option that has to be given. */
  public static BadInputException missing(Option option) {
    return new BadInputException(
        "The option "
            + option.name()
            + " is missing; give "
            + option.name()
            + "="
            + option.placeholder()
            + ". "
            + option.description());
  }

  private Option lookUp(Argument argument) {
    String name =
        argument.name().replaceFirst("^--", "").replace('-', '_').toLowerCase(Locale.ROOT);
    Option option = byName.get(name);
    if (option != null) {
      return option;
    }
    String stray =
        argument.value() == null
            ? " Write options as name=value, and enclose a value that has spaces."
            : "";
    throw new BadInputException(
        "There is no option \""
            + argument.name()
            + "\"."
            + stray
            + " "
            + Spelling.advice(name, byName.keySet()));
  }
}
