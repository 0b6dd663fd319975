package org.mh3d.io.hdf;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.ContiguousStorage;
import org.mh3d.io.array.Storage;
import org.mh3d.io.hdf.ChunkIndex.Chunk;

/** A chunked dataset, read without mapping the file and inflated on all threads. */
final class ChunkedStorage implements Storage {
  private final FileChannel file;
  private final long baseAddress;
  private final ChunkIndex index;
  private final int[] chunkShape;
  private final byte[] fill;
  private final ChunkFilters filters;
  private final ChunkCache cache = new ChunkCache();

  /** The fill value's length is that of an element. */
  ChunkedStorage(HdfBytes bytes, ChunkIndex index, ChunkFilters filters, byte[] fill) {
    file = bytes.storage().getFileChannel();
    baseAddress = bytes.storage().getUserBlockSize();
    chunkShape = index.chunkShape();
    this.index = index;
    this.filters = filters;
    this.fill = fill;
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
      if (index.at(place.start()) == null) {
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
    Chunk chunk = index.at(place.start());
    int chunkBytes = index.chunkBytes();
    try {
      return chunk == null
          ? cache.get(-1, chunkBytes, () -> FilledStorage.repeat(fill, chunkBytes / fill.length))
          : cache.get(chunk.address(), chunkBytes, () -> load(chunk));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A field that never changes compresses to the same bytes in each chunk. */
  @Override
  public int repeatingRows() throws IOException {
    long across = 1;
    for (int axis = 1; axis < chunkShape.length; axis++) {
      across *= index.chunksAlong(axis);
    }
    long blocks = index.chunksAlong(0);
    if (blocks < 3 || index.written() != across * blocks) {
      return 0;
    }
    for (long column = 0; column < across; column++) {
      Chunk first = index.numbered(column);
      if (first == null) {
        return 0;
      }
      byte[] expected = stored(first);
      for (long block = 1; block < blocks - 1; block++) {
        Chunk chunk = index.numbered(block * across + column);
        if (chunk == null
            || chunk.skipped() != first.skipped()
            || !Arrays.equals(stored(chunk), expected)) {
          return 0;
        }
      }
    }
    return chunkShape[0];
  }

  private byte[] stored(Chunk chunk) throws IOException {
    byte[] stored = new byte[chunk.size()];
    ContiguousStorage.readFully(file, baseAddress + chunk.address(), stored, 0, stored.length);
    return stored;
  }

  private byte[] load(Chunk chunk) throws IOException {
    return filters.decode(stored(chunk), chunk.skipped());
  }
}
