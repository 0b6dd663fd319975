package org.mh3d.io.medical;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.io.InputFiles;
import org.mh3d.io.array.NumberType;

/** A block of voxels that follow each other, as NIfTI, NRRD and MetaImage store them. */
final class Voxels {
  static final int BUFFER_BYTES = 1 << 16;

  /** Deflate cannot pack more tightly. */
  private static final int BEST_PACKING = 1032;

  private static final int GZIP_START = 0x1f;

  private final NumberType type;
  private final Shape shape;
  private final int frames;
  private final LargeNumbers large = new LargeNumbers();

  /**
   * Refuses sizes that the file or the heap cannot hold.
   *
   * @param data the file with the voxels
   * @param sizes along x, y, z and the frames
   */
  Voxels(Path data, boolean packed, NumberType type, double... sizes) throws IOException {
    double plane = sizes[0] * sizes[1];
    if (plane * sizes[2] * sizes[3] * type.bytes()
        > (double) InputFiles.require(data) * (packed ? BEST_PACKING : 1)) {
      throw new EOFException();
    }
    MedicalImage.requireRoom(data.toString(), plane, sizes[2] * sizes[3]);
    this.type = type;
    shape = new Shape((int) sizes[0], (int) sizes[1], (int) sizes[2]);
    frames = (int) sizes[3];
  }

  long bytes() {
    return shape.voxels() * frames * type.bytes();
  }

  /** Gives each frame after the other. */
  List<Planes> read(InputStream in, DoubleUnaryOperator scale) throws IOException {
    List<Planes> all = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      float[][] planes = new float[shape.nz()][shape.planeSize()];
      for (float[] plane : planes) {
        double[] values = next(in, plane.length);
        for (int i = 0; i < plane.length; i++) {
          plane[i] = large.narrowed(scale.applyAsDouble(values[i]));
        }
      }
      all.add(new Planes(shape, planes));
    }
    finish(in);
    return all;
  }

  /** For a block in which each voxel has all its frames together. */
  List<Planes> readInterleaved(InputStream in) throws IOException {
    List<Planes> all = new ArrayList<>();
    while (all.size() < frames) {
      all.add(Planes.zeros(shape));
    }
    for (int row = 0; row < shape.ny() * shape.nz(); row++) {
      double[] values = next(in, Math.multiplyExact(shape.nx(), frames));
      for (int i = 0; i < values.length; i++) {
        all.get(i % frames)
            .set(i / frames, row % shape.ny(), row / shape.ny(), large.narrowed(values[i]));
      }
    }
    finish(in);
    return all;
  }

  private double[] next(InputStream in, int count) throws IOException {
    byte[] stored = new byte[count * type.bytes()];
    if (in.readNBytes(stored, 0, stored.length) < stored.length) {
      throw new EOFException();
    }
    return type.decode(stored);
  }

  /** Only at its end does a packed stream check what it gave. */
  private static void finish(InputStream in) throws IOException {
    if (in instanceof InflaterInputStream) {
      in.transferTo(OutputStream.nullOutputStream());
    }
  }

  /** The labels among the values read so far that are too large for float32. */
  List<Segment> largeLabels() {
    return large.segments();
  }

  /** A file from a byte on, unpacked from gzip or zlib if it is packed. */
  static InputStream open(Path file, long start, boolean packed) throws IOException {
    InputFiles.require(file);
    InputStream in = new BufferedInputStream(Files.newInputStream(file), BUFFER_BYTES);
    try {
      if (start < 0) {
        throw new EOFException();
      }
      in.skipNBytes(start);
      if (!packed) {
        return in;
      }
      in.mark(1);
      boolean gzip = in.read() == GZIP_START;
      in.reset();
      return gzip ? new GZIPInputStream(in, BUFFER_BYTES) : new InflaterInputStream(in);
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  static BadInputException failure(Path path, IOException cause) {
    return cause instanceof EOFException
        ? new BadInputException(
            path + " is truncated: its voxels are not all there. Copy it again.", cause)
        : InputFiles.unreadable(path.toString(), cause);
  }
}
