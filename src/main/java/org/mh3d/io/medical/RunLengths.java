package org.mh3d.io.medical;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** DICOM's RLE (part 5, annex G): PackBits on each of a pixel's bytes, the highest first. */
final class RunLengths {
  private static final int HEADER_BYTES = 64;

  private RunLengths() {}

  /** A frame's pixels, big-endian. */
  static byte[] decode(byte[] frame, int pixels, int bytesEach) throws IOException {
    ByteBuffer header = ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN);
    if (frame.length < HEADER_BYTES || header.getInt(0) != bytesEach) {
      throw new EOFException();
    }
    byte[] plain = new byte[pixels * bytesEach];
    for (int segment = 0; segment < bytesEach; segment++) {
      int at = header.getInt(Integer.BYTES * (segment + 1));
      int end =
          segment + 1 < bytesEach ? header.getInt(Integer.BYTES * (segment + 2)) : frame.length;
      int pixel = 0;
      while (pixel < pixels) {
        if (at < HEADER_BYTES || at >= end || end > frame.length) {
          throw new EOFException();
        }
        int code = frame[at++];
        int count = code == Byte.MIN_VALUE ? 0 : Math.abs(code) + 1;
        int taken = code < 0 ? Math.min(1, count) : count;
        if (at + taken > end) {
          throw new EOFException();
        }
        for (int i = 0; i < count && pixel < pixels; i++) {
          plain[bytesEach * pixel++ + segment] = frame[code < 0 ? at : at + i];
        }
        at += taken;
      }
    }
    return plain;
  }
}
