package org.mh3d.io.medical;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;

/** Writes NIfTI-1 in float32, with the record as a comment in a header extension. */
public final class NiftiWriter {
  /** How our descriptions begin. With it, a file is known as one that a later run may replace. */
  public static final String DESCRIPTION = "MPI iron in ";

  private static final int EXTENSION_BLOCK = 16;

  private NiftiWriter() {}

  /**
   * Writes straight to the file.
   *
   * @param description at most 79 letters of ASCII
   */
  public static void write(MedicalImage image, String description, Path file, boolean packed)
      throws IOException {
    if (image.frames().size() > Short.MAX_VALUE
        || Axis.ALL.stream().anyMatch(axis -> image.shape().size(axis) > Short.MAX_VALUE)) {
      throw new BadInputException(
          "NIfTI holds at most 32767 voxels or frames along an axis. Save a TIFF.");
    }
    byte[] record = image.record().getBytes(StandardCharsets.UTF_8);
    int size = (Long.BYTES + record.length + EXTENSION_BLOCK) / EXTENSION_BLOCK * EXTENSION_BLOCK;
    ByteBuffer extension = ByteBuffer.allocate(Integer.BYTES + size).order(ByteOrder.LITTLE_ENDIAN);
    extension.putInt(1).putInt(size).putInt(NiftiHeader.COMMENT).put(record);
    try (OutputStream plain = Files.newOutputStream(file);
        OutputStream out = packed ? new GZIPOutputStream(plain, Voxels.BUFFER_BYTES) : plain) {
      out.write(NiftiHeader.of(image, description, extension.capacity()).bytes().array());
      out.write(extension.array());
      ByteBuffer bytes =
          ByteBuffer.allocate(Float.BYTES * image.shape().planeSize())
              .order(ByteOrder.LITTLE_ENDIAN);
      for (Planes frame : image.frames()) {
        for (float[] plane : frame.data()) {
          bytes.asFloatBuffer().put(plane);
          out.write(bytes.array());
        }
      }
    }
  }
}
