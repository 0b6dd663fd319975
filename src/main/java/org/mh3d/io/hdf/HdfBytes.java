package org.mh3d.io.hdf;

import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.storage.HdfBackingStorage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The blocks of an HDF5 file, and the numbers in them, whose widths its superblock sets. */
record HdfBytes(HdfBackingStorage storage) {
  /** The address of what was never written. */
  static final long NOWHERE = -1;

  static final int CHECKSUM_BYTES = 4;

  int addressBytes() {
    return storage.getSizeOfOffsets();
  }

  int lengthBytes() {
    return storage.getSizeOfLengths();
  }

  /** Whether so many bytes at an address lie within the file. */
  boolean holds(long address, double bytes) {
    return address >= 0
        && bytes >= 0
        && bytes <= (double) (storage.size() - storage.getUserBlockSize() - address);
  }

  ByteBuffer at(long address, long bytes) {
    if (!holds(address, (double) bytes)) {
      throw new IllegalStateException("a block beyond the file's end");
    }
    return storage
        .readBufferFromAddress(address, Math.toIntExact(bytes))
        .order(ByteOrder.LITTLE_ENDIAN);
  }

  /** A block that a checksum follows, placed after its signature. */
  ByteBuffer checked(String signature, long address, long bytes) {
    ByteBuffer block = at(address, bytes + CHECKSUM_BYTES);
    ChecksumUtils.validateChecksum(block);
    block.position(0).limit((int) bytes);
    for (int i = 0; i < signature.length(); i++) {
      if (block.get() != signature.charAt(i)) {
        throw new IllegalStateException("no " + signature + " block");
      }
    }
    return block;
  }

  long address(ByteBuffer block) {
    long address = unsigned(block, addressBytes());
    return address == -1L >>> (Long.SIZE - Byte.SIZE * addressBytes()) ? NOWHERE : address;
  }

  long length(ByteBuffer block) {
    return unsigned(block, lengthBytes());
  }

  static long unsigned(ByteBuffer block, int bytes) {
    long value = 0;
    for (int i = 0; i < bytes; i++) {
      value |= (block.get() & 0xffL) << (Byte.SIZE * i);
    }
    return value;
  }

  static ByteBuffer skip(ByteBuffer block, int bytes) {
    return block.position(block.position() + bytes);
  }

  /** The next bytes of a block, as a block of their own. */
  static ByteBuffer take(ByteBuffer block, int bytes) {
    ByteBuffer part = block.slice(block.position(), bytes).order(ByteOrder.LITTLE_ENDIAN);
    skip(block, bytes);
    return part;
  }
}
