package org.mh3d.measure;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.segmentation.Voxels;

/** Images in the manner of a commercial scanner's: blurred points in smooth noise of size 1. */
public final class Vendor {
  /** A Gaussian of 2 mm with this height. */
  public record Spot(Vec3 atMm, double peak) {}

  private Vendor() {}

  /** Voxels of 1 mm around the origin, with the noise smoothed by a Gaussian of so many. */
  public static Volume image(Shape shape, double grain, long seed, List<Spot> spots) {
    int reach = (int) Math.ceil(3 * grain);
    Grid wide =
        Grid.of(axis -> GridAxis.centred(0, 1, shape.size(axis) + 2 * margin(shape, axis, reach)));
    Random random = new Random(seed);
    Voxels noise = new Voxels(wide, new float[(int) wide.shape().voxels()]);
    for (int voxel = 0; voxel < noise.values().length; voxel++) {
      noise.values()[voxel] = (float) random.nextGaussian();
    }
    double[] bell =
        IntStream.rangeClosed(-reach, reach)
            .mapToDouble(at -> at == 0 ? 1 : Math.exp(-0.5 * Math.pow(at / grain, 2)))
            .toArray();
    double norm = Math.sqrt(Arrays.stream(bell).map(weight -> weight * weight).sum());
    for (Axis axis : Axis.ALL) {
      if (shape.size(axis) > 1) {
        noise = noise.convolved(axis, Arrays.stream(bell).map(weight -> weight / norm).toArray());
      }
    }
    Volume image = Volume.zeros(Grid.of(axis -> GridAxis.centred(0, 1, shape.size(axis))));
    for (int voxel = 0; voxel < shape.voxels(); voxel++) {
      Vec3 at = image.grid().at(voxel);
      Vec3 index = Vec3.of(axis -> Math.rint(wide.get(axis).indexOf(at.get(axis))));
      double value =
          noise.values()[wide.shape().voxel((int) index.x(), (int) index.y(), (int) index.z())];
      for (Spot spot : spots) {
        value += spot.peak * Math.exp(-Math.pow(at.minus(spot.atMm).length(), 2) / 8);
      }
      image.values().add(voxel, value);
    }
    return image;
  }

  private static int margin(Shape shape, Axis axis, int reach) {
    return shape.size(axis) > 1 ? reach : 0;
  }

  /** A copy with one value outside the bore, which grows by a step from slice to slice. */
  public static Volume padded(Volume image, Predicate<Vec3> bore, float value, float step) {
    Planes values = image.values().copy();
    int plane = values.shape().planeSize();
    for (int voxel = 0; voxel < values.shape().voxels(); voxel++) {
      if (!bore.test(image.grid().at(voxel))) {
        values.data()[voxel / plane][voxel % plane] = value + step * (voxel / plane);
      }
    }
    return new Volume(image.grid(), values);
  }
}
