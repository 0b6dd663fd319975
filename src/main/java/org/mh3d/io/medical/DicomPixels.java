package org.mh3d.io.medical;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.NumberType;

/** The planes of one DICOM file, one after the other. */
final class DicomPixels {
  private static final String UNPACK = "Export it uncompressed, or unpack it with gdcmconv --raw";

  private final DicomFile file;
  private final Attributes attributes;
  private final NumberType type;
  private final Packing packing;
  private final int columns;
  private final int rows;
  private final List<byte[]> packed = new ArrayList<>();
  private int next;

  private enum Packing {
    NONE,
    RLE,
    JPEG
  }

  /** Refuses, by name, pixels that cannot be read. */
  DicomPixels(DicomFile file) {
    this.file = file;
    attributes = file.attributes();
    columns = (int) attributes.number(Tag.COLUMNS, 0);
    rows = (int) attributes.number(Tag.ROWS, 0);
    packing = packing();
    if (attributes.number(Tag.SAMPLES_PER_PIXEL, 1) != 1
        || attributes.text(Tag.PHOTOMETRIC).contains("COLOR")) {
      throw refusal("is a colour image; give one with grey values");
    }
    if (attributes.text(Tag.IMAGE_TYPE).contains("MOSAIC")
        || !attributes.items(Tag.MODALITY_TABLE).isEmpty()) {
      throw refusal("is a mosaic, or scales its values by a table. Export it as NIfTI");
    }
    if (attributes.has(Tag.ANGLE_VECTOR)) {
      throw refusal("holds a camera's views from several angles. Give their reconstruction");
    }
    int bits = (int) attributes.number(Tag.BITS_ALLOCATED, 0);
    NumberType.Kind whole =
        attributes.number(Tag.SIGNED, 0) == 0 ? NumberType.Kind.UNSIGNED : NumberType.Kind.SIGNED;
    type =
        new NumberType(
            file.hasWholePixels() ? whole : NumberType.Kind.FLOAT,
            bits / Byte.SIZE,
            packing == Packing.RLE ? ByteOrder.BIG_ENDIAN : file.order());
    if (bits % Byte.SIZE != 0 || !type.isSupported()) {
      throw refusal("has pixels of " + bits + " bit(s), as a segmentation has. Export it as NIfTI");
    }
    requireAllFrames();
  }

  private void requireAllFrames() {
    double bytes = (double) columns * rows * type.bytes() * attributes.frames();
    if (bytes == 0 || (packing == Packing.NONE && file.pixelBytes() < bytes)) {
      throw refusal("is damaged: it has too few pixels. Export it again");
    } else if (packing == Packing.NONE
        && !attributes.has(Tag.FRAMES)
        && file.pixelBytes() >= 2 * Math.max(2, bytes)) {
      throw refusal("holds several frames, and does not say how many. Export it again");
    }
  }

  private Packing packing() {
    String syntax = file.syntax();
    String kind =
        syntax.startsWith(DicomFile.IMPLICIT) ? syntax.substring(DicomFile.IMPLICIT.length()) : "?";
    if (!file.isEncapsulated() && (syntax.isEmpty() || !kind.equals("?"))) {
      return Packing.NONE;
    } else if (kind.equals(".5")) {
      return Packing.RLE;
    } else if (kind.matches("\\.4\\.(50|57|70)")) {
      return Packing.JPEG;
    }
    String name = "an unknown kind";
    if (kind.matches("\\.4\\.8[01]")) {
      name = "JPEG-LS";
    } else if (kind.matches("\\.4\\.(9[0-3]|20[1-3])")) {
      name = "JPEG 2000";
    } else if (kind.matches("\\.4\\.[56]\\d")) {
      name = "extended JPEG";
    }
    throw refusal(
        "is compressed as %s (%s), which cannot be read here. %s"
            .formatted(name, syntax.replaceAll("[^\\d.]", ""), UNPACK));
  }

  private BadInputException refusal(String reason) {
    return new BadInputException(file.path() + " " + reason + ".");
  }

  /** The next frame's values. */
  float[] nextPlane(double slope, double intercept) throws IOException {
    double[] stored =
        switch (packing) {
          case NONE -> type.decode(file.bytes((long) columns * rows * type.bytes()));
          case RLE -> type.decode(RunLengths.decode(nextPacked(), columns * rows, type.bytes()));
          case JPEG -> Jpeg.decode(nextPacked(), columns, rows);
        };
    int allocated = Byte.SIZE * type.bytes();
    int used = (int) attributes.number(Tag.BITS_STORED, 0);
    used = used < 1 || used > allocated ? allocated : used;
    int high = (int) attributes.number(Tag.HIGH_BIT, 0);
    high = high < used || high >= allocated || packing == Packing.JPEG ? used - 1 : high;
    float[] plane = new float[stored.length];
    for (int i = 0; i < plane.length; i++) {
      // The bits beside those stored may hold anything.
      long raised = (long) stored[i] << (Long.SIZE - 1 - high);
      double value =
          switch (type.kind()) {
            case FLOAT -> stored[i];
            case SIGNED -> (double) (raised >> (Long.SIZE - used));
            case UNSIGNED -> (double) (raised >>> (Long.SIZE - used));
          };
      plane[i] = (float) (slope * value + intercept);
    }
    return plane;
  }

  private byte[] nextPacked() throws IOException {
    if (next == 0) {
      gatherFrames();
    }
    return packed.get(next++);
  }

  /** A JPEG may be cut into several fragments. */
  private void gatherFrames() throws IOException {
    ByteArrayOutputStream frame = new ByteArrayOutputStream();
    for (byte[] fragment : file.fragments()) {
      boolean begins = attributes.frames() > 1 && (packing == Packing.RLE || Jpeg.begins(fragment));
      if (begins && frame.size() > 0) {
        packed.add(frame.toByteArray());
        frame.reset();
      }
      frame.writeBytes(fragment);
    }
    packed.add(frame.toByteArray());
    if (packed.size() != attributes.frames()) {
      throw refusal(
          "is damaged: it holds %s of its %s frames. Export it again"
              .formatted(packed.size(), attributes.frames()));
    }
  }
}
