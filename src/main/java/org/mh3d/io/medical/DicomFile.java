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
import java.util.function.Consumer;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.io.InputFiles;
import org.mh3d.io.Signatures;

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

  private static final int FIRST_GROUP = 0x0008_0000;
  private static final int ITEM = 0xfffe_e000;
  private static final int ITEM_END = 0xfffe_e00d;
  private static final int SEQUENCE_END = 0xfffe_e0dd;
  private static final long UNDEFINED = 0xffff_ffffL;
  private static final int DEEPEST = 32;
  private static final int LARGEST_VALUE = 1 << 26;

  /** A tag and a representation, or a tag and a length. */
  private static final int ELEMENT_START = 8;

  private final Path path;
  private String syntax = "";
  private Attributes attributes = new Attributes(ByteOrder.LITTLE_ENDIAN);
  private InputStream in;
  private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
  private long position;
  private @Nullable Tag pixels;
  private long pixelBytes;
  private boolean damaged;

  /** Takes something from an open file. */
  interface Reading<T> {
    T from(DicomFile file) throws IOException;
  }

  private DicomFile(Path path) throws IOException {
    this.path = path;
    in = new BufferedInputStream(Files.newInputStream(path));
  }

  /** By its signature; or, since old files have none, by a first attribute that fits. */
  static boolean isDicom(Path path) {
    if (path.toFile().length() <= PREAMBLE) {
      return false;
    }
    byte[] head = Signatures.head(path, PREAMBLE + MAGIC.length());
    ByteBuffer first = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
    int code = first.getChar(0) << Short.SIZE | first.getChar(2);
    boolean early =
        (code >= Tag.META_LENGTH.code && code <= Tag.TRANSFER_SYNTAX.code)
            || (code >= FIRST_GROUP && code <= Tag.SOP_CLASS.code);
    return signatureEnd(head) > 0
        || (early && (hasType(head) || (first.getInt(4) > 0 && first.getInt(4) < PREAMBLE)));
  }

  private static int signatureEnd(byte[] head) {
    String text = new String(head, StandardCharsets.ISO_8859_1);
    if (text.startsWith(MAGIC, PREAMBLE)) {
      return PREAMBLE + MAGIC.length();
    }
    return text.startsWith(MAGIC + "\2\0") ? MAGIC.length() : 0;
  }

  private static boolean hasType(byte[] element) {
    return element.length >= ELEMENT_START
        && new String(element, 4, 2, StandardCharsets.ISO_8859_1).matches("[A-Z]{2}");
  }

  /** Reads a file up to its pixels, and hands it over. */
  static <T> T read(Path path, Reading<T> reading) {
    try (DicomFile file = new DicomFile(path)) {
      file.readAttributes();
      return reading.from(file);
    } catch (EOFException e) {
      throw truncated(path);
    } catch (IOException e) {
      throw InputFiles.unreadable(path.toString(), e);
    }
  }

  /** Hands over also a file that is damaged, with the attributes before the damage. */
  static void readDamaged(Path path, Consumer<DicomFile> reading) {
    try (DicomFile file = new DicomFile(path)) {
      try {
        file.readAttributes();
      } catch (IOException e) {
        file.damaged = true;
      }
      reading.accept(file);
    } catch (IOException e) {
      throw InputFiles.unreadable(path.toString(), e);
    }
  }

  static BadInputException truncated(Path path) {
    return new BadInputException(path + " is truncated or damaged. Copy it again.");
  }

  private void readAttributes() throws IOException {
    in.skipNBytes(signatureEnd(peek(PREAMBLE + MAGIC.length())));
    Attributes meta = attributes;
    while (nextGroup() == 2) {
      element(meta, hasType(peek(ELEMENT_START)), 0);
    }
    syntax = meta.text(Tag.TRANSFER_SYNTAX);
    order = syntax.equals(BIG_ENDIAN) ? ByteOrder.BIG_ENDIAN : order;
    if (syntax.equals(DEFLATED)) {
      in = new BufferedInputStream(new InflaterInputStream(in, new Inflater(true)));
    }
    attributes = new Attributes(order);
    // Files name the wrong syntax, or none, often enough that the first attribute decides.
    boolean explicit = hasType(peek(ELEMENT_START));
    while (pixels == null && nextGroup() >= 0) {
      element(attributes, explicit, 0);
    }
  }

  Path path() {
    return path;
  }

  Attributes attributes() {
    return attributes;
  }

  String syntax() {
    return syntax;
  }

  ByteOrder order() {
    return order;
  }

  /** MH3D's record; empty if another program wrote the file. */
  String record() {
    return attributes.text(Tag.PRIVATE_CREATOR).equals(DicomWriter.CREATOR)
        ? attributes.text(Tag.RECORD) + "\n"
        : "";
  }

  /** A directory or a report has no pixels. */
  boolean isImage() {
    return pixels != null;
  }

  boolean isDamaged() {
    return damaged;
  }

  boolean hasWholePixels() {
    return pixels == Tag.PIXELS;
  }

  boolean isEncapsulated() {
    return pixelBytes == UNDEFINED;
  }

  long pixelBytes() {
    return pixelBytes;
  }

  private byte[] peek(int count) throws IOException {
    in.mark(count);
    byte[] bytes = in.readNBytes(count);
    in.reset();
    return bytes;
  }

  /** −1 at the file's end. */
  private int nextGroup() throws IOException {
    byte[] bytes = peek(2);
    return bytes.length < 2 ? -1 : ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getChar();
  }

  private ByteBuffer take(long count) throws IOException {
    byte[] bytes = in.readNBytes((int) Math.min(count, Integer.MAX_VALUE));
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
    if (tag != null && tag != Tag.PIXELS && length <= LARGEST_VALUE) {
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

  /** The next bytes of pixels that are not compressed. */
  byte[] bytes(long count) throws IOException {
    return take(count).array();
  }

  /** The pieces of compressed pixels, without the table of offsets before them. */
  List<byte[]> fragments() throws IOException {
    List<byte[]> items = new ArrayList<>();
    while (nextGroup() >= 0 && code() == ITEM) {
      items.add(bytes(longLength()));
    }
    return items.subList(Math.min(1, items.size()), items.size());
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
