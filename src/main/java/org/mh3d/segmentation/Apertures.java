package org.mh3d.segmentation;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Shell;
import org.mh3d.base.Vec3;

/**
 * Finds compact sources that stand in tissue, as in aperture photometry. Around each peak the
 * aperture grows until the image levels out, and the next shell gives that level. A source in empty
 * space has none, and is left to the watershed.
 */
final class Apertures {
  /** Shells are half a length thick, and an aperture ends within so many. */
  private static final int SHELLS = 8;

  /** A compact source falls to half within so many, which is what a scan resolves. */
  private static final int CORE = 4;

  /** The image has levelled out where the next shell has this share of it. */
  private static final double LEVEL = 0.75;

  /** Under this share of the peak, a steeper slope is the tissue's own. */
  private static final double FOOT = 0.003;

  private final Voxels smooth;

  private final List<Shell> shells;

  private final BitSet taken = new BitSet();

  /** Takes a blurred image, and how many voxels make a length on each axis. */
  Apertures(Voxels smooth, Vec3 voxelsEach) {
    this.smooth = smooth;
    Shape shape = smooth.grid().shape();
    shells =
        IntStream.range(0, SHELLS + 2)
            .mapToObj(number -> new Shell(shape, voxelsEach, number / 2.0, (number + 1) / 2.0))
            .toList();
  }

  /** Of two apertures that overlap, the higher peak's keeps the voxels. */
  List<Outline> sources() {
    float[] height = smooth.values();
    return IntStream.range(1, height.length - 1)
        .filter(
            voxel ->
                height[voxel] > Math.max(0, height[voxel - 1])
                    && height[voxel] >= height[voxel + 1])
        .filter(voxel -> neighbours(voxel).allMatch(other -> height[other] <= height[voxel]))
        .boxed()
        .sorted(Comparator.comparingDouble(voxel -> -height[voxel]))
        .toList()
        .stream()
        .flatMap(peak -> around(peak).stream())
        .toList();
  }

  private IntStream neighbours(int voxel) {
    return IntStream.range(0, 6)
        .map(side -> smooth.neighbour(voxel, Axis.ALL.get(side / 2), side % 2 * 2 - 1))
        .filter(other -> other >= 0);
  }

  private int[] shell(int peak, int number) {
    return shells.get(number).around(peak);
  }

  private Set<Integer> ball(int peak, int radius) {
    return IntStream.range(0, radius)
        .flatMap(number -> Arrays.stream(shell(peak, number)))
        .boxed()
        .collect(Collectors.toSet());
  }

  private float[] sorted(int[] voxels) {
    float[] values = new float[voxels.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = smooth.values()[voxels[i]];
    }
    Arrays.sort(values);
    return values;
  }

  /** The midmean: another point does not move it, and tissue on one side does. */
  private static double level(float[] sorted) {
    return IntStream.range(sorted.length / 4, sorted.length - sorted.length / 4)
        .mapToDouble(i -> sorted[i])
        .average()
        .orElse(0);
  }

  private Optional<Outline> around(int peak) {
    double top = smooth.values()[peak];
    for (int radius = CORE / 2; radius <= SHELLS && !taken.get(peak); radius++) {
      int[] surroundings = shell(peak, radius);
      float[] values = sorted(surroundings);
      double level = level(values);
      if (!(level > 0)) {
        break;
      }
      // An organ's edge is high above the midmean, but not above the upper quartile.
      if (values[(int) Math.round(0.75 * (values.length - 1))] < top / 3
          && goesOn(level, values[values.length / 2], peak, radius)) {
        return slopes(peak, radius, level)
            .map(
                voxels ->
                    new Outline(voxels, List.of(new Background(surroundings, -voxels.length))));
      }
    }
    return Optional.empty();
  }

  /** Within a core, a shell that is less than half filled may hold the source's own pieces. */
  private boolean goesOn(double level, double median, int peak, int radius) {
    int last = median > LEVEL * level ? radius : Math.max(CORE, radius);
    double next = level(sorted(shell(peak, last + 1))) / level;
    return next > (level < FOOT * smooth.values()[peak] ? LEVEL * LEVEL : LEVEL);
  }

  /**
   * The voxels of an aperture that are reached from its peak without climbing above the level.
   * Empty if the peak has no dip to half its rise all round, as a ridge or an organ's rim has not.
   */
  private Optional<int[]> slopes(int peak, int radius, double level) {
    float[] height = smooth.values();
    Set<Integer> aperture = ball(peak, radius);
    Set<Integer> core = ball(peak, CORE);
    double half = (height[peak] + level) / 2;
    Set<Integer> reached = new TreeSet<>(List.of(peak));
    Deque<Integer> open = new ArrayDeque<>(reached);
    while (!open.isEmpty()) {
      int voxel = open.pop();
      for (int other : neighbours(voxel).toArray()) {
        boolean upper = height[voxel] > half && height[other] > half;
        if (upper && (!core.contains(other) || height[other] > height[peak])) {
          return Optional.empty();
        }
        if ((upper || height[other] <= Math.max(level, height[voxel]))
            && aperture.contains(other)
            && !taken.get(other)
            && reached.add(other)) {
          open.push(other);
        }
      }
    }
    reached.forEach(taken::set);
    return Optional.of(reached.stream().mapToInt(Integer::intValue).toArray());
  }
}
