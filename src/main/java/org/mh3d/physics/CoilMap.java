package org.mh3d.physics;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.field.VectorField;
import org.mh3d.portrait.Portraits;

/**
 * A receive coil's sensitivity, on any grid.
 *
 * @param name what messages call it
 * @param components for each receive channel, the components that it has; the others are zero
 */
public record CoilMap(String name, Grid grid, List<Map<Axis, Planes>> components) {
  public CoilMap {
    components = components.stream().map(Map::copyOf).toList();
  }

  /** One receive channel, from a field. */
  static CoilMap sampled(String name, Grid grid, VectorField field) {
    return new CoilMap(name, grid, List.of(sampled(grid, field::at)));
  }

  /** The map that holds at each position what this one holds at another. */
  CoilMap moved(UnaryOperator<Vec3> source) {
    return new CoilMap(
        name,
        grid,
        IntStream.range(0, components.size())
            .mapToObj(receiver -> sampled(grid, position -> at(receiver, source.apply(position))))
            .toList());
  }

  private static Map<Axis, Planes> sampled(Grid grid, UnaryOperator<Vec3> field) {
    Shape shape = grid.shape();
    Map<Axis, Planes> coil = new EnumMap<>(Axis.class);
    Axis.ALL.forEach(axis -> coil.put(axis, Planes.zeros(shape)));
    Parallel.forEach(
        shape.nz(),
        z -> {
          for (int i = 0; i < shape.planeSize(); i++) {
            Vec3 value = field.apply(grid.at(i % shape.nx(), i / shape.nx(), z));
            for (Map.Entry<Axis, Planes> component : coil.entrySet()) {
              component.getValue().data()[z][i] = (float) value.get(component.getKey());
            }
          }
        });
    return coil;
  }

  /** One channel's sensitivity at a position: trilinear, and constant past the map's edge. */
  public Vec3 at(int receiver, Vec3 positionMm) {
    Map<Axis, Planes> coil = components.get(receiver);
    return Vec3.of(axis -> coil.containsKey(axis) ? interpolate(coil.get(axis), positionMm) : 0);
  }

  private double interpolate(Planes values, Vec3 positionMm) {
    double x = clampedIndex(grid.x(), positionMm.x());
    double y = clampedIndex(grid.y(), positionMm.y());
    double z = clampedIndex(grid.z(), positionMm.z());
    double sum = 0;
    for (int k = (int) z; k <= Math.ceil(z); k++) {
      for (int j = (int) y; j <= Math.ceil(y); j++) {
        for (int i = (int) x; i <= Math.ceil(x); i++) {
          sum +=
              (1 - Math.abs(x - i))
                  * (1 - Math.abs(y - j))
                  * (1 - Math.abs(z - k))
                  * values.get(i, j, k);
        }
      }
    }
    return sum;
  }

  private static double clampedIndex(GridAxis axis, double positionMm) {
    return Math.max(0, Math.min(axis.size() - 1, axis.indexOf(positionMm)));
  }

  /** Refuses a map that lacks a receive channel, or leaves part of the field of view out. */
  public void requireCovers(Portraits portraits) {
    int receivers = portraits.scanner().receiverCount();
    if (components.size() != receivers) {
      throw new BadInputException(
          "The coil map "
              + name
              + " describes "
              + components.size()
              + " receive channel(s), and "
              + portraits.name()
              + " has "
              + receivers
              + ". Give a map for each.");
    }
    for (Axis axis : Axis.ALL) {
      GridAxis mapped = grid.get(axis);
      double[] scanned = portraits.grid().along(axis);
      double last = scanned[scanned.length - 1];
      double slack = Math.max(mapped.stepMm(), portraits.grid().meanStepMm(axis)) * 0.501;
      if (portraits.scanner().encodes(axis)
          && (scanned[0] < mapped.firstMm() - slack || last > mapped.lastMm() + slack)) {
        throw new BadInputException(
            "The coil map "
                + name
                + " covers "
                + Numbers.brief(mapped.firstMm())
                + " to "
                + Numbers.brief(mapped.lastMm())
                + " mm along "
                + axis
                + ", but "
                + portraits.name()
                + " spans "
                + Numbers.brief(scanned[0])
                + " to "
                + Numbers.brief(last)
                + " mm. Give a map that covers the scan, and check its origin and unit.");
      }
    }
  }
}
