package org.mh3d.io.hdf;

import io.jhdf.ObjectHeader;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.object.message.FilterPipelineMessage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.mh3d.base.Memory;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.ContiguousStorage;
import org.mh3d.io.array.Storage;

/** A chunked dataset, read without mapping the file and inflated on all threads. */
final class ChunkedStorage implements Storage {
  private final FileChannel file;
  private final long baseAddress;
  private final int[] chunkShape;
  private final long[] chunksAlong;
  private final byte[] fill;
  private final int chunkBytes;
  private final ChunkFilters filters;
  private final Map<Long, Chunk> chunks = new HashMap<>();
  private final ChunkCache cache = new ChunkCache();

  /** The fill value's length is that of an element. */
  ChunkedStorage(
      String name, ChunkedDatasetBase dataset, FileChannel file, long baseAddress, byte[] fill)
      throws IOException {
    this.file = file;
    this.baseAddress = baseAddress;
    this.fill = fill;
    long[] shape = dataset.getDimensionsAsLong();
    chunkShape = dataset.getChunkDimensions();
    chunksAlong = new long[shape.length];
    double size = fill.length;
    for (int axis = 0; axis < shape.length; axis++) {
      if (chunkShape[axis] < 1) {
        throw new IllegalStateException("a chunk with no extent");
      }
      chunksAlong[axis] = (shape[axis] + chunkShape[axis] - 1) / chunkShape[axis];
      size *= chunkShape[axis];
    }
    Memory.require(4 * size, "One chunk of " + name, "Rewrite it with smaller chunks (h5repack)");
    chunkBytes = Math.toIntExact((long) size);
    ObjectHeader header = dataset.getHeader();
    filters =
        new ChunkFilters(
            name,
            header.hasMessageOfType(FilterPipelineMessage.class)
                ? header.getMessageOfType(FilterPipelineMessage.class).getFilters()
                : List.of(),
            fill.length,
            chunkBytes);
    long fileBytes = file.size();
    for (Object entry : index(dataset).values()) {
      Chunk chunk = (Chunk) entry;
      // An index with a slot for every chunk marks the unwritten ones with the address -1.
      if (chunk.getAddress() != -1) {
        if (chunk.getAddress() < 0
            || chunk.getSize() < 0
            || baseAddress + chunk.getAddress() > fileBytes - chunk.getSize()) {
          throw new IOException("it is truncated or damaged");
        }
        chunks.put(key(chunk.getChunkOffset()), chunk);
      }
    }
  }

  /** jhdf reads every kind of chunk index, but shows addresses and filter masks to no caller. */
  private static Map<?, ?> index(ChunkedDatasetBase dataset) {
    try {
      Method lookup = ChunkedDatasetBase.class.getDeclaredMethod("getChunkLookup");
      lookup.setAccessible(true);
      return (Map<?, ?>) lookup.invoke(dataset);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("no chunk index", e);
    }
  }

  private long key(long[] start) {
    long key = 0;
    for (int axis = 0; axis < chunksAlong.length; axis++) {
      key = key * chunksAlong[axis] + start[axis] / chunkShape[axis];
    }
    return key;
  }

  private List<Box> chunksIn(Box box) {
    List<Box> found = List.of(new Box(new long[chunkShape.length], chunkShape));
    for (int axis = 0; axis < chunkShape.length; axis++) {
      int step = chunkShape[axis];
      long end = box.start()[axis] + box.size()[axis];
      List<Box> longer = new ArrayList<>();
      for (Box partial : found) {
        for (long first = box.start()[axis] / step * step; first < end; first += step) {
          longer.add(partial.with(axis, first, step));
        }
      }
      found = longer;
    }
    return found;
  }

  @Override
  public boolean isWritten(Box box) {
    for (Box place : chunksIn(box)) {
      if (!chunks.containsKey(key(place.start()))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public byte[] read(Box box) throws IOException {
    byte[] bytes = new byte[Math.multiplyExact(box.elements(), fill.length)];
    List<Box> places = chunksIn(box);
    int tasks = Math.min(places.size(), Parallel.threads());
    try {
      Parallel.forEach(
          tasks,
          task -> {
            int end = (int) ((task + 1L) * places.size() / tasks);
            for (int i = (int) ((long) task * places.size() / tasks); i < end; i++) {
              places.get(i).copyOverlap(decoded(places.get(i)), box, bytes, fill.length);
            }
          });
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    }
    return bytes;
  }

  private byte[] decoded(Box place) {
    Chunk chunk = chunks.get(key(place.start()));
    try {
      return chunk == null
          ? cache.get(-1, chunkBytes, () -> FilledStorage.repeat(fill, chunkBytes / fill.length))
          : cache.get(chunk.getAddress(), chunkBytes, () -> load(chunk));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A field that never changes compresses to the same bytes in each chunk. */
  @Override
  public int repeatingRows() throws IOException {
    long across = Arrays.stream(chunksAlong, 1, chunksAlong.length).reduce(1, (a, b) -> a * b);
    if (chunksAlong[0] < 3 || chunks.size() != across * chunksAlong[0]) {
      return 0;
    }
    for (long column = 0; column < across; column++) {
      Chunk first = chunks.get(column);
      if (first == null) {
        return 0;
      }
      byte[] expected = stored(first);
      for (long block = 1; block < chunksAlong[0] - 1; block++) {
        Chunk chunk = chunks.get(block * across + column);
        if (chunk == null
            || !Objects.equals(chunk.getFilterMask(), first.getFilterMask())
            || !Arrays.equals(stored(chunk), expected)) {
          return 0;
        }
      }
    }
    return chunkShape[0];
  }

  private byte[] stored(Chunk chunk) throws IOException {
    byte[] stored = new byte[chunk.getSize()];
    ContiguousStorage.readFully(file, baseAddress + chunk.getAddress(), stored, 0, stored.length);
    return stored;
  }

  private byte[] load(Chunk chunk) throws IOException {
    BitSet skipped = chunk.getFilterMask();
    return filters.decode(stored(chunk), skipped == null ? new BitSet() : skipped);
  }
}
