package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Subsample;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.solve.Problem;

/**
 * Tells an image of points from one that only stands in for lines or volumes. With n the image
 * blurred by one length, mean(n)²/mean(n²) is the share of a window that is filled. It is 1 in even
 * iron, and falls by a known factor for each dimension that the iron lacks.
 */
final class Dimension {
  private static final double WINDOW_LENGTHS = 2.5;

  /** Iron that has no depth is a volume from this share of the mesh's dimensions on. */
  private static final double FLAT = 0.6;

  private final Problem problem;
  private final List<Place> places;

  /** The iron in a cube of one length, and its centre in lengths. */
  private record Place(Vec3 at, double iron) {
    Place plus(Place other) {
      double both = iron + other.iron;
      return new Place(at.times(iron / both).plus(other.at.times(other.iron / both)), both);
    }

    /**
     * Whether another of some size lies within so many lengths, and is not a part of this point.
     */
    boolean hasPeer(Place other, double lengths) {
      double apart = other.at.minus(at).length();
      return other.iron > iron / 4 && apart > 1 && apart < lengths;
    }
  }

  /** Takes the points as {@link WorkingSet#held} gives them. */
  Dimension(Problem problem, Map<Integer, double[]> held) {
    this.problem = problem;
    Shape mesh = problem.layer();
    Vec3 steps = problem.relativeSteps();
    Map<Vec3, Place> cubes = new LinkedHashMap<>();
    held.forEach(
        (voxel, amounts) -> {
          Vec3 at =
              Vec3.of(
                  axis -> mesh.index(mesh.unstacked(voxel), axis) * Math.min(1, steps.get(axis)));
          if (amounts[0] > 0) {
            cubes.merge(
                Vec3.of(axis -> Math.floor(at.get(axis))), new Place(at, amounts[0]), Place::plus);
          }
        });
    places = List.copyOf(cubes.values());
  }

  /** The mean over the iron: about 0 for points, and 1 for lines. */
  double mean() {
    return mean(places);
  }

  private static double mean(List<Place> some) {
    List<Place> centres = centres(some);
    return Parallel.sum(centres.size(), i -> centres.get(i).iron * around(centres.get(i), some, 0))
        / (iron(centres) + Double.MIN_NORMAL);
  }

  private static List<Place> centres(List<Place> some) {
    return Subsample.forMean(some.size()).mapToObj(some::get).toList();
  }

  /**
   * Whether points cannot draw some of the iron: it has more dimensions than a line, or is a line
   * along an axis on which the model sees only ends.
   */
  boolean needsField(double least) {
    List<Place> crowded =
        places.stream()
            .filter(place -> places.stream().anyMatch(other -> place.hasPeer(other, Problem.LOBE)))
            .toList();
    // A bright marker counts as no more than a crowded place.
    double largest = crowded.stream().mapToDouble(Place::iron).max().orElse(0);
    if (!(iron(crowded)
        > Tuning.CROWDED
            * places.stream().mapToDouble(place -> Math.min(largest, place.iron)).sum())) {
      return false;
    }
    List<Axis> axes = problem.resolvedAxes();
    double mean = mean(crowded);
    // A large organ may hold little iron in each window, and much in all.
    double highest =
        centres(crowded).stream()
            .mapToDouble(place -> around(place, crowded, least))
            .reduce(iron(crowded) > least ? mean : 0, Math::max);
    // A coil reads nearly as high as a small organ. But a flat one has no depth, and a tight one
    // reads the same all along.
    double volume =
        axes.stream().allMatch(axis -> spread(crowded, axis) > 1)
            ? Math.min(Math.max(1, mean) / Tuning.LINE, axes.size() / 2.0)
            : FLAT * axes.size();
    return highest > volume
        || (highest > Tuning.LINE
            && axes.stream().anyMatch(axis -> isBlind(axis) && lined(axis) > least));
  }

  /** The standard deviation of some places along an axis, in lengths. */
  private static double spread(List<Place> some, Axis axis) {
    double centre = some.stream().reduce(Place::plus).orElseThrow().at.get(axis);
    return Math.sqrt(
        some.stream()
                .mapToDouble(place -> place.iron * Math.pow(place.at.get(axis) - centre, 2))
                .sum()
            / iron(some));
  }

  private static double iron(List<Place> some) {
    return some.stream().mapToDouble(Place::iron).sum();
  }

  /** Whether the signals of a row of voxels along an axis nearly cancel. */
  private boolean isBlind(Axis axis) {
    Shape mesh = problem.layer();
    int[] row =
        IntStream.range(0, mesh.size(axis))
            .mapToObj(i -> Vec3.of(other -> other == axis ? i : Math.floorDiv(mesh.size(other), 2)))
            .mapToInt(at -> mesh.voxel((int) at.x(), (int) at.y(), (int) at.z()))
            .toArray();
    double[] overlaps = problem.gram().row(row[row.length / 2], row);
    return Arrays.stream(overlaps).sum() < Arrays.stream(overlaps).map(Math::abs).sum() / 4;
  }

  /** The iron of the places whose peers all lie along an axis. */
  private double lined(Axis axis) {
    BiPredicate<Place, Place> along =
        (one, other) ->
            Math.abs(other.at.minus(one.at).get(axis)) > 0.85 * other.at.minus(one.at).length();
    return iron(
        places.stream()
            .filter(
                place ->
                    places.stream()
                        .anyMatch(
                            other ->
                                place.hasPeer(other, 2 * Problem.LOBE) && along.test(place, other)))
            .filter(
                place ->
                    places.stream()
                        .noneMatch(
                            other ->
                                place.hasPeer(other, Problem.LOBE) && !along.test(place, other)))
            .toList());
  }

  /** That of some places in the window around one; 0 if it holds no more than some iron. */
  private static double around(Place centre, List<Place> some, double least) {
    double window = WINDOW_LENGTHS * WINDOW_LENGTHS;
    List<Place> near =
        some.stream()
            .map(place -> new Place(place.at.minus(centre.at), place.iron))
            .filter(place -> place.at.length() < 4 * WINDOW_LENGTHS)
            .sorted(Comparator.comparingDouble(place -> place.at.x()))
            .toList();
    // Each is over its value for one point in the window's middle.
    double mean = 0;
    double meanSquare = 0;
    for (int i = 0; i < near.size(); i++) {
      Place one = near.get(i);
      mean += one.iron * Math.exp(-one.at.dot(one.at) / (2 * window + 2));
      for (int j = i;
          j < near.size() && near.get(j).at.x() - one.at.x() < 2 * WINDOW_LENGTHS;
          j++) {
        Place other = near.get(j);
        Vec3 apart = one.at.minus(other.at);
        if (apart.dot(apart) < 4 * window) {
          Vec3 middle = one.at.minus(apart.times(0.5));
          meanSquare +=
              (i == j ? 1 : 2)
                  * one.iron
                  * other.iron
                  * Math.exp(-apart.dot(apart) / 4 - middle.dot(middle) / (2 * window + 1));
        }
      }
    }
    return mean > least
        ? Math.log(mean * mean / meanSquare) / Math.log((window + 1) / Math.sqrt(2 * window + 1))
        : 0;
  }
}
