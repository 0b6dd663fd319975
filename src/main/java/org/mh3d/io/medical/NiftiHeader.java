package org.mh3d.io.medical;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumberType.Kind;

/**
 * The header of NIfTI-1 or NIfTI-2, which have the same fields in other places and widths; or that
 * of Analyze 7.5, which is NIfTI-1's without signature, forms and units.
 */
record NiftiHeader(ByteBuffer bytes) {
  static final int MOST_AXES = 7;

  /** The code of an extension that is plain text. */
  static final int COMMENT = 6;

  private static final int FIRST_BYTES = 348;
  private static final int SECOND_BYTES = 540;
  private static final int FLOAT32 = 16;
  private static final int MILLIMETRES = 2;
  private static final int SCANNER_WORLD = 1;
  private static final int DESCRIPTION_AT = 148;
  private static final int ANALYZE_UNIT_AT = 56;

  /** As in nifti1_io.c, a quaternion with less left for its scalar is half a turn. */
  private static final double LEAST_SCALAR_SQUARED = 1e-7;

  /** Where a field begins in each version. */
  private enum Field {
    MAGIC(344, 4),
    DIM(40, 16),
    DATATYPE(70, 12),
    PIXDIM(76, 104),
    VOX_OFFSET(108, 168),
    SCALE(112, 176),
    UNITS(123, 500),
    FORM_CODES(252, 344),
    QUATERNION(256, 352),
    SROW(280, 400);

    final int first;
    final int second;

    Field(int first, int second) {
      this.first = first;
      this.second = second;
    }
  }

  /** Empty if the stream begins with something else. */
  static Optional<NiftiHeader> read(DataInputStream in) throws IOException {
    int start = in.readInt();
    boolean big = start == FIRST_BYTES || start == SECOND_BYTES;
    int size = big ? start : Integer.reverseBytes(start);
    if (size != FIRST_BYTES && size != SECOND_BYTES) {
      return Optional.empty();
    }
    byte[] all = new byte[size];
    in.readFully(all, Integer.BYTES, size - Integer.BYTES);
    NiftiHeader header =
        new NiftiHeader(
            ByteBuffer.wrap(all).order(big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN));
    return header.isSecond() && header.isAnalyze() ? Optional.empty() : Optional.of(header);
  }

  /** NIfTI-1 for float32 voxels that follow so many bytes of extensions. */
  static NiftiHeader of(MedicalImage image, String description, int extensionBytes) {
    ByteBuffer bytes = ByteBuffer.allocate(FIRST_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    Shape shape = image.shape();
    int frames = image.frames().size();
    bytes.putInt(FIRST_BYTES).position(Field.DIM.first);
    for (int size :
        new int[] {frames > 1 ? 4 : 3, shape.nx(), shape.ny(), shape.nz(), frames, 1, 1, 1}) {
      bytes.putShort((short) size);
    }
    bytes.position(Field.DATATYPE.first).putShort((short) FLOAT32).putShort((short) Float.SIZE);
    boolean formless =
        image.world().formless()
            && image.toRas().isNear(Affine.scaling(diagonal(image.toRas()), Vec3.ZERO), 0);
    // ITK takes the axes of a file with no form for LPS. A crop of one needs a form for its origin.
    Affine map =
        image.world().formless() ? Coordinates.LPS.toRas().after(image.toRas()) : image.toRas();
    double handed = Math.signum(map.determinant());
    put(
        bytes,
        Field.PIXDIM,
        handed,
        map.x().length(),
        map.y().length(),
        map.z().length(),
        1,
        1,
        1,
        1);
    put(bytes, Field.VOX_OFFSET, FIRST_BYTES + extensionBytes, 1, 0);
    bytes.put(Field.UNITS.first, (byte) MILLIMETRES);
    bytes.put(DESCRIPTION_AT, description.getBytes(StandardCharsets.US_ASCII));
    // A quaternion cannot say that slices are sheared, as those of a tilted gantry are.
    boolean square = MedicalImage.isSquare(map);
    bytes
        .position(Field.FORM_CODES.first)
        .putShort((short) (square && !formless ? SCANNER_WORLD : 0))
        .putShort((short) (formless ? 0 : SCANNER_WORLD));
    if (square) {
      Rotation turn = new Rotation(unitColumns(map, handed), 1e-6);
      // The rows are the columns, so this is the inverse turn, which is how Commons Math counts.
      double sign = turn.getQ0() < 0 ? -1 : 1;
      Vec3 at = map.origin();
      put(
          bytes,
          Field.QUATERNION,
          sign * turn.getQ1(),
          sign * turn.getQ2(),
          sign * turn.getQ3(),
          at.x(),
          at.y(),
          at.z());
    }
    put(bytes, Field.SROW, map.rows());
    return new NiftiHeader(bytes.put(Field.MAGIC.first, "n+1".getBytes(StandardCharsets.US_ASCII)));
  }

  private static Vec3 diagonal(Affine map) {
    return Vec3.of(axis -> map.column(axis).length());
  }

  private static double[][] unitColumns(Affine map, double handed) {
    double[][] columns = new double[3][];
    for (Axis axis : Axis.ALL) {
      Vec3 unit = map.column(axis).times((axis == Axis.Z ? handed : 1) / map.column(axis).length());
      columns[axis.index()] = new double[] {unit.x(), unit.y(), unit.z()};
    }
    return columns;
  }

  private static void put(ByteBuffer bytes, Field field, double... values) {
    bytes.position(field.first);
    for (double value : values) {
      bytes.putFloat((float) value);
    }
  }

  ByteOrder order() {
    return bytes.order();
  }

  private boolean isSecond() {
    return bytes.capacity() == SECOND_BYTES;
  }

  private int at(Field field) {
    return isSecond() ? field.second : field.first;
  }

  private double real(Field field, int index) {
    return isSecond()
        ? bytes.getDouble(field.second + index * Double.BYTES)
        : bytes.getFloat(field.first + index * Float.BYTES);
  }

  private String magic() {
    return text(at(Field.MAGIC), 3);
  }

  private String text(int from, int length) {
    return StandardCharsets.ISO_8859_1.decode(bytes.slice(from, length)).toString();
  }

  boolean holdsVoxels() {
    return !isAnalyze() && magic().charAt(1) == '+';
  }

  boolean isAnalyze() {
    return !magic().matches("n[+i][12]");
  }

  /** A label map that took over our header has whole numbers, or another description. */
  boolean isOurs() {
    return magic().equals("n+1")
        && bytes.getShort(at(Field.DATATYPE)) == FLOAT32
        && voxelsAt() > FIRST_BYTES + Integer.BYTES
        && text(DESCRIPTION_AT, NiftiWriter.DESCRIPTION.length()).equals(NiftiWriter.DESCRIPTION);
  }

  /** Axes count from 1; axis 0 gives their number. */
  long size(int axis) {
    if (axis > 0 && axis > size(0)) {
      return 1;
    }
    long size =
        isSecond()
            ? bytes.getLong(Field.DIM.second + axis * Long.BYTES)
            : bytes.getShort(Field.DIM.first + axis * Short.BYTES);
    // Some programs count an axis that they do not use, and give it no size.
    return axis > 3 && size == 0 ? 1 : size;
  }

  Optional<NumberType> type() {
    return Optional.ofNullable(
        switch (bytes.getShort(at(Field.DATATYPE))) {
          case 2 -> new NumberType(Kind.UNSIGNED, 1, order());
          case 4 -> new NumberType(Kind.SIGNED, 2, order());
          case 8 -> new NumberType(Kind.SIGNED, 4, order());
          case FLOAT32 -> new NumberType(Kind.FLOAT, 4, order());
          case 64 -> new NumberType(Kind.FLOAT, 8, order());
          case 256 -> new NumberType(Kind.SIGNED, 1, order());
          case 512 -> new NumberType(Kind.UNSIGNED, 2, order());
          case 768 -> new NumberType(Kind.UNSIGNED, 4, order());
          case 1024 -> new NumberType(Kind.SIGNED, 8, order());
          case 1280 -> new NumberType(Kind.UNSIGNED, 8, order());
          default -> null;
        });
  }

  /** Counted from the start of the file that holds them. */
  long voxelsAt() {
    return isSecond() ? bytes.getLong(Field.VOX_OFFSET.second) : (long) real(Field.VOX_OFFSET, 0);
  }

  /** Programs write a slope of 0 or NaN for values that are not scaled. */
  private boolean isScaled() {
    return real(Field.SCALE, 0) != 0 && Double.isFinite(real(Field.SCALE, 0));
  }

  double slope() {
    return isScaled() ? real(Field.SCALE, 0) : 1;
  }

  double intercept() {
    return isScaled() && Double.isFinite(real(Field.SCALE, 1)) ? real(Field.SCALE, 1) : 0;
  }

  /** A length with no unit is taken to be in mm. */
  double mmPerUnit() {
    if (isAnalyze()) {
      return switch (text(ANALYZE_UNIT_AT, 2)) {
        case "um" -> 1e-3;
        case "cm" -> 10;
        default -> 1;
      };
    }
    int units = isSecond() ? bytes.getInt(Field.UNITS.second) : bytes.get(Field.UNITS.first);
    return switch (units & 7) {
      case 1 -> 1e3;
      case 3 -> 1e-3;
      default -> 1;
    };
  }

  /** A single plane may give no thickness. */
  Vec3 steps() {
    return Vec3.of(
        axis -> {
          double step = Math.abs(real(Field.PIXDIM, axis.index() + 1));
          return step == 0 && size(axis.index() + 1) == 1 ? 1 : step;
        });
  }

  private int formCode(int which) {
    return isSecond()
        ? bytes.getInt(Field.FORM_CODES.second + which * Integer.BYTES)
        : bytes.getShort(Field.FORM_CODES.first + which * Short.BYTES);
  }

  private boolean hasForm(int which) {
    return !isAnalyze() && formCode(which) > 0;
  }

  /** Whether the sform leads to the scanner's space, and not to an atlas or another image. */
  boolean isSformTheScanners() {
    return formCode(1) == SCANNER_WORLD;
  }

  Optional<Affine> sform() {
    double[] rows = new double[12];
    Arrays.setAll(rows, i -> real(Field.SROW, i));
    return hasForm(1) ? Optional.of(Affine.ofRows(rows)) : Optional.empty();
  }

  Optional<Affine> qform() {
    Vec3 stored = Vec3.of(axis -> real(Field.QUATERNION, axis.index()));
    boolean halfTurn = 1 - stored.dot(stored) < LEAST_SCALAR_SQUARED;
    Vec3 vector = halfTurn ? stored.times(1 / stored.length()) : stored;
    double scalar = halfTurn ? 0 : Math.sqrt(1 - vector.dot(vector));
    Vec3[] turned = new Vec3[3];
    for (Axis axis : Axis.ALL) {
      boolean mirrored = axis == Axis.Z && real(Field.PIXDIM, 0) < 0;
      Vec3 step = Affine.IDENTITY.column(axis).times(steps().get(axis) * (mirrored ? -1 : 1));
      Vec3 twice = vector.cross(step).times(2);
      turned[axis.index()] = step.plus(twice.times(scalar)).plus(vector.cross(twice));
    }
    Vec3 origin = Vec3.of(axis -> real(Field.QUATERNION, 3 + axis.index()));
    return hasForm(0)
        ? Optional.of(new Affine(turned[0], turned[1], turned[2], origin))
        : Optional.empty();
  }
}
