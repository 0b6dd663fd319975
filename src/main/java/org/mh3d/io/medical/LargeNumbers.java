package org.mh3d.io.medical;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps apart the whole numbers that float32 would merge, such as the Allen atlas's labels. Each
 * gets the nearest float that is still free.
 */
final class LargeNumbers {
  /** An image with more shows brightness. So many in a row would move the last by 0.05%. */
  private static final int MOST = 4096;

  private final Map<Long, Float> values = new HashMap<>();
  private final Set<Float> taken = new HashSet<>();

  float narrowed(double number) {
    if (!(number > Segment.EXACT && number < Long.MAX_VALUE)
        || number != Math.rint(number)
        || values.size() > MOST) {
      return (float) number;
    }
    return values.computeIfAbsent((long) number, this::free);
  }

  private float free(long number) {
    float value = Math.max((float) number, Math.nextUp(Segment.EXACT));
    while (!taken.add(value)) {
      value = Math.nextUp(value);
    }
    return value;
  }

  /** None if there were too many to keep apart. */
  List<Segment> segments() {
    return values.size() > MOST
        ? List.of()
        : values.entrySet().stream()
            .sorted(Map.Entry.comparingByKey())
            .map(label -> new Segment(0, label.getValue(), label.getKey(), ""))
            .toList();
  }
}
