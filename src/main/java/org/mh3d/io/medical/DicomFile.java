package org.mh3d.io.medical;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.io.Signatures;
import org.mh3d.io.array.NumberType;

/**
 * One DICOM file, read up to its pixels. ImageJ's reader lets attributes within sequences replace
 * the image's own, and knows neither a frame's position nor its scale.
 */
final class DicomFile implements AutoCloseable {
  static final int PREAMBLE = 128;
  static final String MAGIC = "DICM";
  static final String IMPLICIT = "1.2.840.10008.1.2";
  static final String EXPLICIT = IMPLICIT + ".1";
  private static final String DEFLATED = EXPLICIT + ".99";
  private static final String BIG_ENDIAN = IMPLICIT + ".2";

  private static final int ITEM = 0xfffe_e000;
  private static final int ITEM_END = 0xfffe_e00d;
  private static final int SEQUENCE_END = 0xfffe_e0dd;
  private static final long UNDEFINED = 0xffff_ffffL;
  private static final int DEEPEST = 32;
  private static final int LARGEST_VALUE = 1 << 26;

  private final Path path;
  private final String syntax;
  private final Attributes attributes;
  private InputStream in;
  private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
  private long position;
  private @Nullable Tag pixels;
  private long pixelBytes;

  private DicomFile(Path path, InputStream file) throws IOException {
    this.path = path;
    in = file;
    in.skipNBytes(PREAMBLE + MAGIC.length());
    Attributes meta = new Attributes(order);
    while (nextGroup() == 2) {
      element(meta, true, 0);
    }
    syntax = meta.text(Tag.TRANSFER_SYNTAX);
    order = syntax.equals(BIG_ENDIAN) ? ByteOrder.BIG_ENDIAN : order;
    if (syntax.equals(DEFLATED)) {
      in = new BufferedInputStream(new InflaterInputStream(in, new Inflater(true)));
    }
    attributes = new Attributes(order);
    boolean explicit = !syntax.equals(IMPLICIT) && !syntax.isEmpty();
    while (pixels == null && nextGroup() >= 0) {
      element(attributes, explicit, 0);
    }
  }

  static boolean isDicom(Path path) {
    return path.toFile().length() > PREAMBLE
        && new String(Signatures.head(path, PREAMBLE + MAGIC.length()), StandardCharsets.ISO_8859_1)
            .startsWith(MAGIC, PREAMBLE);
  }

  static DicomFile open(Path path) throws IOException {
    InputStream file = new BufferedInputStream(Files.newInputStream(path));
    try {
      return new DicomFile(path, file);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  Attributes attributes() {
    return attributes;
  }

  /** A directory or a report has no pixels. */
  boolean isImage() {
    return pixels != null;
  }

  /** −1 at the file's end. */
  private int nextGroup() throws IOException {
    in.mark(2);
    int low = in.read();
    int high = in.read();
    in.reset();
    return high < 0 ? -1 : high << Byte.SIZE | low;
  }

  private ByteBuffer take(long count) throws IOException {
    byte[] bytes = in.readNBytes((int) count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    position += count;
    return ByteBuffer.wrap(bytes).order(order);
  }

  private int code() throws IOException {
    ByteBuffer bytes = take(Integer.BYTES);
    return bytes.getChar() << Short.SIZE | bytes.getChar();
  }

  private long longLength() throws IOException {
    return Integer.toUnsignedLong(take(Integer.BYTES).getInt());
  }

  /** Reads one attribute, or else the end of an item and says false. */
  private boolean element(Attributes into, boolean explicit, int depth) throws IOException {
    int code = code();
    if (code == ITEM_END) {
      longLength();
      return false;
    }
    Tag tag = Tag.of(code);
    String type = explicit ? new String(take(2).array(), StandardCharsets.ISO_8859_1) : "UN";
    if (explicit && Tag.isLong(type)) {
      take(2);
    }
    long length = Tag.isLong(type) ? longLength() : take(2).getChar();
    if (tag != null && code >= Tag.FLOAT_PIXELS.code && depth == 0) {
      pixels = tag;
      pixelBytes = length;
    } else if (length == UNDEFINED || (tag != null && tag.type.equals("SQ"))) {
      // An icon's compressed pixels are items too, but hold no attributes.
      List<Attributes> items =
          items(length, explicit && !type.equals("UN"), tag == Tag.PIXELS, depth + 1);
      if (tag != null) {
        into.sequences.put(tag, items);
      }
    } else {
      value(into, tag, length);
    }
    return true;
  }

  private void value(Attributes into, @Nullable Tag tag, long length) throws IOException {
    if (tag != null && length <= LARGEST_VALUE) {
      into.values.put(tag, take(length).array());
    } else {
      in.skipNBytes(length);
      position += length;
    }
  }

  private List<Attributes> items(long length, boolean explicit, boolean opaque, int depth)
      throws IOException {
    List<Attributes> items = new ArrayList<>();
    long end = length == UNDEFINED ? Long.MAX_VALUE : position + length;
    while (position < end) {
      int code = code();
      long size = longLength();
      if (code == SEQUENCE_END) {
        break;
      }
      if (code != ITEM || depth > DEEPEST) {
        throw new IOException("a sequence in it is damaged");
      }
      Attributes item = new Attributes(order);
      long itemEnd = size == UNDEFINED ? Long.MAX_VALUE : position + size;
      if (opaque) {
        value(item, null, size);
      }
      boolean more = true;
      while (more && position < itemEnd) {
        more = element(item, explicit, depth);
      }
      items.add(item);
    }
    return items;
  }

  /** Refuses, by name, pixels that cannot be read. */
  void requireReadable() {
    if (!List.of("", IMPLICIT, EXPLICIT, DEFLATED, BIG_ENDIAN).contains(syntax)
        || pixelBytes == UNDEFINED) {
      throw refusal(
          "is compressed as "
              + compression()
              + " ("
              + syntax
              + "), which cannot be read here. Export it uncompressed, or as NIfTI");
    }
    if (attributes.number(Tag.SAMPLES_PER_PIXEL, 1) != 1
        || attributes.text(Tag.PHOTOMETRIC).contains("COLOR")) {
      throw refusal("is a colour image; give one with grey values");
    }
    if (attributes.text(Tag.IMAGE_TYPE).contains("MOSAIC")
        || !attributes.items(Tag.MODALITY_TABLE).isEmpty()) {
      throw refusal("is a mosaic, or scales its values by a table. Export it as NIfTI");
    }
    int bits = (int) attributes.number(Tag.BITS_ALLOCATED, 0);
    if (bits % Byte.SIZE != 0 || !type().isSupported()) {
      throw refusal("has pixels of " + bits + " bit(s), as a segmentation has. Export it as NIfTI");
    }
    if (pixelBytes < planeBytes() * attributes.number(Tag.FRAMES, 1) || planeBytes() == 0) {
      throw refusal("is damaged: it has too few pixels. Export it again");
    }
  }

  private String compression() {
    String kind = syntax.startsWith(IMPLICIT) ? syntax.substring(IMPLICIT.length()) : "";
    if (kind.equals(".5")) {
      return "RLE";
    } else if (kind.matches("\\.4\\.8[01]")) {
      return "JPEG-LS";
    } else if (kind.matches("\\.4\\.(9[0-3]|20[1-3])")) {
      return "JPEG 2000";
    }
    return kind.matches("\\.4\\.[5-7]\\d") ? "JPEG" : "an unknown kind";
  }

  private BadInputException refusal(String reason) {
    return new BadInputException(path + " " + reason + ".");
  }

  private NumberType type() {
    NumberType.Kind whole =
        attributes.number(Tag.SIGNED, 0) == 0 ? NumberType.Kind.UNSIGNED : NumberType.Kind.SIGNED;
    return new NumberType(
        pixels == Tag.PIXELS ? whole : NumberType.Kind.FLOAT,
        (int) attributes.number(Tag.BITS_ALLOCATED, 0) / Byte.SIZE,
        order);
  }

  private double planeBytes() {
    return attributes.number(Tag.ROWS, 0) * attributes.number(Tag.COLUMNS, 0) * type().bytes();
  }

  /** The next frame's values. */
  float[] nextPlane(double slope, double intercept) throws IOException {
    NumberType type = type();
    double[] stored = type.decode(take((long) planeBytes()).array());
    // The bits above those stored may hold anything.
    int spare = Long.SIZE - (int) attributes.number(Tag.BITS_STORED, Byte.SIZE * type.bytes());
    float[] plane = new float[stored.length];
    for (int i = 0; i < plane.length; i++) {
      long raised = (long) stored[i] << spare;
      double value =
          switch (type.kind()) {
            case FLOAT -> stored[i];
            case SIGNED -> (double) (raised >> spare);
            case UNSIGNED -> (double) (raised >>> spare);
          };
      plane[i] = (float) (slope * value + intercept);
    }
    return plane;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
