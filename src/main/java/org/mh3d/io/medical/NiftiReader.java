package org.mh3d.io.medical;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.io.Signatures;
import org.mh3d.io.array.NumberType;

/**
 * Reads NIfTI-1 and NIfTI-2, in one file or as an .hdr with an .img, and Analyze 7.5, which is such
 * a pair too. Each file may be compressed with gzip.
 */
public final class NiftiReader {
  private static final int LARGEST_EXTENSION = 1 << 26;
  private static final Pattern PAIR = Pattern.compile("(?is)(.*\\.)(hdr|img)(\\.gz)?");

  private final Path path;
  private final InputStream in;
  private final NiftiHeader header;

  private NiftiReader(Path path, InputStream in) throws IOException {
    this.path = path;
    this.in = in;
    header =
        NiftiHeader.read(new DataInputStream(in)).orElseThrow(() -> refusal("is no NIfTI file"));
  }

  /** By its content, or by that of the .hdr beside an .img. */
  public static boolean isNifti(Path path) {
    // Analyze has no signature.
    return header(headerFile(path))
        .filter(header -> !header.isAnalyze() || PAIR.matcher(path.toString()).matches())
        .isPresent();
  }

  static Optional<NiftiHeader> header(Path path) {
    if (!Files.isReadable(path) || path.toFile().length() == 0) {
      return Optional.empty();
    }
    try (InputStream in = open(path)) {
      return NiftiHeader.read(new DataInputStream(in));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static Path headerFile(Path path) {
    return partner(path, "hdr").orElse(path);
  }

  /** The file of a pair that has this extension, which may be the given one. */
  private static Optional<Path> partner(Path path, String extension) {
    Matcher name = PAIR.matcher(String.valueOf(path.getFileName()));
    if (!name.matches()) {
      return Optional.empty();
    }
    return name.group(2).equalsIgnoreCase(extension)
        ? Optional.of(path)
        : Stream.of(extension, extension + ".gz")
            .flatMap(ending -> Stream.of(ending, ending.toUpperCase(Locale.ROOT)))
            .map(ending -> path.resolveSibling(name.group(1) + ending))
            .filter(Files::isRegularFile)
            .findFirst();
  }

  public static MedicalImage read(Path path) {
    try (InputStream in = open(headerFile(path))) {
      return new NiftiReader(headerFile(path), in).image();
    } catch (IOException e) {
      throw Voxels.failure(path, e);
    }
  }

  /** Only the record; empty if there is none. */
  static String record(Path path) {
    try (InputStream in = open(headerFile(path))) {
      return new NiftiReader(path, in).extensions();
    } catch (IOException e) {
      throw Voxels.failure(path, e);
    }
  }

  private static boolean isPacked(Path path) {
    return Signatures.starts(Signatures.head(path, 2), "\u001f\u008b");
  }

  private static InputStream open(Path path) throws IOException {
    return Voxels.open(path, 0, isPacked(path));
  }

  private BadInputException refusal(String reason) {
    return new BadInputException(path + " " + reason + ".");
  }

  private MedicalImage image() throws IOException {
    if (header.size(0) < 1 || header.size(0) > NiftiHeader.MOST_AXES) {
      throw refusal("is damaged: it has " + header.size(0) + " axes. Copy it again");
    }
    for (int axis = 1; axis <= NiftiHeader.MOST_AXES; axis++) {
      if (header.size(axis) < 1 || (axis > 4 && header.size(axis) > 1)) {
        throw refusal(
            "has %s along its axis %s; give an image of x, y, z and time"
                .formatted(header.size(axis), axis));
      }
    }
    String record = extensions();
    if (header.holdsVoxels()) {
      return image(path, isPacked(path), in, record);
    }
    Path data =
        partner(path, "img")
            .orElseThrow(() -> refusal("is a header with no .img beside it. Copy that too"));
    boolean packed = data.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
    try (InputStream apart = Voxels.open(data, 0, packed)) {
      apart.skipNBytes(header.voxelsAt());
      return image(data, packed, apart, record);
    }
  }

  private MedicalImage image(Path data, boolean packed, InputStream stored, String record)
      throws IOException {
    NumberType type =
        header
            .type()
            .orElseThrow(
                () -> refusal("holds colours, complex numbers or bits; give one with grey values"));
    Voxels voxels =
        new Voxels(
            data,
            packed,
            type,
            (double) header.size(1),
            (double) header.size(2),
            (double) header.size(3),
            (double) header.size(4));
    NiftiForms forms = new NiftiForms(header, !record.isEmpty());
    MedicalImage.requireVolume(path.toString(), forms.toRas());
    double slope = header.slope();
    double intercept = header.intercept();
    List<Planes> frames = voxels.read(stored, value -> slope * value + intercept);
    return new MedicalImage(
        frames,
        forms.toRas(),
        forms.isPlaced() ? Coordinates.RAS : Coordinates.OWN,
        record,
        new World("", Study.NONE, !forms.isPlaced()),
        header.isOurs() ? List.of() : voxels.largeLabels(),
        forms.warnings());
  }

  /** Reads on to the voxels, and gives the comment that is our record. */
  private String extensions() throws IOException {
    long left =
        header.holdsVoxels() ? header.voxelsAt() - header.bytes().capacity() : LARGEST_EXTENSION;
    if (left > LARGEST_EXTENSION) {
      throw refusal("is damaged: its header has no end. Copy it again");
    }
    byte[] bytes = in.readNBytes((int) Math.max(Integer.BYTES, left));
    ByteBuffer all = ByteBuffer.wrap(bytes).order(header.order());
    int at = Integer.BYTES;
    while (at + Long.BYTES <= bytes.length && bytes[0] != 0) {
      int size = all.getInt(at);
      if (size < Long.BYTES || size > bytes.length - at) {
        break;
      }
      String text = new String(bytes, at + Long.BYTES, size - Long.BYTES, StandardCharsets.UTF_8);
      if (all.getInt(at + Integer.BYTES) == NiftiHeader.COMMENT && text.startsWith("mh3d_format")) {
        return text.replace("\0", "");
      }
      at += size;
    }
    return "";
  }
}
