package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.mh3d.solve.Gram;

/** Keeps the rows of a Gram matrix from one working set to the next, which differ little. */
final class GramRows {
  private record Row(int[] others, double[] values) {}

  private final Gram gram;
  private final Map<Integer, Row> known = new ConcurrentHashMap<>();

  GramRows(Gram gram) {
    this.gram = gram;
  }

  /** A voxel's row for some others, which ascend. The caller may change it. */
  double[] row(int voxel, int[] others) {
    Row before = known.getOrDefault(voxel, new Row(new int[0], new double[0]));
    double[] values = new double[others.length];
    int[] lacking = copyKnown(before, others, values);
    if (lacking.length > 0) {
      fill(values, lacking, gram.row(voxel, picked(others, lacking)));
    }
    known.put(voxel, new Row(others, values));
    return values.clone();
  }

  // The loops stand apart so that the JIT compiles them soon, and without the Gram matrix's code.
  private static int[] copyKnown(Row before, int[] others, double[] values) {
    int[] lacking = new int[others.length];
    int count = 0;
    for (int i = 0, j = 0; i < others.length; i++) {
      while (j < before.others.length && before.others[j] < others[i]) {
        j++;
      }
      if (j < before.others.length && before.others[j] == others[i]) {
        values[i] = before.values[j];
      } else {
        lacking[count++] = i;
      }
    }
    return Arrays.copyOf(lacking, count);
  }

  private static int[] picked(int[] all, int[] places) {
    int[] some = new int[places.length];
    for (int n = 0; n < some.length; n++) {
      some[n] = all[places[n]];
    }
    return some;
  }

  private static void fill(double[] values, int[] places, double[] found) {
    for (int n = 0; n < places.length; n++) {
      values[places[n]] = found[n];
    }
  }

  /** Forgets the rows of all other voxels. */
  void keep(BitSet voxels) {
    known.keySet().removeIf(voxel -> !voxels.get(voxel));
  }
}
