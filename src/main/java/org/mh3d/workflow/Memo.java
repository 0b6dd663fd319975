package org.mh3d.workflow;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The last value that was computed, kept for as long as its key stays the same. A key holds whole
 * requests, so an option that is added to a request cannot be forgotten here.
 */
final class Memo<K extends Record, V> {
  private @Nullable K key;
  private @Nullable V value;

  V get(K wanted, Supplier<V> compute) {
    V kept = value;
    if (kept == null || !wanted.equals(key)) {
      value = null;
      kept = compute.get();
      key = wanted;
      value = kept;
    }
    return kept;
  }
}
