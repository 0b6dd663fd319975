package org.mh3d.command.support;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Values;

/**
 * The files that a folder or a pattern names, in the same order on every machine.
 *
 * @param root the folder above the first wildcard
 * @param files relative to that
 */
public record FileList(Path root, List<Path> files) {
  /**
   * In a pattern, * and ? match within a name, and ** any folders; every other letter is itself.
   *
   * @param inFolder the pattern that a bare folder stands for
   */
  public static FileList of(String option, String typed, String inFolder) {
    int wildcard =
        IntStream.range(0, typed.length())
            .filter(i -> "*?".indexOf(typed.charAt(i)) >= 0)
            .findFirst()
            .orElse(-1);
    if (wildcard < 0) {
      Path path = Values.path(option, typed);
      if (Files.isRegularFile(path)) {
        return new FileList(
            path.resolveSibling(""), List.of(Objects.requireNonNull(path.getFileName())));
      }
      return matching(option, typed, path, inFolder);
    }
    String plain = typed.replace(File.separatorChar, '/');
    int split = plain.lastIndexOf('/', wildcard) + 1;
    return matching(
        option, typed, Values.path(option, plain.substring(0, split)), plain.substring(split));
  }

  public static boolean isPattern(String typed) {
    return typed.contains("*") || typed.contains("?");
  }

  private static FileList matching(String option, String typed, Path root, String pattern) {
    if (!Files.isDirectory(root)) {
      throw Values.refusal(option, typed, "the folder " + root + " was not found; check its name");
    }
    Pattern names =
        Pattern.compile(
            Pattern.compile("\\*\\*/?|.", Pattern.DOTALL)
                .matcher(pattern)
                .results()
                .map(
                    part ->
                        switch (part.group()) {
                          case "**/" -> "(?:.*/)?";
                          case "**" -> ".*";
                          case "*" -> "[^/]*";
                          case "?" -> "[^/]";
                          default -> Pattern.quote(part.group());
                        })
                .collect(Collectors.joining()),
            Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
    int depth =
        pattern.contains("**")
            ? Integer.MAX_VALUE
            : 1 + (int) pattern.chars().filter(letter -> letter == '/').count();
    try (Stream<Path> files = Files.walk(root, depth, FileVisitOption.FOLLOW_LINKS)) {
      // Hidden files are the system's, or outputs that are still being written.
      return new FileList(
          root,
          files
              .filter(file -> !Files.isDirectory(file))
              .map(root::relativize)
              .filter(
                  file -> names.matcher(text(file)).matches() && !("/" + text(file)).contains("/."))
              .sorted(Comparator.comparing(FileList::text))
              .toList());
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(
          "The folder "
              + root
              + " cannot be listed ("
              + e.getMessage()
              + "). Check its permissions and links.",
          e);
    }
  }

  private static String text(Path file) {
    return file.toString().replace(File.separatorChar, '/');
  }

  /** One name for a file, however it was reached. */
  public static Path place(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException e) {
      return file.toAbsolutePath().normalize();
    }
  }
}
