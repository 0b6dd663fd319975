package org.mh3d.io.medical;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;

/**
 * Writes a DICOM series, a file for each slice and frame. DICOM has no class for MPI; that of PET
 * is the one that viewers read with a geometry, a scale and frames, and lay over a CT.
 */
public final class DicomWriter {
  static final String CREATOR = "MH3D";
  private static final String PET_IMAGE = "1.2.840.10008.5.1.4.1.1.128";
  private static final String IMPLEMENTATION = "2.25.143820986412057736412658320974113508217";
  private static final int MOST_IMAGES = 0xffff;

  /** It follows the series that the scanner numbered. */
  private static final String JOINED_SERIES = "1001";

  /** A decimal string has at most 16 letters. */
  private static final MathContext DIGITS = new MathContext(9);

  private final MedicalImage image;
  private final Affine toLps;
  private final boolean signed;
  private final double slope;
  private final Map<Tag, byte[]> values = new EnumMap<>(Tag.class);

  private DicomWriter(MedicalImage image, String description) {
    this.image = image;
    toLps = Coordinates.LPS.toRas().after(image.toRas());
    double peak = 0;
    boolean negative = false;
    for (Planes frame : image.frames()) {
      for (float[] plane : frame.data()) {
        for (float value : plane) {
          peak = Float.isFinite(value) ? Math.max(peak, Math.abs(value)) : peak;
          negative |= value < 0;
        }
      }
    }
    signed = negative;
    // One level is left for what rounding carries over.
    slope =
        peak == 0
            ? 1
            : Double.parseDouble(decimal(peak / ((signed ? Short.MAX_VALUE : 0xffff) - 1)));
    describeSeries(description);
    joinStudy();
    describePixels();
  }

  /** Whether a file has a name that this class gives. */
  public static boolean isOurs(Path file) {
    return String.valueOf(file.getFileName()).matches("mh3d-\\d{5}\\.dcm");
  }

  /**
   * Writes straight into the folder.
   *
   * @param description at most 64 letters of ASCII
   */
  public static void write(MedicalImage image, String description, Path folder, Progress progress)
      throws IOException {
    long count = (long) image.frames().size() * image.shape().nz();
    if (Math.max(count, Math.max(image.shape().nx(), image.shape().ny())) > MOST_IMAGES
        || !MedicalImage.isSquare(image.toRas().x(), image.toRas().y())) {
      throw new BadInputException(
          "A DICOM series holds at most 65535 images, with as many rows and columns, at right angles. Export this image as NIfTI.");
    }
    DicomWriter writer = new DicomWriter(image, description);
    for (int index = 0; index < count; index++) {
      progress.report("Writing DICOM", index / (double) count);
      writer.write(index, folder.resolve(String.format(Locale.ROOT, "mh3d-%05d.dcm", index + 1)));
    }
  }

  private void describeSeries(String description) {
    // These must be there, and may be empty.
    for (Tag unknown :
        List.of(
            Tag.ACQUISITION_DATE,
            Tag.ACQUISITION_TIME,
            Tag.ACCESSION_NUMBER,
            Tag.MANUFACTURER,
            Tag.REFERRING_PHYSICIAN,
            Tag.PATIENT_NAME,
            Tag.BIRTH_DATE,
            Tag.SEX,
            Tag.COLLIMATOR,
            Tag.FRAME_DURATION,
            Tag.LATERALITY,
            Tag.POSITION_REFERENCE,
            Tag.CORRECTIONS,
            Tag.RADIOPHARMACEUTICAL,
            Tag.PATIENT_ORIENTATION,
            Tag.GANTRY_RELATION)) {
      text(unknown, "");
    }
    LocalDateTime now = LocalDateTime.now(ZoneId.systemDefault());
    String date = now.format(DateTimeFormatter.BASIC_ISO_DATE);
    String time = now.format(DateTimeFormatter.ofPattern("HHmmss", Locale.ROOT));
    text(Tag.STUDY_DATE, date);
    text(Tag.SERIES_DATE, date);
    text(Tag.STUDY_TIME, time);
    text(Tag.SERIES_TIME, time);
    values.put(Tag.META_VERSION, new byte[] {0, 1});
    text(Tag.STORED_CLASS, PET_IMAGE);
    text(Tag.SOP_CLASS, PET_IMAGE);
    text(Tag.TRANSFER_SYNTAX, DicomFile.EXPLICIT);
    text(Tag.IMPLEMENTATION, IMPLEMENTATION);
    text(Tag.IMAGE_TYPE, "DERIVED\\PRIMARY");
    text(Tag.MODALITY, "PT");
    text(Tag.SERIES_DESCRIPTION, description);
    text(Tag.PRIVATE_CREATOR, CREATOR);
    text(Tag.RECORD, image.record());
    text(Tag.PATIENT_ID, CREATOR + "-" + date + "-" + time);
    text(Tag.STUDY, newUid());
    text(Tag.SERIES, newUid());
    text(Tag.STUDY_ID, "1");
    text(Tag.SERIES_NUMBER, "1");
    String frame = image.world().frameOfReference();
    text(Tag.FRAME_OF_REFERENCE, frame.matches("[0-9.]{1,64}") ? frame : newUid());
    text(Tag.SERIES_TYPE, image.frames().size() > 1 ? "DYNAMIC\\IMAGE" : "STATIC\\IMAGE");
    text(Tag.UNITS, "NONE");
    text(Tag.COUNTS_SOURCE, "EMISSION");
    text(Tag.DECAY_CORRECTION, "NONE");
    whole(Tag.SLICES, image.shape().nz());
    if (image.frames().size() > 1) {
      whole(Tag.TIME_SLICES, image.frames().size());
    }
  }

  /** Archives and viewers file a series under the patient and the study that it names. */
  private void joinStudy() {
    Map<Tag, byte[]> study = image.world().study().attributes();
    if (!study.isEmpty()) {
      Study.SHARED.stream().filter(values::containsKey).forEach(tag -> text(tag, ""));
      values.putAll(study);
      text(Tag.SERIES_NUMBER, JOINED_SERIES);
    }
  }

  private void describePixels() {
    Vec3 row = toLps.x().times(1 / toLps.x().length());
    Vec3 column = toLps.y().times(1 / toLps.y().length());
    decimals(Tag.ORIENTATION, row.x(), row.y(), row.z(), column.x(), column.y(), column.z());
    decimals(Tag.PIXEL_SPACING, toLps.y().length(), toLps.x().length());
    decimals(Tag.SLICE_THICKNESS, Math.abs(toLps.z().dot(row.cross(column))));
    decimals(Tag.SLOPE, slope);
    decimals(Tag.INTERCEPT, 0);
    text(Tag.PHOTOMETRIC, "MONOCHROME2");
    whole(Tag.SAMPLES_PER_PIXEL, 1);
    whole(Tag.ROWS, image.shape().ny());
    whole(Tag.COLUMNS, image.shape().nx());
    whole(Tag.BITS_ALLOCATED, Short.SIZE);
    whole(Tag.BITS_STORED, Short.SIZE);
    whole(Tag.HIGH_BIT, Short.SIZE - 1);
    whole(Tag.SIGNED, signed ? 1 : 0);
  }

  private void write(int index, Path file) throws IOException {
    int frame = index / image.shape().nz();
    int slice = index % image.shape().nz();
    String instance = newUid();
    text(Tag.STORED_INSTANCE, instance);
    text(Tag.SOP_INSTANCE, instance);
    text(Tag.INSTANCE_NUMBER, Integer.toString(index + 1));
    // This index counts along the slices' normal, whichever way they are stored.
    int rank = toLps.determinant() > 0 ? slice : image.shape().nz() - 1 - slice;
    whole(Tag.IMAGE_INDEX, index - slice + rank + 1);
    decimals(Tag.FRAME_TIME, frame);
    Vec3 corner = toLps.apply(new Vec3(0, 0, slice));
    decimals(Tag.POSITION, corner.x(), corner.y(), corner.z());
    values.put(Tag.PIXELS, levels(image.frames().get(frame).data()[slice]));
    ByteArrayOutputStream meta = new ByteArrayOutputStream();
    ByteArrayOutputStream rest = new ByteArrayOutputStream();
    values.forEach(
        (tag, value) ->
            (tag.code >> Short.SIZE == 2 ? meta : rest).writeBytes(element(tag, value)));
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(new byte[DicomFile.PREAMBLE]);
      out.write(DicomFile.MAGIC.getBytes(StandardCharsets.US_ASCII));
      out.write(element(Tag.META_LENGTH, buffer(Integer.BYTES).putInt(meta.size()).array()));
      meta.writeTo(out);
      rest.writeTo(out);
    }
  }

  /** What rounding takes from one voxel goes to the next that holds any, so that sums are kept. */
  private byte[] levels(float[] plane) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Short.BYTES * plane.length).order(ByteOrder.LITTLE_ENDIAN);
    double carried = 0;
    for (float value : plane) {
      long level = 0;
      if (value != 0 && Float.isFinite(value)) {
        level = Math.round(value / slope + carried);
        carried += value / slope - level;
      }
      bytes.putShort((short) (signed ? level : Math.max(0, level)));
    }
    return bytes.array();
  }

  private static byte[] element(Tag tag, byte[] value) {
    int length = value.length + value.length % 2;
    ByteBuffer bytes =
        ByteBuffer.allocate((Tag.isLong(tag.type) ? 12 : 8) + length)
            .order(ByteOrder.LITTLE_ENDIAN);
    bytes.putShort((short) (tag.code >> Short.SIZE)).putShort((short) tag.code);
    bytes.put(tag.type.getBytes(StandardCharsets.US_ASCII));
    if (Tag.isLong(tag.type)) {
      bytes.putShort((short) 0).putInt(length);
    } else {
      bytes.putShort((short) length);
    }
    bytes.put(value);
    if (bytes.hasRemaining() && !tag.type.equals("UI") && !tag.type.equals("OB")) {
      bytes.put((byte) ' ');
    }
    return bytes.array();
  }

  private static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private void text(Tag tag, String text) {
    values.put(tag, text.getBytes(StandardCharsets.UTF_8));
  }

  private void whole(Tag tag, int number) {
    values.put(tag, buffer(Short.BYTES).putShort((short) number).array());
  }

  private void decimals(Tag tag, double... numbers) {
    text(
        tag,
        Arrays.stream(numbers).mapToObj(DicomWriter::decimal).collect(Collectors.joining("\\")));
  }

  private static String decimal(double number) {
    BigDecimal rounded = BigDecimal.valueOf(number).round(DIGITS).stripTrailingZeros();
    String plain = rounded.toPlainString();
    return plain.length() <= 16 ? plain : String.format(Locale.ROOT, "%.8e", number);
  }

  /** The root 2.25 is everyone's, for identifiers made from a UUID. */
  private static String newUid() {
    return "2.25." + new BigInteger(UUID.randomUUID().toString().replace("-", ""), 16);
  }
}
