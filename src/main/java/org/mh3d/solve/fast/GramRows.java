package org.mh3d.solve.fast;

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
    int[] asked = new int[count];
    for (int n = 0; n < count; n++) {
      asked[n] = others[lacking[n]];
    }
    double[] found = gram.row(voxel, asked);
    for (int n = 0; n < count; n++) {
      values[lacking[n]] = found[n];
    }
    known.put(voxel, new Row(others, values));
    return values.clone();
  }

  /** Forgets the rows of all other voxels. */
  void keep(BitSet voxels) {
    known.keySet().removeIf(voxel -> !voxels.get(voxel));
  }
}
