package org.mh3d.command;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The last value that was computed, kept for as long as its key stays the same. */
final class Memo<T> {
  private List<?> key = List.of();
  private @Nullable T value;

  T get(List<?> wanted, Supplier<T> compute) {
    T kept = value;
    if (kept == null || !key.equals(wanted)) {
      value = null;
      kept = compute.get();
      key = wanted;
      value = kept;
    }
    return kept;
  }
}
