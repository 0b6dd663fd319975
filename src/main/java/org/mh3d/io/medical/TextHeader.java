package org.mh3d.io.medical;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.io.Signatures;
import org.mh3d.io.Texts;

/** The lines of named values with which NRRD and MetaImage begin. */
final class TextHeader {
  static final String NO_SIZE = "gives no voxel size, so 1 mm is taken. Save it with its geometry.";

  private static final int LARGEST_BYTES = 1 << 22;
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|(?i:nan)");

  private final Path path;
  private final Map<String, String> values = new HashMap<>();
  private int length;

  /**
   * @param field a line, with a name and a value as its groups
   * @param isLast tells the header's last line
   */
  TextHeader(Path path, Pattern field, Predicate<String> isLast) {
    this.path = path;
    byte[] head = Signatures.head(path, LARGEST_BYTES);
    boolean more = true;
    while (more && length < head.length) {
      int end = length;
      while (end < head.length && head[end] != '\n') {
        end++;
      }
      String line = Texts.of(Arrays.copyOfRange(head, length, end)).strip();
      length = Math.min(end + 1, head.length);
      Matcher parts = field.matcher(line);
      if (parts.matches()) {
        values.put(key(parts.group(1)), parts.group(2).strip());
      }
      more = !isLast.test(line);
    }
    if (length == LARGEST_BYTES) {
      throw refusal("is damaged: its header has no end within 4 MB. Copy it again");
    }
  }

  /** A file's first letters, by which its format is known. */
  static String opening(Path path, int bytes) {
    return path.toFile().length() == 0
        ? ""
        : new String(Signatures.head(path, bytes), StandardCharsets.UTF_8).replace("\ufeff", "");
  }

  private static String key(String name) {
    return name.replace(" ", "").toLowerCase(Locale.ROOT);
  }

  /** The value under the first of these names that has one; else empty. */
  String text(String... names) {
    return Arrays.stream(names)
        .map(name -> values.getOrDefault(key(name), ""))
        .filter(value -> !value.isEmpty())
        .findFirst()
        .orElse("");
  }

  String word(String... names) {
    return text(names).toLowerCase(Locale.ROOT);
  }

  double[] numbers(String... names) {
    return numbersIn(text(names), names[0]);
  }

  /** The numbers between blanks, or those of a vector in brackets. */
  double[] numbersIn(String text, String name) {
    String[] words = text.split(text.startsWith("(") ? "[\\s,()]+" : "\\s+");
    return Arrays.stream(words)
        .filter(word -> !word.isEmpty())
        .mapToDouble(
            word -> {
              if (!NUMBER.matcher(word).matches()) {
                throw wrong(name);
              }
              return word.equalsIgnoreCase("nan") ? Double.NaN : Double.parseDouble(word);
            })
        .toArray();
  }

  double number(String name, double otherwise) {
    double[] numbers = numbers(name);
    return numbers.length == 0 ? otherwise : numbers[0];
  }

  /** The sizes of two to four axes, whose count the header states too. */
  double[] sizes(String name, String countName) {
    double[] sizes = numbers(name);
    if (sizes.length != number(countName, -1)
        || !Arrays.stream(sizes).allMatch(size -> size >= 1 && size == Math.rint(size))) {
      throw wrong(name);
    }
    if (sizes.length < 2 || sizes.length > 4) {
      throw refusal("has " + sizes.length + " axes; give an image of x, y, z and time");
    }
    return sizes;
  }

  double mmPer(String unit) {
    return switch (unit) {
      case "", "?", "mm", "millimeter", "millimeters" -> 1;
      case "um", "µm", "μm", "micron", "microns", "micrometer", "micrometers" -> 1e-3;
      case "cm" -> 10;
      case "m" -> 1e3;
      default -> throw refusal("gives its lengths in an unknown unit. Save it in mm");
    };
  }

  /** The file that holds the voxels; this one if no other is named. */
  Path dataFile(String name) {
    if (name.isEmpty()) {
      return path;
    }
    if (name.matches("LIST( .*)?|.*%\\d*d.*")) {
      throw refusal("spreads its voxels over several files. Save it as one");
    }
    try {
      Path named = path.resolveSibling(name.replace('\\', '/'));
      // A header that was moved along with its data may still name their old folder.
      Path beside = path.resolveSibling(String.valueOf(named.getFileName()));
      if (Files.isRegularFile(named) || Files.isRegularFile(beside)) {
        return Files.isRegularFile(named) ? named : beside;
      }
      throw refusal("has its voxels in " + named + ", which was not found. Copy that too");
    } catch (InvalidPathException e) {
      throw wrong("data file");
    }
  }

  /** Where voxels in the same file begin. */
  int length() {
    return length;
  }

  /** The first three of some numbers from a place on; a plane's third is 0. */
  static Vec3 vector(double[] numbers, int from, int count) {
    return Vec3.of(axis -> axis.index() < count ? numbers[from + axis.index()] : 0);
  }

  /** A single plane is taken to be 1 mm thick. */
  static Affine ofPlane(Vec3 x, Vec3 y, Vec3 origin) {
    return new Affine(x, y, x.cross(y).times(1 / x.cross(y).length()), origin);
  }

  BadInputException wrong(String name) {
    return refusal("is damaged: the header's \"" + name + "\" is missing or wrong. Save it again");
  }

  BadInputException refusal(String reason) {
    return new BadInputException(path + " " + reason + ".");
  }
}
