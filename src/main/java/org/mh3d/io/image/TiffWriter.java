package org.mh3d.io.image;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.GridAxis;

/**
 * Writes ImageJ's form of TIFF. ImageJ's own encoder starts the whole of {@code ij.IJ} and AWT,
 * which a short process cannot afford, and rounds the pixel size to six decimals.
 */
public final class TiffWriter {
  private static final int BYTE = 1;
  private static final int ASCII = 2;
  private static final int SHORT = 3;
  private static final int LONG = 4;
  private static final int RATIONAL = 5;
  private static final int HEADER_BYTES = 8;
  private static final long LARGEST_FILE = 0xffff_ffffL;

  /** A directory entry. The value is the number itself, or the offset of a longer one. */
  private record Entry(int tag, int type, int count, long value) {}

  private final Hyperstack image;
  private final List<Hyperstack.Plane> planes;
  private final int planeBytes;

  /** The longer values, which follow the header. */
  private final ByteArrayOutputStream values = new ByteArrayOutputStream();

  private TiffWriter(Hyperstack image) {
    this.image = image;
    planes = image.planes();
    planeBytes = Math.multiplyExact(Float.BYTES, planes.get(0).pixels().length);
  }

  /** Writes header, metadata, pixels and directories, in that order. */
  public static void write(Hyperstack image, Path file) throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      new TiffWriter(image).writeTo(out);
    }
  }

  private void writeTo(DataOutputStream out) throws IOException {
    List<Entry> everyPlane = resolution();
    List<Entry> firstPlane = new ArrayList<>(everyPlane);
    firstPlane.addAll(imageJEntries());
    long pixelsAt = HEADER_BYTES + (long) values.size();
    long directoryAt = pixelsAt + (long) planeBytes * planes.size();
    if (directoryAt + 256L * planes.size() > LARGEST_FILE) {
      throw new BadInputException(
          image.title()
              + " is too large for a TIFF, whose limit is 4 GB. Raise pixel_size or voxel_depth, or take fewer frames.");
    }
    out.writeInt(0x4d4d002a);
    out.writeInt((int) directoryAt);
    values.writeTo(out);
    ByteBuffer pixels = ByteBuffer.allocate(planeBytes);
    for (Hyperstack.Plane plane : planes) {
      pixels.asFloatBuffer().put(plane.pixels());
      out.write(pixels.array());
    }
    for (int index = 0; index < planes.size(); index++) {
      byte[] directory =
          directory(index == 0 ? firstPlane : everyPlane, pixelsAt + (long) index * planeBytes);
      directoryAt += directory.length + Integer.BYTES;
      out.write(directory);
      out.writeInt(index + 1 < planes.size() ? (int) directoryAt : 0);
    }
  }

  /** A directory that lacks only the offset of the next one. */
  private byte[] directory(List<Entry> more, long pixelsAt) {
    List<Entry> entries = new ArrayList<>(more);
    entries.add(new Entry(256, LONG, 1, image.columns().size()));
    entries.add(new Entry(257, LONG, 1, image.rows().size()));
    entries.add(new Entry(258, SHORT, 1, Float.SIZE));
    entries.add(new Entry(259, SHORT, 1, 1)); // no compression
    entries.add(new Entry(262, SHORT, 1, 1)); // black is zero
    entries.add(new Entry(273, LONG, 1, pixelsAt));
    entries.add(new Entry(277, SHORT, 1, 1)); // one sample a pixel
    entries.add(new Entry(278, LONG, 1, image.rows().size())); // one strip
    entries.add(new Entry(279, LONG, 1, planeBytes));
    entries.add(new Entry(339, SHORT, 1, 3)); // floating point
    entries.sort(Comparator.comparingInt(Entry::tag));
    ByteBuffer bytes = ByteBuffer.allocate(2 + 12 * entries.size());
    bytes.putShort((short) entries.size());
    for (Entry entry : entries) {
      boolean leftAligned = entry.type() == SHORT && entry.count() == 1;
      bytes.putShort((short) entry.tag()).putShort((short) entry.type()).putInt(entry.count());
      bytes.putInt((int) (leftAligned ? entry.value() << Short.SIZE : entry.value()));
    }
    return bytes.array();
  }

  private List<Entry> resolution() {
    return List.of(
        stored(282, RATIONAL, 1, pixelsPerMm(image.columns())),
        stored(283, RATIONAL, 1, pixelsPerMm(image.rows())),
        new Entry(296, SHORT, 1, 1)); // the unit is in the description
  }

  private static byte[] pixelsPerMm(GridAxis axis) {
    double pixels = Math.pow(10, 9 - Math.max(0, Math.ceil(Math.log10(axis.stepMm()))));
    ByteBuffer ratio = ByteBuffer.allocate(8);
    ratio.putInt((int) pixels).putInt((int) Math.round(pixels * axis.stepMm()));
    return ratio.array();
  }

  private List<Entry> imageJEntries() {
    byte[] description = description().getBytes(StandardCharsets.US_ASCII);
    byte[] table = image.look().colourTable();
    ByteBuffer colourMap = ByteBuffer.allocate(2 * table.length);
    for (byte level : table) {
      colourMap.put(level).put(level);
    }
    List<byte[]> blocks = metadata();
    ByteBuffer sizes = ByteBuffer.allocate(Integer.BYTES * blocks.size());
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (byte[] block : blocks) {
      sizes.putInt(block.length);
      joined.writeBytes(block);
    }
    return List.of(
        stored(270, ASCII, description.length, description),
        stored(320, SHORT, table.length, colourMap.array()),
        stored(50838, LONG, blocks.size(), sizes.array()),
        stored(50839, BYTE, joined.size(), joined.toByteArray()));
  }

  private Entry stored(int tag, int type, int count, byte[] bytes) {
    Entry entry = new Entry(tag, type, count, HEADER_BYTES + (long) values.size());
    values.writeBytes(bytes);
    values.writeBytes(new byte[bytes.length % 2]);
    return entry;
  }

  private String description() {
    double peak = image.top(0);
    String mode = image.look() == Look.TRACERS ? "composite" : "color";
    return "ImageJ=1.54p\nimages="
        + planes.size()
        + "\nchannels="
        + image.channels()
        + "\nslices="
        + image.slices().size()
        + "\nframes="
        + image.frames()
        + (image.layers().size() > 1 ? "\nhyperstack=true" : "")
        + (image.channels() > 1 ? "\nmode=" + mode : "")
        + "\nunit=mm\nvunit="
        + ascii(image.unit())
        + "\nspacing="
        + image.slices().stepMm()
        + "\nloop=false\nmin="
        + image.look().low(peak)
        + "\nmax="
        + peak
        + "\nxorigin="
        + image.columns().indexOf(0)
        + "\nyorigin="
        + image.rows().indexOf(0)
        + "\nzorigin="
        + image.slices().indexOf(0)
        + "\n\0";
  }

  /** The description is read as a Java properties file. */
  private static String ascii(String text) {
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (letter >= ' ' && letter <= '~' && letter != '\\') {
        escaped.append(letter);
      } else {
        escaped.append("\\u").append(java.util.HexFormat.of().toHexDigits(letter));
      }
    }
    return escaped.toString();
  }

  /** ImageJ's private tag: a header that counts the blocks of each kind, then the blocks. */
  private List<byte[]> metadata() {
    Map<String, List<byte[]>> kinds = new LinkedHashMap<>();
    kinds.put("info", List.of(image.fullRecord().text().getBytes(StandardCharsets.UTF_16BE)));
    if (!planes.get(0).label().isEmpty()) {
      kinds.put(
          "labl",
          planes.stream().map(plane -> plane.label().getBytes(StandardCharsets.UTF_16BE)).toList());
    }
    if (image.channels() > 1) {
      ByteBuffer ranges = ByteBuffer.allocate(2 * Double.BYTES * image.channels());
      for (int channel = 0; channel < image.channels(); channel++) {
        double peak = image.top(channel);
        ranges.putDouble(image.look().low(peak)).putDouble(peak);
      }
      kinds.put("rang", List.of(ranges.array()));
      kinds.put(
          "luts",
          IntStream.range(0, image.channels()).mapToObj(image.look()::colourTable).toList());
    }
    ByteBuffer header = ByteBuffer.allocate(4 + 8 * kinds.size());
    header.put("IJIJ".getBytes(StandardCharsets.US_ASCII));
    List<byte[]> blocks = new ArrayList<>(List.of(header.array()));
    for (Map.Entry<String, List<byte[]>> kind : kinds.entrySet()) {
      header.put(kind.getKey().getBytes(StandardCharsets.US_ASCII)).putInt(kind.getValue().size());
      blocks.addAll(kind.getValue());
    }
    return blocks;
  }
}
