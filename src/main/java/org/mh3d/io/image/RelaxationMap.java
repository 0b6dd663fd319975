package org.mh3d.io.image;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.reconstruction.Uncertainty;

/** The tracer's relaxation time in each voxel that holds iron; NaN where it is not known. */
public final class RelaxationMap {
  private RelaxationMap() {}

  /** Takes an iron image as it was made, with what is known of each frame. */
  public static Hyperstack of(Hyperstack iron, List<Uncertainty> frames) {
    List<Hyperstack.Layer> layers = new ArrayList<>();
    Grid grid = iron.grid();
    for (int frame = 0; frame < iron.frames(); frame++) {
      Hyperstack.Layer amounts = iron.layers().get(frame);
      Planes times = Planes.zeros(grid.shape());
      Arrays.stream(times.data()).forEach(plane -> Arrays.fill(plane, Float.NaN));
      int size = grid.shape().planeSize();
      for (int voxel : amounts.values().positive()) {
        times.data()[voxel / size][voxel % size] =
            (float) frames.get(frame).relaxationUsAt(grid.at(voxel));
      }
      layers.add(new Hyperstack.Layer(amounts.label(), times));
    }
    return iron.withFrames(layers)
        .inUnit("µs")
        .withTitle(iron.title() + "-relaxation")
        .withRecord(iron.record().with("content", "relaxation"));
  }
}
