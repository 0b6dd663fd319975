package org.mh3d.measure;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.segmentation.Voxels;

/**
 * The paper's three figures of merit.
 *
 * @param fwhmMm the sources' mean width
 * @param snrMean their mean peak over the background's standard deviation
 * @param snrPeak their highest peak over the background's
 */
public record Quality(double fwhmMm, double snrMean, double snrPeak) {
  /** The background is all that lies more than {@code marginMm} from a source along some axis. */
  public static Quality of(Volume image, List<Region> sources, Vec3 marginMm) {
    Voxels voxels = Voxels.of(image);
    List<Measurement> found = sources.stream().map(r -> Measurement.of(voxels, r)).toList();
    float[] near = near(image.grid(), sources, marginMm);
    double[] background =
        IntStream.range(0, near.length)
            .filter(voxel -> near[voxel] == 0)
            .mapToDouble(voxel -> voxels.values()[voxel])
            .toArray();
    return new Quality(
        mean(found.stream().mapToDouble(Measurement::meanFwhmMm).filter(Double::isFinite)),
        mean(found.stream().mapToDouble(Measurement::peak))
            / Math.sqrt(org.apache.commons.math3.stat.StatUtils.populationVariance(background)),
        found.stream().mapToDouble(Measurement::peak).max().orElse(Double.NaN)
            / Arrays.stream(background).map(Math::abs).max().orElse(Double.NaN));
  }

  private static float[] near(Grid grid, List<Region> sources, Vec3 marginMm) {
    Voxels mask = new Voxels(grid, new float[(int) grid.shape().voxels()]);
    for (Region source : sources) {
      for (int voxel : source.voxels()) {
        mask.values()[voxel] = 1;
      }
    }
    for (Axis axis : Axis.ALL) {
      GridAxis along = grid.get(axis);
      double[] box =
          new double[2 * (int) Math.min(along.size(), marginMm.get(axis) / along.stepMm()) + 1];
      Arrays.fill(box, 1);
      mask = mask.convolved(axis, box);
    }
    return mask.values();
  }

  private static double mean(DoubleStream values) {
    return values.average().orElse(Double.NaN);
  }
}
