package org.mh3d.io.image;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Robust;

/**
 * The voxels that a scanner fills with one value because they lie outside its bore. They are known
 * by their look, since files need not tag them and copies lose the tag. Each slice may have its own
 * value, as it may have its own scale.
 */
public final class Padding {
  /** Padding holds this share of a slice's border, and a value of noise far less. */
  private static final double OF_BORDER = 0.1;

  private static final int LEAST_ON_BORDER = 8;

  /** Coarsely rounded noise has its commonest value everywhere, and padding mostly in one piece. */
  private static final double IN_ONE_PIECE = 2 / 3.0;

  /** A bore fills this share of its image or more, and sources on a clean background less. */
  private static final double LEAST_BORE = 0.1;

  /** If this share of the other voxels is below the value, that is not what sources rise from. */
  private static final double BELOW = 0.1;

  /** Sixteen bits round a value by up to this share of the largest. */
  private static final double ROUNDING = 1 / 30_000.0;

  /** So many steps of rounding are where a source's tail ends, and no step up from padding. */
  private static final double LEAST_STEP = 6;

  private final Planes image;
  private final double rounding;
  private final Shape shape;
  private final List<BitSet> masks = new ArrayList<>();

  /** By slice; NaN where there is none. */
  private final float[] values;

  private long alike;

  private Padding(Planes image) {
    this.image = image;
    shape = image.shape();
    rounding = ROUNDING * image.largestSize();
    values = new float[shape.nz()];
    int[] border =
        IntStream.range(0, shape.planeSize()).filter(pixel -> beside(pixel).length < 4).toArray();
    for (int z = 0; z < shape.nz(); z++) {
      values[z] = commonest(image.data()[z], border);
      float[] plane = image.data()[z];
      IntPredicate isAlike = alike(plane, values[z], border);
      masks.add(flood(isAlike, border));
      alike += IntStream.range(0, plane.length).filter(isAlike).count();
    }
  }

  /** A copy with NaN for the padding; empty if there is none. */
  public static Optional<Planes> leftOut(Planes image) {
    Padding padding = new Padding(image);
    return padding.isPadding() ? Optional.of(padding.withGaps()) : Optional.empty();
  }

  private static float commonest(float[] plane, int[] border) {
    Map<Float, Integer> counts = new HashMap<>();
    for (int pixel : border) {
      counts.merge(plane[pixel], 1, Integer::sum);
    }
    return counts.entrySet().stream()
        .filter(count -> count.getValue() >= Math.max(LEAST_ON_BORDER, OF_BORDER * border.length))
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(Float.NaN);
  }

  /** A writer that keeps sums rounds one value to two levels; noise takes further ones. */
  private IntPredicate alike(float[] plane, float value, int[] border) {
    boolean noisy =
        Arrays.stream(border)
            .mapToDouble(pixel -> Math.abs(plane[pixel] - value) / rounding)
            .anyMatch(steps -> steps > 1 && steps < 3);
    return pixel -> Math.abs(plane[pixel] - value) <= (noisy ? 0 : rounding);
  }

  /** The pixels that are alike and joined to the border. */
  private BitSet flood(IntPredicate isAlike, int[] border) {
    BitSet mask = new BitSet();
    int[] queue = new int[shape.planeSize()];
    int end = 0;
    for (int next = -1; next < end; next++) {
      for (int pixel : next < 0 ? border : beside(queue[next])) {
        if (!mask.get(pixel) && isAlike.test(pixel)) {
          mask.set(pixel);
          queue[end++] = pixel;
        }
      }
    }
    return mask;
  }

  private int[] beside(int pixel) {
    int width = shape.nx();
    int[] all = new int[4];
    int count = 0;
    if (pixel % width > 0) {
      all[count++] = pixel - 1;
    }
    if (pixel % width < width - 1) {
      all[count++] = pixel + 1;
    }
    if (pixel >= width) {
      all[count++] = pixel - width;
    }
    if (pixel + width < shape.planeSize()) {
      all[count++] = pixel + width;
    }
    return count == all.length ? all : Arrays.copyOf(all, count);
  }

  /** A clean background is flat too, but the image rises from it little by little. */
  private boolean isPadding() {
    long masked = masks.stream().mapToLong(BitSet::cardinality).sum();
    if (masked == 0 || masked < IN_ONE_PIECE * alike) {
      return false;
    }
    DoubleStream.Builder inner = DoubleStream.builder();
    DoubleStream.Builder outer = DoubleStream.builder();
    for (int z = 0; z < shape.nz(); z++) {
      BitSet mask = masks.get(z);
      for (int pixel = mask.nextClearBit(0);
          !mask.isEmpty() && pixel < shape.planeSize();
          pixel = mask.nextClearBit(pixel + 1)) {
        boolean atRim = Arrays.stream(beside(pixel)).anyMatch(mask::get);
        (atRim ? outer : inner).add(image.data()[z][pixel] - values[z]);
      }
    }
    double[] rest = inner.build().toArray();
    double[] rim = outer.build().toArray();
    if (rest.length <= rim.length) {
      return false;
    }
    return Robust.quantile(rest.length, i -> rest[i], BELOW) < 0
        || (shape.voxels() - masked >= LEAST_BORE * shape.voxels() && isStep(rim, rest));
  }

  /** Whether the rim is at once half as high as the dim part of the rest. */
  private boolean isStep(double[] rim, double[] rest) {
    return Robust.median(rim.length, i -> rim[i])
        > Math.max(LEAST_STEP * rounding, Robust.quantile(rest.length, i -> rest[i], 0.25) / 2);
  }

  private Planes withGaps() {
    Planes copy = image.copy();
    for (int z = 0; z < shape.nz(); z++) {
      float[] plane = copy.data()[z];
      masks.get(z).stream().forEach(pixel -> plane[pixel] = Float.NaN);
    }
    return copy;
  }
}
