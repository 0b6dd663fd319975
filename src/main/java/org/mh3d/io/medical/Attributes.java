package org.mh3d.io.medical;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumberType.Kind;

/** The known attributes of a DICOM file, or of an item of one of its sequences. */
final class Attributes {
  final Map<Tag, byte[]> values = new EnumMap<>(Tag.class);
  final Map<Tag, List<Attributes>> sequences = new EnumMap<>(Tag.class);
  private final Map<Tag, double[]> parsed = new EnumMap<>(Tag.class);
  private final ByteOrder order;

  Attributes(ByteOrder order) {
    this.order = order;
  }

  private byte[] bytes(Tag tag) {
    return values.getOrDefault(tag, new byte[0]);
  }

  /** Empty if it is absent. */
  String text(Tag tag) {
    return new String(bytes(tag), StandardCharsets.UTF_8).trim();
  }

  /**
   * None if it is absent or holds no numbers. Dates and times are numbers that keep their order.
   */
  double[] numbers(Tag tag) {
    return parsed.computeIfAbsent(tag, this::parse);
  }

  private double[] parse(Tag tag) {
    return switch (tag.type) {
      case "US" -> new NumberType(Kind.UNSIGNED, Short.BYTES, order).decode(bytes(tag));
      case "UL" -> new NumberType(Kind.UNSIGNED, Integer.BYTES, order).decode(bytes(tag));
      case "FD" -> new NumberType(Kind.FLOAT, Double.BYTES, order).decode(bytes(tag));
      case "DA" -> decimals(text(tag).replaceAll("[.-]", ""));
      case "TM" -> decimals(padded(text(tag).replace(":", ""), "HHMMSS"));
      case "DT" -> decimals(padded(text(tag).replaceFirst("[+-].*", ""), "YYYYMMDDHHMMSS"));
      // Some programs write the decimal comma of their country.
      default -> decimals(text(tag).replace(',', '.'));
    };
  }

  /** A time may leave out its seconds or minutes. */
  private static String padded(String time, String form) {
    return time.isEmpty() ? "" : time + "0".repeat(Math.max(0, form.length() - time.length()));
  }

  private static double[] decimals(String text) {
    try {
      return text.isEmpty()
          ? new double[0]
          : Arrays.stream(text.split("\\\\")).mapToDouble(Double::parseDouble).toArray();
    } catch (NumberFormatException e) {
      return new double[0];
    }
  }

  double number(Tag tag, double otherwise) {
    double[] numbers = numbers(tag);
    return numbers.length == 0 ? otherwise : numbers[0];
  }

  boolean has(Tag tag) {
    return numbers(tag).length > 0;
  }

  /** Whether an attribute that lists others names this one. */
  boolean pointsTo(Tag pointer, Tag other) {
    ByteBuffer codes = ByteBuffer.wrap(bytes(pointer)).order(order);
    boolean found = false;
    while (codes.remaining() >= Integer.BYTES) {
      found |= (codes.getChar() << Short.SIZE | codes.getChar()) == other.code;
    }
    return found;
  }

  List<Attributes> items(Tag tag) {
    return sequences.getOrDefault(tag, List.of());
  }

  /** The planes that a file holds. */
  int frames() {
    return (int) Math.max(1, number(Tag.FRAMES, 1));
  }
}
