package org.mh3d.io.hdf;

import org.mh3d.io.array.Box;
import org.mh3d.io.array.Storage;

/** A dataset that was declared and never written: every element is its fill value. */
record FilledStorage(byte[] fill) implements Storage {
  static byte[] repeat(byte[] element, int count) {
    byte[] bytes = new byte[Math.multiplyExact(count, element.length)];
    for (int i = 0; i < bytes.length; i += element.length) {
      System.arraycopy(element, 0, bytes, i, element.length);
    }
    return bytes;
  }

  @Override
  public byte[] read(Box box) {
    return repeat(fill, box.elements());
  }

  @Override
  public boolean isWritten(Box box) {
    return false;
  }
}
