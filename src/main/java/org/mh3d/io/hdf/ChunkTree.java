package org.mh3d.io.hdf;

import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * The B-tree of version 2 that indexes a dataset with several unlimited axes. jhdf only estimates
 * the width of the counts in its nodes, which fails in a deep tree.
 */
final class ChunkTree {
  /** A node's signature, version and type. */
  private static final int PREFIX = 6;

  private final HdfBytes file;
  private final int recordBytes;
  private final Consumer<ByteBuffer> sink;
  private final int countBytes;

  /** By depth: the width of the number of records in and below a node; none for a leaf. */
  private final int[] totalBytes;

  private ChunkTree(
      HdfBytes file, int nodeBytes, int recordBytes, int depth, Consumer<ByteBuffer> sink) {
    this.file = file;
    this.recordBytes = recordBytes;
    this.sink = sink;
    int room = nodeBytes - PREFIX - HdfBytes.CHECKSUM_BYTES;
    long most = room / recordBytes;
    countBytes = bytesFor(most);
    totalBytes = new int[depth + 1];
    for (int level = 1; level <= depth; level++) {
      int records = (room - pointerBytes(level)) / (recordBytes + pointerBytes(level));
      most = (records + 1) * most + records;
      totalBytes[level] = bytesFor(most);
    }
  }

  static void read(HdfBytes file, long address, Consumer<ByteBuffer> sink) {
    ByteBuffer header =
        file.checked("BTHD", address, 18L + file.addressBytes() + file.lengthBytes());
    int nodeBytes = header.position(PREFIX).getInt();
    int recordBytes = header.getShort();
    int depth = header.getShort();
    long root = file.address(HdfBytes.skip(header, 2));
    if (root != HdfBytes.NOWHERE) {
      new ChunkTree(file, nodeBytes, recordBytes, depth, sink).node(root, depth, header.getShort());
    }
  }

  private static int bytesFor(long count) {
    return (Long.SIZE - 1 - Long.numberOfLeadingZeros(count)) / Byte.SIZE + 1;
  }

  private int pointerBytes(int depth) {
    return file.addressBytes() + countBytes + totalBytes[depth - 1];
  }

  private void node(long address, int depth, long records) {
    long bytes =
        PREFIX + records * recordBytes + (depth == 0 ? 0 : (records + 1) * pointerBytes(depth));
    ByteBuffer node = file.checked(depth == 0 ? "BTLF" : "BTIN", address, bytes).position(PREFIX);
    for (long i = 0; i < records; i++) {
      sink.accept(HdfBytes.take(node, recordBytes));
    }
    while (node.hasRemaining()) {
      node(file.address(node), depth - 1, HdfBytes.unsigned(node, countBytes));
      HdfBytes.skip(node, totalBytes[depth - 1]);
    }
  }
}
