package org.mh3d.io.image;

import java.util.Optional;
import java.util.StringJoiner;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;

/**
 * How much iron each plane across x, y and z holds, over all frames. A part of an image holds no
 * more in any plane than the whole did, so the record's profiles show most edits other than a crop.
 */
record Profiles(double[][] sums) {
  private static final String KEY = "_profile";

  static Profiles of(Hyperstack image) {
    double[] x = new double[image.grid().x().size()];
    double[] y = new double[image.grid().y().size()];
    double[] z = new double[image.grid().z().size()];
    for (Hyperstack.Layer layer : image.layers()) {
      for (int k = 0; k < z.length; k++) {
        float[] plane = layer.values().data()[k];
        for (int i = 0; i < plane.length; i++) {
          float size = Math.abs(plane[i]);
          if (size > 0) {
            x[i % x.length] += size;
            y[i / x.length] += size;
            z[k] += size;
          }
        }
      }
    }
    return new Profiles(new double[][] {x, y, z});
  }

  /** Nothing for a record of the first release. */
  static Optional<Profiles> in(ImageRecord record) {
    double[][] sums = new double[Axis.ALL.size()][];
    for (Axis axis : Axis.ALL) {
      sums[axis.index()] = record.numbers(axis + KEY);
      if (sums[axis.index()].length == 0) {
        return Optional.empty();
      }
    }
    return Optional.of(new Profiles(sums));
  }

  ImageRecord addTo(ImageRecord record) {
    ImageRecord full = record;
    for (Axis axis : Axis.ALL) {
      StringJoiner text = new StringJoiner(",");
      for (double sum : sums[axis.index()]) {
        text.add(sum == 0 ? "0" : Numbers.brief(sum));
      }
      full = full.with(axis + KEY, text.toString());
    }
    return full;
  }

  int size(Axis axis) {
    return sums[axis.index()].length;
  }

  double total() {
    return java.util.Arrays.stream(sums[0]).sum();
  }

  /** The iron in these planes, which lie on {@code own}, beyond what the whole held there. */
  double beyond(Profiles whole, Axis axis, GridAxis own, double wholeFirstMm) {
    double excess = 0;
    for (int i = 0; i < own.size(); i++) {
      long at = Math.round((own.at(i) - wholeFirstMm) / own.stepMm());
      double held = at >= 0 && at < whole.size(axis) ? whole.sums[axis.index()][(int) at] : 0;
      excess += Math.max(0, sums[axis.index()][i] - held);
    }
    return excess;
  }
}
