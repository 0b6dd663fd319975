package org.mh3d.io.medical;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumberType.Kind;

/** Reads ITK's MetaImage: an .mha, or an .mhd with its data file. Its axes are LPS. */
final class MetaImageReader {
  private static final int OPENING_BYTES = 1 << 10;
  private static final String DATA_FILE = "ElementDataFile";
  private static final Pattern FIELD = Pattern.compile("(\\w+)\\s*[=:](.*)", Pattern.DOTALL);
  private static final Pattern DIMENSIONS = Pattern.compile("(?m)^\\s*NDims\\s*=\\s*\\d");

  private final Path path;
  private final TextHeader header;
  private final double[] sizes;
  private final List<String> warnings = new ArrayList<>();

  private MetaImageReader(Path path) {
    this.path = path;
    header = new TextHeader(path, FIELD, line -> line.startsWith(DATA_FILE));
    sizes = header.sizes("DimSize", "NDims");
  }

  static boolean isMetaImage(Path path) {
    return DIMENSIONS.matcher(TextHeader.opening(path, OPENING_BYTES).split("\0", 2)[0]).find();
  }

  static MedicalImage read(Path path) {
    try {
      return new MetaImageReader(path).image();
    } catch (IOException e) {
      throw Voxels.failure(path, e);
    }
  }

  private boolean isTrue(String... names) {
    return header.word(names).matches("t.*|1");
  }

  private MedicalImage image() throws IOException {
    if (header.number("ElementNumberOfChannels", 1) != 1) {
      throw header.refusal("holds colours or vectors; give one with grey values");
    } else if (!header.text("BinaryData").isEmpty() && !isTrue("BinaryData")) {
      throw header.refusal("holds its voxels as text. Save it as binary");
    } else if (header.text(DATA_FILE).isEmpty()) {
      throw header.wrong(DATA_FILE);
    }
    Affine toRas =
        MedicalImage.requireVolume(path.toString(), Coordinates.LPS.toRas().after(toLps()));
    boolean local = header.word(DATA_FILE).equals("local");
    boolean packed = isTrue("CompressedData");
    Path data = header.dataFile(local ? "" : header.text(DATA_FILE));
    Voxels voxels = new Voxels(data, packed, type(), sizes[0], sizes[1], size(2), size(3));
    long skipped = (long) header.number("HeaderSize", 0);
    long start =
        skipped < 0 && !packed
            ? Files.size(data) - voxels.bytes()
            : skipped > 0 ? skipped : local ? header.length() : 0;
    try (InputStream in = Voxels.open(data, start, packed)) {
      List<Planes> frames = voxels.read(in, value -> value);
      return new MedicalImage(
          frames, toRas, Coordinates.LPS, "", World.NONE, voxels.largeLabels(), warnings);
    }
  }

  private double size(int axis) {
    return axis < sizes.length ? sizes[axis] : 1;
  }

  /** So many numbers under any of a field's names, or none. */
  private double[] numbers(int count, String... names) {
    double[] numbers = header.numbers(names);
    if (numbers.length != 0 && numbers.length != count) {
      throw header.wrong(names[0]);
    }
    return numbers;
  }

  private Affine toLps() {
    int axes = sizes.length;
    double mm = header.mmPer(header.word("DistanceUnits"));
    double[] spacing = numbers(axes, "ElementSpacing", "ElementSize");
    double[] matrix = numbers(axes * axes, "TransformMatrix", "Orientation", "Rotation");
    double[] offset = numbers(axes, "Offset", "Position", "Origin");
    if (spacing.length == 0) {
      warnings.add(TextHeader.NO_SIZE);
    }
    List<Vec3> steps = new ArrayList<>();
    for (int axis = 0; axis < Math.min(3, axes); axis++) {
      int own = axis;
      // The matrix lists one axis's direction after the other.
      Vec3 direction =
          matrix.length == 0
              ? Vec3.of(along -> along.index() == own ? 1 : 0)
              : TextHeader.vector(matrix, axis * axes, axes);
      steps.add(direction.times(spacing.length == 0 ? 1 : mm * spacing[axis]));
    }
    Vec3 origin = TextHeader.vector(offset, 0, offset.length).times(mm);
    return axes == 2
        ? TextHeader.ofPlane(steps.get(0), steps.get(1), origin)
        : new Affine(steps.get(0), steps.get(1), steps.get(2), origin);
  }

  private NumberType type() {
    String name = header.word("ElementType").replaceFirst("^met_", "");
    int bytes =
        switch (name.replaceFirst("^u", "")) {
          case "char" -> Byte.BYTES;
          case "short" -> Short.BYTES;
          case "int", "long", "float" -> Integer.BYTES;
          case "long_long", "double" -> Long.BYTES;
          default -> throw header.wrong("ElementType");
        };
    return new NumberType(
        name.matches("float|double")
            ? Kind.FLOAT
            : name.startsWith("u") ? Kind.UNSIGNED : Kind.SIGNED,
        bytes,
        isTrue("BinaryDataByteOrderMSB", "ElementByteOrderMSB")
            ? ByteOrder.BIG_ENDIAN
            : ByteOrder.LITTLE_ENDIAN);
  }
}
