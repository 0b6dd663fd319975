package org.mh3d.io.figure;

import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.Anatomy;

/** A CT or MRI in grey. */
public final class BodyBackdrop implements Backdrop {
  /** Below white, which would pass for the top of the iron's colours. */
  private static final int BRIGHTEST = 215;

  /** The share of voxels that may be beyond the greys at either end, as metal is in a CT. */
  private static final double CLIPPED = 0.001;

  private static final int SAMPLES = 200_000;

  /** What the far side of a turned view loses in brightness, by which the eye tells depth. */
  private static final double HAZE = 0.7;

  private final Solid body;
  private final double black;
  private final double span;

  public BodyBackdrop(Anatomy anatomy) {
    Planes values = anatomy.values();
    body = new Solid(values, anatomy.placement().toRas().after(Affine.of(anatomy.grid())));
    int planeSize = values.shape().planeSize();
    long voxels = values.shape().voxels();
    // The golden ratio's multiples fall evenly on voxels, whatever the grid's size.
    double[] sample =
        IntStream.range(0, SAMPLES)
            .mapToLong(i -> (long) (i * 0.6180339887498949 % 1 * (double) voxels))
            .mapToDouble(i -> values.data()[(int) (i / planeSize)][(int) (i % planeSize)])
            .map(value -> Double.isFinite(value) ? value : 0)
            .sorted()
            .toArray();
    int skipped = (int) (CLIPPED * SAMPLES);
    skipped = sample[skipped] < sample[SAMPLES - 1 - skipped] ? skipped : 0;
    black = sample[skipped];
    span = Math.max(Float.MIN_NORMAL, sample[SAMPLES - 1 - skipped] - black);
  }

  @Override
  public List<Vec3> corners() {
    return body.corners();
  }

  /** A projection is part maximum, which shows the bones, and part sum, which shows the bulk. */
  @Override
  public int[] paint(Viewpoint view, Rectangle2D window, int width, int height) {
    Solid.Rays rays = body.cast(view, window, width, height, black);
    int[] greys = new int[width * height];
    double thickest =
        IntStream.range(0, greys.length).mapToDouble(i -> rays.sum()[i]).max().orElse(0);
    DoubleSummaryStatistics depths =
        corners().stream().mapToDouble(view.ahead()::dot).summaryStatistics();
    Arrays.setAll(
        greys,
        i -> {
          double level = Math.min(1, rays.largest()[i] / span);
          if (view.sliceMm().isEmpty() && level > 0) {
            double far =
                (rays.depthMm()[i] - depths.getMin()) / (depths.getMax() - depths.getMin());
            double near = view.isTurned() ? 1 - HAZE * (far - 0.4) : 1;
            level = Math.min(1, 0.7 * level * level * near + 0.4 * rays.sum()[i] / thickest);
          }
          return 0x010101 * (int) Math.round(BRIGHTEST * level);
        });
    return greys;
  }
}
