package org.mh3d.io.image;

import java.util.Arrays;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;

/**
 * A few pixels of each portrait, kept in the record. They show whether it was multiplied since, so
 * that its recorded noise can follow, even after a crop or with slabs deleted.
 */
final class WitnessPixels {
  private static final String KEY = "portrait_probes";
  private static final int COUNT = 24;
  private static final double SAME = 1e-4;

  /** Steps of an additive sequence that fills a cube evenly. */
  private static final double[] STRIDES = {0.8191725134, 0.6710436067, 0.5497004779};

  private WitnessPixels() {}

  static ImageRecord addTo(ImageRecord record, Portraits portraits) {
    StringJoiner text = new StringJoiner(",");
    Shape shape = portraits.grid().shape();
    for (Portrait portrait : portraits.channels()) {
      for (int probe = 0; probe < COUNT; probe++) {
        float value =
            portrait
                .inPhase()
                .get(
                    index(probe, Axis.X, shape),
                    index(probe, Axis.Y, shape),
                    index(probe, Axis.Z, shape));
        text.add(Float.isFinite(value) ? Float.toString(value) : "0");
      }
    }
    return record.with(KEY, text.toString());
  }

  static boolean areIn(ImageRecord record) {
    return record.get(KEY).isPresent();
  }

  /**
   * The factor that most probes of a channel agree on; 1 if there is none.
   *
   * @param built the grid that the portraits were built on
   * @param valueAt the channel's value now at a place; NaN where it has none
   */
  static double factor(
      ImageRecord record, int channel, PortraitGrid built, ToDoubleFunction<Vec3> valueAt) {
    double[] recorded = record.numbers(KEY);
    if (recorded.length < (channel + 1) * COUNT) {
      return 1;
    }
    double[] ratios =
        IntStream.range(0, COUNT)
            .mapToDouble(
                probe ->
                    valueAt.applyAsDouble(
                            Vec3.of(axis -> built.along(axis)[index(probe, axis, built.shape())]))
                        / recorded[channel * COUNT + probe])
            .filter(ratio -> Double.isFinite(ratio) && ratio != 0)
            .sorted()
            .toArray();
    if (ratios.length < 2) {
      return 1;
    }
    double median = ratios[ratios.length / 2];
    long agreeing =
        Arrays.stream(ratios).filter(ratio -> Math.abs(ratio / median - 1) < SAME).count();
    return 2 * agreeing > ratios.length && Math.abs(median - 1) > SAME ? median : 1;
  }

  private static int index(int probe, Axis axis, Shape shape) {
    return (int) ((0.5 + probe * STRIDES[axis.index()]) % 1 * shape.size(axis));
  }
}
