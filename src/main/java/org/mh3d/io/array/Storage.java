package org.mh3d.io.array;

import java.io.IOException;

/** Where an array's bytes are. Several threads may read at once. */
public interface Storage {
  /** The bytes of a block, in row-major order. */
  byte[] read(Box box) throws IOException;

  /** An array that is in memory. */
  static Storage of(byte[] all, Box whole, int elementBytes) {
    return box -> {
      byte[] bytes = new byte[box.elements() * elementBytes];
      whole.copyOverlap(all, box, bytes, elementBytes);
      return bytes;
    };
  }

  /** Whether all of a block was ever written; the rest reads as a fill value. */
  default boolean isWritten(Box box) {
    return true;
  }

  /** A number of rows such that each whole block of so many is known to equal the first; else 0. */
  default int repeatingRows() throws IOException {
    return 0;
  }
}
