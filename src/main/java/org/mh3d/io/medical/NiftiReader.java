package org.mh3d.io.medical;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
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
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.InputFiles;
import org.mh3d.io.Signatures;
import org.mh3d.io.array.NumberType;

/** Reads NIfTI-1 and NIfTI-2 in one file, which may be compressed with gzip. */
public final class NiftiReader {
  static final int BUFFER_BYTES = 1 << 16;
  private static final int LARGEST_EXTENSION = 1 << 26;

  private final Path path;
  private final DataInputStream in;
  private final NiftiHeader header;

  private NiftiReader(Path path, DataInputStream in) throws IOException {
    this.path = path;
    this.in = in;
    header = NiftiHeader.read(in).orElseThrow(() -> refusal("is no NIfTI file"));
  }

  /** By its content. */
  public static boolean isNifti(Path path) {
    try (DataInputStream in = open(path)) {
      return NiftiHeader.read(in).isPresent();
    } catch (IOException e) {
      return false;
    }
  }

  public static MedicalImage read(Path path) {
    try (DataInputStream in = open(path)) {
      return new NiftiReader(path, in).image();
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  /** Only the record; empty if there is none. */
  public static String record(Path path) {
    try (DataInputStream in = open(path)) {
      return new NiftiReader(path, in).extensions();
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  private static BadInputException failure(Path path, IOException cause) {
    return cause instanceof EOFException
        ? new BadInputException(
            path + " is truncated: its voxels are not all there. Copy it again.", cause)
        : InputFiles.unreadable(path.toString(), cause);
  }

  private static DataInputStream open(Path path) throws IOException {
    boolean packed = Signatures.starts(Signatures.head(path, 2), "\u001f\u008b");
    InputStream file = Files.newInputStream(path);
    try {
      return new DataInputStream(
          packed ? new GZIPInputStream(file, BUFFER_BYTES) : new BufferedInputStream(file));
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  private BadInputException refusal(String reason) {
    return new BadInputException(path + " " + reason + ".");
  }

  private MedicalImage image() throws IOException {
    if (!header.holdsVoxels()) {
      throw refusal("is the header of a NIfTI pair (.hdr and .img). Save it as one .nii file");
    }
    for (int axis = 1; axis <= NiftiHeader.MOST_AXES; axis++) {
      if (header.size(axis) < 1 || (axis > 4 && header.size(axis) > 1)) {
        throw refusal(
            "has "
                + header.size(axis)
                + " along its axis "
                + axis
                + "; give an image of x, y, z and time");
      }
    }
    NumberType type =
        header
            .type()
            .orElseThrow(
                () -> refusal("holds colours, complex numbers or bits; give one with grey values"));
    MedicalImage.requireRoom(
        path.toString(),
        (double) header.size(1) * (double) header.size(2),
        (double) header.size(3) * (double) header.size(4));
    Shape shape = new Shape((int) header.size(1), (int) header.size(2), (int) header.size(3));
    Optional<Affine> placed = header.sform().or(header::qform);
    Affine toRas =
        Affine.scaling(new Vec3(1, 1, 1).times(header.mmPerUnit()), Vec3.ZERO)
            .after(placed.orElse(Affine.scaling(header.steps(), Vec3.ZERO)));
    MedicalImage.requireVolume(path.toString(), toRas);
    String record = extensions();
    List<Planes> frames = new ArrayList<>();
    for (int frame = 0; frame < header.size(4); frame++) {
      frames.add(frame(shape, type));
    }
    // Only at its end does gzip check what it gave.
    in.skip(Long.MAX_VALUE / 2);
    return new MedicalImage(
        frames, toRas, placed.isPresent() ? Coordinates.RAS : Coordinates.OWN, record, "");
  }

  private Planes frame(Shape shape, NumberType type) throws IOException {
    double slope = header.slope();
    double intercept = header.intercept();
    byte[] stored = new byte[shape.planeSize() * type.bytes()];
    float[][] planes = new float[shape.nz()][];
    for (int z = 0; z < planes.length; z++) {
      in.readFully(stored);
      double[] values = type.decode(stored);
      planes[z] = new float[values.length];
      for (int i = 0; i < values.length; i++) {
        planes[z][i] = (float) (slope * values[i] + intercept);
      }
    }
    return new Planes(shape, planes);
  }

  /** Reads on to the voxels, and gives the comment that is our record. */
  private String extensions() throws IOException {
    long left = header.bytesBeforeVoxels();
    if (left > LARGEST_EXTENSION) {
      throw refusal("is damaged: its header has no end. Copy it again");
    }
    byte[] bytes = new byte[(int) Math.max(Integer.BYTES, left)];
    in.readFully(bytes);
    ByteOrder order = header.order();
    ByteBuffer all = ByteBuffer.wrap(bytes).order(order);
    int at = Integer.BYTES;
    while (bytes[0] != 0 && at + Long.BYTES <= bytes.length) {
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
