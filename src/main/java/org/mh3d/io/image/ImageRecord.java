package org.mh3d.io.image;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.mh3d.base.BadInputException;
import org.mh3d.io.Version;

/** How an image was made: ordered {@code key = value} lines, kept in the image's Info. */
public final class ImageRecord {
  /** The record of an image that came from elsewhere. */
  public static final ImageRecord NONE = new ImageRecord(Map.of(), false);

  private static final int FORMAT_VERSION = 1;
  private static final String FORMAT_KEY = "mh3d_format";
  private static final String SEPARATOR = " = ";

  private final Map<String, String> entries;
  private final boolean throughScifio;

  private ImageRecord(Map<String, String> entries, boolean throughScifio) {
    this.entries = entries;
    this.throughScifio = throughScifio;
  }

  /** Starts a record with the versions and what the image holds, such as "iron" or "portraits". */
  public static ImageRecord of(String content) {
    return NONE.with(FORMAT_KEY, Integer.toString(FORMAT_VERSION))
        .with("mh3d_version", Version.current())
        .with("content", content);
  }

  /** The record in an image's Info; {@link #NONE} if there is none. Other lines are skipped. */
  public static ImageRecord parse(String info, String imageName) {
    Map<String, String> entries = new LinkedHashMap<>();
    for (String line : info.lines().toList()) {
      int split = (line + " ").indexOf(SEPARATOR);
      if (split > 0) {
        String value = line.substring(Math.min(line.length(), split + SEPARATOR.length()));
        String key = line.substring(0, split).strip();
        // SCIFIO leaves bytes of the TIFF tag's header before the first key.
        entries.putIfAbsent(key.endsWith(FORMAT_KEY) ? FORMAT_KEY : key, unescape(value));
      }
    }
    String format = entries.get(FORMAT_KEY);
    if (format == null) {
      return NONE;
    }
    if (!format.strip().equals(Integer.toString(FORMAT_VERSION))) {
      throw new BadInputException(
          imageName
              + " has a record of format "
              + format
              + ", and this MH3D reads format "
              + FORMAT_VERSION
              + ". Update MH3D.");
    }
    // It also puts a space before each value.
    boolean throughScifio = format.startsWith(" ");
    if (throughScifio) {
      entries.replaceAll((key, value) -> value.startsWith(" ") ? value.substring(1) : value);
    }
    return new ImageRecord(entries, throughScifio);
  }

  /** Whether SCIFIO read the image, and so dropped its origin and the labels of its planes. */
  boolean cameThroughScifio() {
    return throughScifio;
  }

  /** A copy with one more line, or with this key's line replaced. */
  public ImageRecord with(String key, String value) {
    return with(Map.of(key, value));
  }

  /** A copy with a number that reads back exactly. */
  public ImageRecord with(String key, double value) {
    return with(key, exact(value));
  }

  public ImageRecord with(Map<String, String> more) {
    Map<String, String> all = new LinkedHashMap<>(entries);
    all.putAll(more);
    return new ImageRecord(all, false);
  }

  /** A number with all its digits, and a whole one with no decimal point. */
  public static String exact(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  /** A list of such numbers. */
  public static String exact(DoubleStream values) {
    return values.mapToObj(ImageRecord::exact).collect(Collectors.joining(","));
  }

  public Optional<String> get(String key) {
    return Optional.ofNullable(entries.get(key));
  }

  /** A key's number, or its list of them; none if it is missing or holds anything else. */
  public double[] numbers(String key) {
    double[] numbers =
        Arrays.stream(entries.getOrDefault(key, "").split(",", -1))
            .mapToDouble(word -> ij.util.Tools.parseDouble(word.strip()))
            .toArray();
    return Arrays.stream(numbers).allMatch(Double::isFinite) ? numbers : new double[0];
  }

  /** Whether the sum of the image's values is iron. */
  public boolean holdsAmounts() {
    return holds("iron") || holds("phantom");
  }

  /** Whether this is the record of such content. */
  public boolean holds(String content) {
    return content.equals(entries.get("content"));
  }

  public Map<String, String> entries() {
    return Collections.unmodifiableMap(entries);
  }

  /**
   * The lines. A line break in a value is written %0A or %0D, so that no value can forge a line.
   */
  public String text() {
    StringBuilder text = new StringBuilder();
    for (Map.Entry<String, String> entry : entries.entrySet()) {
      text.append(entry.getKey()).append(SEPARATOR).append(escape(entry.getValue())).append('\n');
    }
    return text.toString();
  }

  private static String escape(String value) {
    return value
        .replace("%25", "%2525")
        .replace("%0", "%250")
        .replace("\n", "%0A")
        .replace("\r", "%0D");
  }

  private static String unescape(String value) {
    return value.replace("%0A", "\n").replace("%0D", "\r").replace("%25", "%");
  }
}
