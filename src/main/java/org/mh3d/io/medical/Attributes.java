package org.mh3d.io.medical;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The known attributes of a DICOM file, or of an item of one of its sequences. */
final class Attributes {
  final Map<Tag, byte[]> values = new EnumMap<>(Tag.class);
  final Map<Tag, List<Attributes>> sequences = new EnumMap<>(Tag.class);
  private final ByteOrder order;

  Attributes(ByteOrder order) {
    this.order = order;
  }

  /** Empty if it is absent. */
  String text(Tag tag) {
    return new String(values.getOrDefault(tag, new byte[0]), StandardCharsets.UTF_8).trim();
  }

  /** None if it is absent or holds no numbers. */
  double[] numbers(Tag tag) {
    byte[] bytes = values.getOrDefault(tag, new byte[0]);
    if (tag.type.equals("US")) {
      return bytes.length < 2
          ? new double[0]
          : new double[] {ByteBuffer.wrap(bytes).order(order).getChar()};
    }
    try {
      // Some programs write the decimal comma of their country.
      return Arrays.stream(text(tag).replace(',', '.').split("\\\\"))
          .mapToDouble(Double::parseDouble)
          .toArray();
    } catch (NumberFormatException e) {
      return new double[0];
    }
  }

  double number(Tag tag, double otherwise) {
    double[] numbers = numbers(tag);
    return numbers.length == 0 ? otherwise : numbers[0];
  }

  List<Attributes> items(Tag tag) {
    return sequences.getOrDefault(tag, List.of());
  }
}
