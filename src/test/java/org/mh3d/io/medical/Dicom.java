package org.mh3d.io.medical;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A DICOM file or item that a test puts together. Its planes have 3 x 2 pixels of 0.5 mm. */
final class Dicom {
  static final int PIXELS = 6;
  private static final int ITEM = 0xfffe_e000;

  private final Map<Tag, Object[]> values = new EnumMap<>(Tag.class);
  private List<byte[]> fragments = List.of();

  /** Each plane holds one level. */
  static Dicom image(int... levels) {
    return new Dicom()
        .with(Tag.TRANSFER_SYNTAX, DicomFile.EXPLICIT)
        .with(Tag.SOP_CLASS, "1.2.840.10008.5.1.4.1.1.2")
        .with(Tag.STUDY, "2.25.1")
        .with(Tag.SERIES, "2.25.2")
        .with(Tag.FRAME_OF_REFERENCE, "2.25.3")
        .with(Tag.FRAMES, levels.length)
        .with(Tag.COLUMNS, 3)
        .with(Tag.ROWS, 2)
        .with(Tag.BITS_ALLOCATED, 16)
        .with(Tag.PIXEL_SPACING, 0.5, 0.5)
        .with(Tag.ORIENTATION, 1, 0, 0, 0, 1, 0)
        .with(
            Tag.PIXELS,
            IntStream.range(0, PIXELS * levels.length).mapToObj(i -> levels[i / PIXELS]).toArray());
  }

  /** Slice k of a series with steps of 2 mm, which holds 10 + k. */
  static Dicom slice(int k) {
    return image(10 + k).with(Tag.INSTANCE_NUMBER, k + 1).with(Tag.POSITION, 0, 0, 2 * k);
  }

  /** A frame's functional groups. */
  static Dicom frame(int slice, int time) {
    return new Dicom()
        .with(Tag.FRAME_CONTENT, new Dicom().with(Tag.TEMPORAL_INDEX, time))
        .with(Tag.PLANE_POSITION, new Dicom().with(Tag.POSITION, 0, 0, 2 * slice));
  }

  /** With no entries, the attribute is left out. */
  Dicom with(Tag tag, Object... entries) {
    values.put(tag, entries);
    values.values().removeIf(given -> given.length == 0);
    return this;
  }

  Dicom compressed(String syntax, byte[]... pieces) {
    fragments = List.of(pieces);
    return with(Tag.TRANSFER_SYNTAX, DicomFile.IMPLICIT + syntax).with(Tag.PIXELS);
  }

  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static byte[] start(int code, String type, int length) {
    ByteBuffer bytes = buffer(12).putShort((short) (code >> 16)).putShort((short) code);
    bytes.put(type.getBytes(StandardCharsets.US_ASCII));
    if (type.isEmpty()) {
      bytes.putInt(length);
    } else if (Tag.isLong(type)) {
      bytes.putShort((short) 0).putInt(length);
    } else {
      bytes.putShort((short) length);
    }
    return Arrays.copyOf(bytes.array(), bytes.position());
  }

  private static byte[] value(Tag tag, Object[] entries, boolean explicit) {
    ByteBuffer bytes = buffer(1 << 16);
    for (Object entry : entries) {
      switch (tag.type) {
        case "US", "OW" -> bytes.putShort(((Number) entry).shortValue());
        case "UL" -> bytes.putInt(((Number) entry).intValue());
        case "FD" -> bytes.putDouble(((Number) entry).doubleValue());
        case "SQ" -> {
          byte[] item = ((Dicom) entry).attributes(explicit);
          bytes.put(start(ITEM, "", item.length)).put(item);
        }
        default -> {
          String text =
              Arrays.stream(entries).map(String::valueOf).collect(Collectors.joining("\\"));
          return (text + " ".repeat(text.length() % 2)).getBytes(StandardCharsets.ISO_8859_1);
        }
      }
    }
    return Arrays.copyOf(bytes.array(), bytes.position());
  }

  /** As old programs save it, with no preamble. */
  byte[] attributes(boolean explicit) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    values.forEach(
        (tag, entries) -> {
          byte[] value = value(tag, entries, explicit);
          out.writeBytes(start(tag.code, explicit ? tag.type : "", value.length));
          out.writeBytes(value);
        });
    if (!fragments.isEmpty()) {
      out.writeBytes(start(Tag.PIXELS.code, "OB", -1));
      out.writeBytes(start(ITEM, "", 0));
      for (byte[] fragment : fragments) {
        out.writeBytes(start(ITEM, "", fragment.length));
        out.writeBytes(fragment);
      }
      out.writeBytes(start(0xfffe_e0dd, "", 0));
    }
    return out.toByteArray();
  }

  Path save(Path file) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(("\0".repeat(128) + "DICM").getBytes(StandardCharsets.US_ASCII));
    out.writeBytes(attributes(true));
    return Files.write(file, out.toByteArray());
  }
}
