package org.mh3d.io.raw;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.NumberType;

/**
 * The header of a NumPy .npy file, of version 1 to 3.
 *
 * @param shape as NumPy shows it
 * @param columnMajor whether the first axis runs fastest in the file
 * @param length where the numbers begin
 */
record NpyHeader(NumberType type, long[] shape, boolean columnMajor, long length) {
  static final String SIGNATURE = "\u0093NUMPY";
  private static final int VERSION_AT = 6;
  private static final int LENGTH_AT = 8;
  private static final Pattern TYPE = Pattern.compile("'descr'\\s*:\\s*'([<>|])([iuf])([1248])'");
  private static final Pattern ORDER = Pattern.compile("'fortran_order'\\s*:\\s*(True|False)");
  private static final Pattern SHAPE =
      Pattern.compile(
          "'shape'\\s*:\\s*\\(((?:\\s*\\d{1,18}L?\\s*,){0,32}(?:\\s*\\d{1,18}L?)?)\\s*\\)");

  static NpyHeader parse(String name, byte[] head) {
    BadInputException damaged =
        new BadInputException(
            name + " is truncated or damaged: its NumPy header cannot be read. Save it again.");
    if (head.length < LENGTH_AT + Integer.BYTES) {
      throw damaged;
    }
    ByteBuffer bytes = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
    boolean first = head[VERSION_AT] == 1;
    int start = LENGTH_AT + (first ? Short.BYTES : Integer.BYTES);
    int length = first ? Short.toUnsignedInt(bytes.getShort(LENGTH_AT)) : bytes.getInt(LENGTH_AT);
    if (length < 0 || length > head.length - start) {
      throw damaged;
    }
    String text = new String(head, start, length, StandardCharsets.ISO_8859_1);
    Matcher order = ORDER.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    if (!order.find() || !shape.find()) {
      throw damaged;
    }
    long[] lengths =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .mapToLong(digits -> Long.parseLong(digits.group()))
            .toArray();
    return new NpyHeader(
        type(name, text), lengths, order.group(1).equals("True"), (long) start + length);
  }

  private static NumberType type(String name, String text) {
    Matcher found = TYPE.matcher(text);
    if (found.find()) {
      NumberType.Kind kind =
          switch (found.group(2)) {
            case "i" -> NumberType.Kind.SIGNED;
            case "u" -> NumberType.Kind.UNSIGNED;
            default -> NumberType.Kind.FLOAT;
          };
      NumberType type =
          new NumberType(
              kind,
              Integer.parseInt(found.group(3)),
              found.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      if (type.isSupported()) {
        return type;
      }
    }
    throw new BadInputException(
        name + " holds no plain real numbers. Save the samples as integers, float32 or float64.");
  }
}
