package org.mh3d.io.image;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;

/**
 * The largest value along one axis, over all frames.
 *
 * @param values row after row
 */
public record Projection(Axis along, GridAxis columns, GridAxis rows, float[] values) {
  /** The three projections, without those that would show a flat image edge-on. */
  public static List<Projection> allOf(Hyperstack image) {
    List<Projection> all = Stream.of(Axis.Z, Axis.Y, Axis.X).map(axis -> of(image, axis)).toList();
    List<Projection> areas =
        all.stream().filter(view -> view.columns.size() > 1 && view.rows.size() > 1).toList();
    return areas.isEmpty()
        ? List.of(Collections.max(all, Comparator.comparingInt(view -> view.values.length)))
        : areas;
  }

  static Projection of(Hyperstack image, Axis along) {
    GridAxis columns = image.grid().get(along.others().get(0));
    GridAxis rows = image.grid().get(along.others().get(1));
    float[] largest = new float[columns.size() * rows.size()];
    for (Hyperstack.Layer layer : image.layers()) {
      for (int slice = 0; slice < image.grid().get(along).size(); slice++) {
        float[] values = Slices.get(layer.values(), along, slice);
        for (int i = 0; i < values.length; i++) {
          largest[i] = values[i] > largest[i] ? values[i] : largest[i];
        }
      }
    }
    return new Projection(along, columns, rows, largest);
  }

  double widthMm() {
    return columns.size() * columns.stepMm();
  }

  double heightMm() {
    return rows.size() * rows.stepMm();
  }
}
