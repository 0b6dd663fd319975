package org.mh3d.io.array;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** A row-major array that lies in one piece in a file. */
public record ContiguousStorage(FileChannel file, long address, long[] shape, int elementBytes)
    implements Storage {
  /** The JDK copies through a native buffer of each read's size, and keeps that buffer. */
  private static final int LARGEST_READ = 1 << 20;

  @Override
  public byte[] read(Box box) throws IOException {
    byte[] bytes = new byte[Math.multiplyExact(box.elements(), elementBytes)];
    long[] strides = new long[shape.length];
    long stride = elementBytes;
    long first = address;
    int outerAxes = 0;
    int run = bytes.length;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      strides[axis] = stride;
      first += box.start()[axis] * stride;
      if (outerAxes == 0 && axis > 0 && box.size()[axis] != shape[axis]) {
        outerAxes = axis;
        run = (int) (box.size()[axis] * stride);
      }
      stride *= shape[axis];
    }
    for (int done = 0; done < bytes.length; done += run) {
      long position = first;
      int rest = done / run;
      for (int axis = outerAxes - 1; axis >= 0; axis--) {
        position += rest % box.size()[axis] * strides[axis];
        rest /= box.size()[axis];
      }
      readFully(file, position, bytes, done, run);
    }
    return bytes;
  }

  public static void readFully(FileChannel file, long position, byte[] into, int offset, int length)
      throws IOException {
    int done = 0;
    while (done < length) {
      ByteBuffer part = ByteBuffer.wrap(into, offset + done, Math.min(LARGEST_READ, length - done));
      int count = file.read(part, position + done);
      if (count < 0) {
        throw new EOFException("it is truncated or damaged");
      }
      done += count;
    }
  }
}
