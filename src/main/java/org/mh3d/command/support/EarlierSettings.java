package org.mh3d.command.support;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.mh3d.command.option.Argument;
import org.mh3d.command.option.MacroString;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Options;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.workflow.Titles;

/** Repeats the options that an earlier result was made with. */
public final class EarlierSettings {
  /** Options that stand for one another: naming one replaces the earlier choice among them. */
  private static final List<List<String>> ALTERNATIVES =
      List.of(
          List.of("scan", "portraits"),
          List.of("calibration", "core_diameter", "calibration_ug", "calibration_error"),
          List.of("calibration", "core_diameter", "region"),
          List.of("calibration", "core_diameter", "flip"));

  /** Recorded paths are absolute, so a comma within a name is told from one between two. */
  private static final Pattern BEFORE_ROOT = Pattern.compile(",(?=[/\\\\]|[A-Za-z]:)");

  private EarlierSettings() {}

  /** Gives the command each earlier option that it has no value for, and returns the warnings. */
  public static List<String> repeat(Path result, Mh3dCommand command) {
    ImageRecord record = ImageFiles.record(result);
    String given =
        record
            .get(Mh3dCommand.GIVEN_KEY)
            .orElseThrow(
                () ->
                    Values.refusal(
                        "settings",
                        result.toString(),
                        "it holds no MH3D record; give an image that MH3D saved"));
    Options options = command.options();
    List<String> warnings = new ArrayList<>();
    List<Argument> repeated = new ArrayList<>();
    for (Argument earlier : MacroString.parse(given, name -> "&" + name)) {
      Optional<Option> option =
          options.find(earlier.name()).filter(known -> !known.has(Style.SAVE));
      if (option.isEmpty() && !ALTERNATIVES.get(0).contains(earlier.name())) {
        warnings.add(
            result
                + " was made with "
                + earlier.name()
                + "="
                + earlier.value()
                + ", which "
                + command.name()
                + " does not take.");
      } else if (option.isPresent() && !isReplaced(earlier.name(), options)) {
        Optional<String> hash =
            record.get(earlier.name() + "_sha256").filter(known -> option.get().isInputFile());
        repeated.add(
            hash.isEmpty() ? earlier : located(earlier, result, hash.get(), command, warnings));
      }
    }
    options.apply(repeated);
    return warnings;
  }

  private static boolean isReplaced(String name, Options options) {
    return options.isNamed(name)
        || ALTERNATIVES.stream()
            .filter(group -> group.contains(name))
            .anyMatch(group -> options.isNamed(group.get(0)) || options.isNamed(group.get(1)));
  }

  /** A list has a hash for each of its files. */
  private static Argument located(
      Argument input, Path result, String sha256, Mh3dCommand command, List<String> warnings) {
    String recorded = Objects.requireNonNullElse(input.value(), "");
    List<String> hashes = List.of(sha256.split(",", -1));
    List<String> names = List.of(BEFORE_ROOT.split(recorded, hashes.size()));
    if (names.size() != hashes.size()) {
      return input;
    }
    List<String> found = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      Optional<Path> file = hereOrBeside(names.get(i), result);
      if (file.isPresent() && !command.fingerprints().sha256(file.get()).equals(hashes.get(i))) {
        warnings.add(file.get() + " has changed since " + result + " was made from it.");
      }
      found.add(file.map(Path::toString).orElse(names.get(i)));
    }
    return new Argument(input.name(), Values.joined(found));
  }

  /** An input that has moved with its result is looked for beside it. */
  private static Optional<Path> hereOrBeside(String recorded, Path result) {
    return FileChecks.existingFile(recorded)
        .or(
            () ->
                FileChecks.existingFile(
                        result.toAbsolutePath().resolveSibling(".")
                            + "/"
                            + Titles.fileName(recorded))
                    .map(Path::normalize));
  }
}
