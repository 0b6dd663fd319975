package org.mh3d.io.hdf;

import io.jhdf.btree.BTreeV1;
import io.jhdf.object.message.DataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.object.message.DataSpace;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Memory;

/**
 * Where each chunk of a dataset is stored. jhdf reads the index of HDF5 1.8 for us. In the later
 * ones it counts chunks by the present shape and not the largest, and stops at the first gap.
 */
final class ChunkIndex {
  private static final int EDGES_ARE_UNFILTERED = 1;
  private static final long UNLIMITED = -1;

  /** A stored chunk, with a bit for each filter that it skipped. */
  record Chunk(long address, int size, int skipped) {}

  private final HdfBytes file;
  private final long[] shape;
  private final long[] largest;
  private final int[] chunkShape;
  private final int chunkBytes;
  private final boolean plainEdges;
  private final Map<Long, Chunk> chunks = new HashMap<>();

  private ChunkIndex(
      String name,
      HdfBytes file,
      DataSpace space,
      int[] chunkShape,
      int elementBytes,
      boolean plainEdges) {
    this.file = file;
    this.plainEdges = plainEdges;
    shape = space.getDimensionsAsLong();
    largest = space.getMaxSizes();
    this.chunkShape = Arrays.copyOf(chunkShape, shape.length);
    double size = elementBytes;
    for (int length : this.chunkShape) {
      if (length < 1) {
        throw new IllegalStateException("a chunk with no extent");
      }
      size *= length;
    }
    Memory.require(4 * size, "One chunk of " + name, "Rewrite it with smaller chunks (h5repack)");
    chunkBytes = Math.toIntExact((long) size);
  }

  /** The flags are those of a layout of version 4 or 5, which jhdf keeps to itself. */
  static ChunkIndex read(
      String name,
      HdfBytes file,
      DataLayoutMessage layout,
      int flags,
      DataSpace space,
      int elementBytes) {
    if (layout instanceof ChunkedDataLayoutMessage old) {
      ChunkIndex index =
          new ChunkIndex(name, file, space, old.getChunkDimensions(), elementBytes, false);
      if (old.getBTreeAddress() != HdfBytes.NOWHERE) {
        index.addOldTree(old.getBTreeAddress());
      }
      return index;
    }
    ChunkedDataLayoutMessageV4 later = (ChunkedDataLayoutMessageV4) layout;
    boolean plainEdges = (flags & EDGES_ARE_UNFILTERED) != 0;
    ChunkIndex index =
        new ChunkIndex(name, file, space, later.getChunkDimensions(), elementBytes, plainEdges);
    if (later.getAddress() != HdfBytes.NOWHERE) {
      index.addAll(later);
    }
    return index;
  }

  private void addOldTree(long address) {
    for (io.jhdf.dataset.chunked.Chunk chunk :
        BTreeV1.createDataBTree(file.storage(), address, shape.length).getChunks()) {
      add(
          chunk.getChunkOffset(),
          new Chunk(chunk.getAddress(), chunk.getSize(), bits(chunk.getFilterMask())));
    }
  }

  private void addAll(ChunkedDataLayoutMessageV4 layout) {
    long address = layout.getAddress();
    switch (layout.getIndexingType()) {
      case ChunkedDataLayoutMessageV4.SINGLE_CHUNK_INDEX ->
          add(
              new long[shape.length],
              layout.isFilteredSingleChunk()
                  ? new Chunk(
                      address,
                      layout.getSizeOfFilteredSingleChunk(),
                      bits(layout.getFilterMaskFilteredSingleChunk()))
                  : new Chunk(address, chunkBytes, 0));
      case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX -> addInOrder(address);
      case ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX ->
          ChunkArrays.readFixed(file, address, this::addNumbered);
      case ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX ->
          ChunkArrays.readExtensible(file, address, this::addNumbered);
      case ChunkedDataLayoutMessageV4.B_TREE_V2_INDEX ->
          ChunkTree.read(file, address, this::addPlaced);
      default -> throw new IllegalStateException("an unknown kind of chunk index");
    }
  }

  private static int bits(BitSet mask) {
    return mask.isEmpty() ? 0 : (int) mask.toLongArray()[0];
  }

  private void addInOrder(long address) {
    double count = 1;
    for (int axis = 0; axis < shape.length; axis++) {
      count *= (double) along(largest, axis);
    }
    requireStored(address, count * chunkBytes);
    for (long number = 0; number < (long) count; number++) {
      add(startOf(number), new Chunk(address + number * chunkBytes, chunkBytes, 0));
    }
  }

  private void addNumbered(ByteBuffer entry, long number) {
    add(startOf(number), chunk(entry));
  }

  /** The record of a B-tree: an entry, and then its place in chunks along each axis. */
  private void addPlaced(ByteBuffer record) {
    Chunk chunk = chunk(HdfBytes.take(record, record.remaining() - Long.BYTES * shape.length));
    long[] start = new long[shape.length];
    for (int axis = 0; axis < start.length; axis++) {
      start[axis] = record.getLong() * chunkShape[axis];
    }
    add(start, chunk);
  }

  /** An address; and where there are filters, a size that fills the room before their mask. */
  private Chunk chunk(ByteBuffer entry) {
    long address = file.address(entry);
    if (!entry.hasRemaining()) {
      return new Chunk(address, chunkBytes, 0);
    }
    long size = HdfBytes.unsigned(entry, entry.remaining() - Integer.BYTES);
    return new Chunk(address, Math.toIntExact(size), entry.getInt());
  }

  /** Chunks are numbered row by row through the largest shape, with an unlimited axis slowest. */
  private long[] startOf(long number) {
    long[] start = new long[shape.length];
    long rest = number;
    int slowest = 0;
    for (int axis = 0; axis < shape.length; axis++) {
      slowest = largest[axis] == UNLIMITED ? axis : slowest;
    }
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      if (axis != slowest) {
        start[axis] = rest % along(largest, axis) * chunkShape[axis];
        rest /= along(largest, axis);
      }
    }
    start[slowest] = rest * chunkShape[slowest];
    return start;
  }

  private void add(long[] start, Chunk chunk) {
    boolean edge = false;
    for (int axis = 0; axis < shape.length; axis++) {
      if (chunk.address == HdfBytes.NOWHERE || start[axis] >= shape[axis]) {
        return;
      }
      edge |= start[axis] + chunkShape[axis] > shape[axis];
    }
    requireStored(chunk.address, chunk.size);
    chunks.put(key(start), edge && plainEdges ? new Chunk(chunk.address, chunk.size, -1) : chunk);
  }

  private void requireStored(long address, double bytes) {
    if (!file.holds(address, bytes)) {
      throw new IllegalStateException("a chunk beyond the file's end");
    }
  }

  private long along(long[] lengths, int axis) {
    return (lengths[axis] + chunkShape[axis] - 1) / chunkShape[axis];
  }

  private long key(long[] start) {
    long key = 0;
    for (int axis = 0; axis < shape.length; axis++) {
      key = key * along(shape, axis) + start[axis] / chunkShape[axis];
    }
    return key;
  }

  int[] chunkShape() {
    return chunkShape;
  }

  int chunkBytes() {
    return chunkBytes;
  }

  long chunksAlong(int axis) {
    return along(shape, axis);
  }

  int written() {
    return chunks.size();
  }

  /** The chunk that begins at an element; null if it was never written. */
  @Nullable Chunk at(long[] start) {
    return chunks.get(key(start));
  }

  /** Counted row by row through the present shape. */
  @Nullable Chunk numbered(long number) {
    return chunks.get(number);
  }
}
