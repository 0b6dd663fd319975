package org.mh3d.command.support;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mh3d.command.option.Values;

/** The images that an option of a figure names, their titles, and the grid that these suggest. */
public final class FigureNames {
  private static final Pattern NUMBER = Pattern.compile("\\d+");
  private static final String ENDING = "(?i)(-iron)?(\\.(nii\\.gz|[a-z]{3,4}))?$";

  private FigureNames() {}

  /** An image, a list with commas, a folder or a pattern. In those, day 7 comes before day 14. */
  public static List<String> of(String option, String typed, Door door) {
    if (door.isOpen(typed)) {
      return List.of(typed);
    }
    List<String> names = new ArrayList<>();
    for (String name : pieces(option, typed, door)) {
      Map<String, String> found = door.isOpen(name) ? Map.of() : ImageList.of(option, name);
      if (found.isEmpty() && FileList.isPattern(name) && !new File(name).exists()) {
        throw Values.refusal(option, name, "it matches no image; check the pattern");
      }
      names.addAll(
          found.isEmpty()
              ? List.of(name)
              : found.values().stream().sorted(Comparator.comparing(FigureNames::padded)).toList());
    }
    return names;
  }

  /** A list with commas, of files or of open images' titles. */
  public static List<String> pieces(String option, String typed, Door door) {
    List<String> pieces = List.of(typed.strip().split("\\s*,\\s*", -1));
    if (door.isOpen(typed)) {
      return List.of(typed);
    }
    return pieces.stream().anyMatch(piece -> door.isOpen(piece) || FileList.isPattern(piece))
        ? pieces
        : Values.paths(option, typed).stream().map(Path::toString).toList();
  }

  private static String padded(String name) {
    return NUMBER
        .matcher(name)
        .replaceAll(digits -> "0".repeat(Math.max(0, 12 - digits.group().length())) + "$0");
  }

  /** The files' names, with as many of their folders as tell them apart. One alone needs none. */
  public static List<String> titles(List<String> names) {
    if (names.size() == 1) {
      return List.of("");
    }
    List<List<String>> parts =
        names.stream()
            .map(name -> List.of(name.replaceFirst(ENDING, "").split("[/\\\\]")))
            .toList();
    for (int depth = 1; ; depth++) {
      List<String> titles = new ArrayList<>();
      for (List<String> own : parts) {
        titles.add(String.join(" ", own.subList(Math.max(0, own.size() - depth), own.size())));
      }
      if (Set.copyOf(titles).size() == Set.copyOf(parts).size() || depth > 3) {
        return titles;
      }
    }
  }

  /** How many titles in a row differ only in their last number, if that is so for all; else 0. */
  public static int series(List<String> titles) {
    List<String> stems =
        titles.stream().map(title -> title.replaceFirst("\\d+(\\.\\d+)?(?=\\D*$)", "")).toList();
    int length = (int) stems.stream().takeWhile(stems.get(0)::equals).count();
    boolean even =
        length > 1
            && length < stems.size()
            && Set.copyOf(stems).size() * length == stems.size()
            && IntStream.range(0, stems.size())
                .allMatch(i -> stems.get(i).equals(stems.get(i - i % length)));
    return even ? length : 0;
  }
}
