package org.mh3d.command.support;

import java.io.File;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Options;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.workflow.InputFile;

/** The files of one scan, which may be saved as one for each angle. */
public final class ScanSet {
  private static final Pattern NUMBER = Pattern.compile("\\d+(\\.\\d+)?");
  private static final int DIGITS = 24;

  private ScanSet() {}

  /** The files that the value of the option "scan" stands for. */
  public static InputFile of(File scan, Options options) {
    return InputFile.of(scan, files(options.find("scan").orElseThrow(), options));
  }

  /**
   * A list is taken as typed. A pattern or a folder gives its files by the numbers in their names,
   * without those that other options name, such as the calibration.
   */
  static List<Path> files(Option option, Options options) {
    String typed = options.text(option);
    File plain = new File(typed);
    if (plain.isFile() || !(plain.isDirectory() || FileList.isPattern(typed))) {
      return (plain.exists() ? Stream.of(typed) : Arrays.stream(typed.split("\\s*,\\s*", -1)))
          .map(name -> Values.path(option.name(), name))
          .toList();
    }
    List<Path> others =
        options.all().stream()
            .filter(other -> other.isInputFile() && !other.has(Style.SEVERAL))
            .flatMap(other -> FileChecks.inputs(other, options).stream())
            .map(FileList::place)
            .toList();
    FileList list = FileList.of(option.name(), typed, "*.mdf");
    List<Path> files =
        list.files().stream()
            .sorted(Comparator.comparing(ScanSet::byValue))
            .map(list.root()::resolve)
            .filter(file -> !others.contains(FileList.place(file)))
            .toList();
    if (files.isEmpty()) {
      throw Values.refusal(
          option.name(),
          typed,
          (plain.isDirectory() ? "it is a folder with no .mdf scan" : "no scan matches it")
              + "; give a file, or a pattern such as folder/*.csv");
    }
    return files;
  }

  /** A name in which 9 sorts before 10, and 8.57 before 8.6. */
  private static String byValue(Path file) {
    return NUMBER
        .matcher(file.toString().toLowerCase(Locale.ROOT))
        .replaceAll(
            number ->
                String.format(
                    Locale.ROOT,
                    "%0" + 2 * DIGITS + "." + DIGITS + "f",
                    new BigDecimal(number.group())));
  }
}
