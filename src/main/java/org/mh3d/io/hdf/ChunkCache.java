package org.mh3d.io.hdf;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The decoded chunks that were used last, so that neighbouring reads inflate each only once. */
final class ChunkCache {
  private static final long CAPACITY_BYTES =
      Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 8);

  private final Map<Long, Slot> slots = new LinkedHashMap<>(16, 0.75f, true);
  private long heldBytes;

  /** Decodes one chunk. */
  interface Loader {
    byte[] load() throws IOException;
  }

  private static final class Slot {
    private final int size;
    private byte @Nullable [] bytes;

    Slot(int size) {
      this.size = size;
    }

    synchronized byte[] get(Loader loader) throws IOException {
      if (bytes == null) {
        bytes = loader.load();
      }
      return bytes;
    }
  }

  byte[] get(long address, int size, Loader loader) throws IOException {
    return slot(address, size).get(loader);
  }

  private synchronized Slot slot(long address, int size) {
    Slot slot = slots.get(address);
    if (slot == null) {
      java.util.Iterator<Slot> oldestFirst = slots.values().iterator();
      while (heldBytes + size > CAPACITY_BYTES && oldestFirst.hasNext()) {
        heldBytes -= oldestFirst.next().size;
        oldestFirst.remove();
      }
      slot = new Slot(size);
      slots.put(address, slot);
      heldBytes += size;
    }
    return slot;
  }
}
