package org.mh3d.command.support;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Options;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.InputFiles;

/** Finds a missing input or an unusable output before any work is done. */
public final class FileChecks {
  private FileChecks() {}

  static void check(String command, Options options, Optional<Path> folderToMake, Door door) {
    List<Path> taken = inputs(options);
    for (Option option : options.all()) {
      String text = options.text(option);
      if (!text.isEmpty() && option.isFile() && option.isInputFile()) {
        named(option, options).forEach(InputFiles::require);
      }
    }
    Set<Path> outputs = new HashSet<>();
    for (Option option : options.all()) {
      String text = options.text(option);
      if (text.isEmpty() && option.has(Style.RESULT) && !door.showsImages()) {
        throw Options.missing(option);
      }
      if (!text.isEmpty() && option.has(Style.SAVE) && !option.has(Style.OR_FOLDER)) {
        if (folderToMake.filter(folder -> waitsFor(folder, Path.of(text))).isEmpty()) {
          AtomicOutput.to(Path.of(text), taken, command);
        }
        checkExtension(option, text);
        if (!outputs.add(Path.of(text).toAbsolutePath().normalize())) {
          throw Values.refusal(option.name(), text, "give each output a name of its own");
        }
      }
    }
  }

  /** Whether a file's folder is missing, and comes into being with another. */
  private static boolean waitsFor(Path folder, Path file) {
    Path own = file.toAbsolutePath().normalize().resolveSibling("");
    return Files.notExists(own) && folder.toAbsolutePath().normalize().startsWith(own);
  }

  /** A name that promises another format would mislead. */
  private static void checkExtension(Option option, String text) {
    String name = new File(text).getName().toLowerCase(Locale.ROOT);
    if (name.contains(".")
        && !option.extensions().isEmpty()
        && option.extensions().stream().noneMatch(extension -> name.endsWith("." + extension))) {
      throw Values.refusal(
          option.name(),
          text,
          "give a name that ends in ." + String.join(" or .", option.extensions()));
    }
  }

  /** The files that the options name for reading. */
  public static List<Path> inputs(Options options) {
    List<Path> inputs = new ArrayList<>();
    for (Option option : options.all()) {
      inputs.addAll(inputs(option, options));
    }
    return inputs;
  }

  static List<Path> inputs(Option option, Options options) {
    String text = options.text(option);
    if ((option.has(Style.SEVERAL) || option.has(Style.LIST)) && !text.isEmpty()) {
      return named(option, options).stream().filter(Files::isRegularFile).toList();
    }
    return option.isInputFile() ? existingFile(text).stream().toList() : List.of();
  }

  /** The files that a file option's value stands for, whether or not they exist. */
  private static List<Path> named(Option option, Options options) {
    if (option.has(Style.SEVERAL)) {
      return ScanSet.files(option, options);
    }
    String text = options.text(option);
    return option.has(Style.LIST) ? Values.paths(option.name(), text) : List.of(Path.of(text));
  }

  /** The file of this name, if there is one; the name may as well be an open image's title. */
  static Optional<Path> existingFile(String name) {
    try {
      return name.isEmpty()
          ? Optional.empty()
          : Optional.of(Values.path("file", name)).filter(Files::isRegularFile);
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }
}
