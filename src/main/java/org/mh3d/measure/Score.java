package org.mh3d.measure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.segmentation.Voxels;

/**
 * An iron image against the phantom that was scanned. A voxel belongs to the nearest source within
 * reach.
 *
 * @param found what each part of the phantom holds in the image
 * @param worstAmountError the largest relative error of a part's iron
 * @param worstShiftMm the largest error of a part's centre of mass
 * @param spreadMm the root mean square distance of the iron from the sources that it belongs to
 * @param stray the iron that belongs to no source, over the true total
 */
public record Score(
    List<Measurement> found,
    double worstAmountError,
    double worstShiftMm,
    double spreadMm,
    double stray) {
  /** An axis with one voxel is not looked at. */
  public static Score of(Volume image, List<Phantom> parts, Vec3 reachMm) {
    Voxels voxels = Voxels.of(image);
    Grid grid = image.grid();
    float[] values = voxels.values();
    int[] owner = new int[values.length];
    Arrays.fill(owner, -1);
    Vec3[] nearest = new Vec3[values.length];
    for (int part = 0; part < parts.size(); part++) {
      for (Phantom.Source source : parts.get(part).sources()) {
        for (int voxel : Region.around("", grid, source.positionMm(), reachMm).voxels()) {
          Vec3 offset =
              seen(
                  grid,
                  Vec3.of(axis -> grid.get(axis).at(voxels.index(voxel, axis)))
                      .minus(source.positionMm()));
          if (owner[voxel] < 0 || inReaches(offset, reachMm) < inReaches(nearest[voxel], reachMm)) {
            owner[voxel] = part;
            nearest[voxel] = offset;
          }
        }
      }
    }
    List<Measurement> found = new ArrayList<>();
    double amount = 0;
    double shift = 0;
    for (Phantom part : parts) {
      int index = found.size();
      Measurement own =
          Measurement.of(
              voxels,
              new Region(
                  part.name(),
                  IntStream.range(0, owner.length)
                      .filter(voxel -> owner[voxel] == index)
                      .toArray()));
      found.add(own);
      amount = Math.max(amount, Math.abs(own.iron() / part.totalUg() - 1));
      shift = Math.max(shift, seen(grid, own.centreMm().minus(part.centreMm())).length());
    }
    double owned = found.stream().mapToDouble(Measurement::iron).sum();
    double moment =
        IntStream.range(0, owner.length)
            .filter(voxel -> owner[voxel] >= 0)
            .mapToDouble(voxel -> values[voxel] * Math.pow(nearest[voxel].length(), 2))
            .sum();
    return new Score(
        found,
        amount,
        shift,
        Math.sqrt(moment / owned),
        (image.values().sum() - owned) / parts.stream().mapToDouble(Phantom::totalUg).sum());
  }

  private static Vec3 seen(Grid grid, Vec3 offsetMm) {
    return Vec3.of(axis -> grid.get(axis).size() > 1 ? offsetMm.get(axis) : 0);
  }

  private static double inReaches(Vec3 offsetMm, Vec3 reachMm) {
    return Vec3.of(axis -> offsetMm.get(axis) / reachMm.get(axis)).length();
  }

  /** The parts' mean full width at half maximum along an axis. */
  public double fwhmMm(Axis axis) {
    return found.stream()
        .mapToDouble(part -> part.fwhmMm().get(axis))
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }
}
