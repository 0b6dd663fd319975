package org.mh3d.io.medical;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumberType.Kind;

/** Reads NRRD, with its header attached or apart, and the segments of 3D Slicer's .seg.nrrd. */
final class NrrdReader {
  private static final String MAGIC = "NRRD000";

  /** A field, or one of Slicer's keys. Other programs' keys may have a field's name. */
  private static final Pattern FIELD =
      Pattern.compile("(Segment\\d+_\\w+|[^#:][^:]*(?=:(?!=))):=?(.*)", Pattern.DOTALL);

  private static final Pattern DIRECTION = Pattern.compile("\\([^)]*\\)|none");
  private static final Pattern QUOTED = Pattern.compile("\"([^\"]*)\"");

  private final Path path;
  private final TextHeader header;
  private final double[] sizes;
  private final List<String> directions;
  private final List<String> warnings = new ArrayList<>();

  /** The axes of space, and that of the frames or layers; −1 if there is none. */
  private final int[] spatial;

  private final int listed;

  private NrrdReader(Path path) {
    this.path = path;
    header = new TextHeader(path, FIELD, String::isEmpty);
    sizes = header.sizes("sizes", "dimension");
    directions =
        DIRECTION
            .matcher(header.word("space directions"))
            .results()
            .map(MatchResult::group)
            .toList();
    if (!header.text("space directions").isEmpty() && directions.size() != sizes.length) {
      throw header.wrong("space directions");
    }
    List<String> kinds = List.of(header.word("kinds").split("\\s+"));
    if (header.word("kinds").matches(".*(color|complex|matrix).*")) {
      throw header.refusal("holds colours, complex numbers or tensors; give one with grey values");
    }
    spatial =
        IntStream.range(0, sizes.length)
            .filter(
                axis ->
                    directions.isEmpty()
                        ? axis >= kinds.size() || !kinds.get(axis).matches("list|time|.*vector")
                        : !directions.get(axis).equals("none"))
            .limit(3)
            .toArray();
    listed =
        spatial.length == sizes.length
            ? -1
            : spatial.length > 0 && spatial[0] == 1 ? 0 : spatial.length;
    if (spatial.length < Math.max(2, sizes.length - 1)
        || spatial[spatial.length - 1] - spatial[0] >= spatial.length) {
      throw header.refusal("has other axes than x, y, z and a first or last one of frames");
    }
  }

  static boolean isNrrd(Path path) {
    return TextHeader.opening(path, 2 * MAGIC.length()).startsWith(MAGIC);
  }

  static MedicalImage read(Path path) {
    try {
      return new NrrdReader(path).image();
    } catch (IOException e) {
      throw Voxels.failure(path, e);
    }
  }

  private MedicalImage image() throws IOException {
    String space = header.word("space").replaceFirst("-time$|(?<=^...)t$", "");
    boolean leftward = space.matches("las|left-anterior-superior");
    // ITK takes a space with any other name, or with none, for LPS.
    Coordinates coordinates =
        directions.isEmpty()
            ? Coordinates.OWN
            : leftward || space.matches("ras|right-anterior-superior")
                ? Coordinates.RAS
                : Coordinates.LPS;
    Affine flip =
        leftward && coordinates != Coordinates.OWN
            ? Affine.scaling(new Vec3(-1, 1, 1), Vec3.ZERO)
            : coordinates.toRas();
    Affine toRas =
        MedicalImage.requireVolume(
            path.toString(), flip.after(directions.isEmpty() ? unoriented() : oriented()));
    String encoding = header.word("encoding");
    if (!encoding.matches("raw|gz|gzip")) {
      throw header.refusal("is encoded neither as raw nor as gzip. Save it as one of those");
    }
    boolean packed = !encoding.equals("raw");
    Path data = header.dataFile(header.text("data file"));
    Voxels voxels =
        new Voxels(
            data,
            packed,
            type(),
            sizes[spatial[0]],
            sizes[spatial[1]],
            spatial.length > 2 ? sizes[spatial[2]] : 1,
            listed < 0 ? 1 : sizes[listed]);
    long skipped = (long) header.number("byte skip", 0);
    if (skipped < (packed ? 0 : -1)) {
      throw header.wrong("byte skip");
    }
    long start = skipped < 0 ? Files.size(data) - voxels.bytes() : afterSkippedLines(data);
    try (InputStream in = Voxels.open(data, start, packed)) {
      in.skipNBytes(skipped);
      List<Planes> frames =
          listed == 0 ? voxels.readInterleaved(in) : voxels.read(in, value -> value);
      return new MedicalImage(
          frames, toRas, coordinates, "", World.NONE, segments(voxels.largeLabels()), warnings);
    }
  }

  private long afterSkippedLines(Path data) throws IOException {
    long start = data.equals(path) ? header.length() : 0;
    try (InputStream in = Voxels.open(data, start, false)) {
      for (long left = (long) header.number("line skip", 0); left > 0; start++) {
        int letter = in.read();
        left -= letter < 0 ? left : letter == '\n' ? 1 : 0;
      }
    }
    return start;
  }

  private double mmPerUnit(String field, int axis) {
    List<String> units =
        QUOTED.matcher(header.word(field)).results().map(unit -> unit.group(1)).toList();
    return header.mmPer(axis < units.size() ? units.get(axis) : "");
  }

  private Vec3 vector(String text, String field) {
    double[] numbers = header.numbersIn(text, field);
    double axes =
        header.number("space dimension", header.word("space").matches(".*time|...t") ? 4 : 3);
    if (numbers.length > axes || (numbers.length > 0 && numbers.length < spatial.length)) {
      throw header.wrong(field);
    }
    Vec3 given = TextHeader.vector(numbers, 0, numbers.length);
    return Vec3.of(axis -> given.get(axis) * mmPerUnit("space units", axis.index()));
  }

  private Affine oriented() {
    List<Vec3> steps =
        IntStream.of(spatial)
            .mapToObj(axis -> vector(directions.get(axis), "space directions"))
            .toList();
    Vec3 origin = vector(header.text("space origin"), "space origin");
    return steps.size() == 2
        ? TextHeader.ofPlane(steps.get(0), steps.get(1), origin)
        : new Affine(steps.get(0), steps.get(1), steps.get(2), origin);
  }

  private Affine unoriented() {
    double[] spacings = header.numbers("spacings");
    if (spacings.length == 0) {
      warnings.add(TextHeader.NO_SIZE);
      return Affine.IDENTITY;
    } else if (spacings.length != sizes.length) {
      throw header.wrong("spacings");
    }
    return Affine.scaling(
        Vec3.of(
            axis ->
                axis.index() < spatial.length
                    ? spacings[spatial[axis.index()]] * mmPerUnit("units", spatial[axis.index()])
                    : 1),
        Vec3.ZERO);
  }

  private NumberType type() {
    String name = header.word("type");
    int bytes =
        switch (name.replaceAll("^(unsigned |signed |u)|_t$", "")) {
          case "char", "int8" -> Byte.BYTES;
          case "short", "short int", "int16" -> Short.BYTES;
          case "int", "int32", "float" -> Integer.BYTES;
          case "longlong", "long long", "long long int", "int64", "double" -> Long.BYTES;
          default -> throw header.wrong("type");
        };
    if (bytes > 1 && !header.word("endian").matches("big|little")) {
      throw header.wrong("endian");
    }
    return new NumberType(
        name.matches("float|double")
            ? Kind.FLOAT
            : name.startsWith("u") ? Kind.UNSIGNED : Kind.SIGNED,
        bytes,
        header.word("endian").equals("big") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  /** Before Slicer 4.11 each segment had a layer of its own, in which it was 1. */
  private List<Segment> segments(List<Segment> large) {
    List<Segment> segments = new ArrayList<>();
    for (int i = 0; !header.text("Segment" + i + "_Name", "Segment" + i + "_ID").isEmpty(); i++) {
      String prefix = "Segment" + i + "_";
      long number = (long) header.number(prefix + "LabelValue", 1);
      boolean shares = !header.text(prefix + "LabelValue").isEmpty();
      segments.add(
          new Segment(
              (int) header.number(prefix + "Layer", shares ? 0 : i),
              large.stream()
                  .filter(label -> label.number() == number)
                  .map(Segment::value)
                  .findFirst()
                  .orElse((float) number),
              number,
              header.text(prefix + "Name", prefix + "ID").replace("\\\\", "\\")));
    }
    segments.addAll(large);
    return segments;
  }
}
