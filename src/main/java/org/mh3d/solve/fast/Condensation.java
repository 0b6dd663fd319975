package org.mh3d.solve.fast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Shell;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.base.math.Significance;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Problem;

/**
 * Proposes points: a hill of the field gives up what stands above its surroundings if a point in
 * its place lowers the objective, as far as noise and a draft's error let that be told. The solve
 * then decides how much stays there.
 */
final class Condensation {
  /** A point may move within so many voxels, which follow each other in {@link Roots#voxels}. */
  static final int CELL = 27;

  /**
   * The radii, in lengths, within which a hill may fall halfway to its surroundings. Noise widens a
   * faint one.
   */
  private static final double[] RADII = {1, 1.5, 2, 3};

  /** The mean of |∇r|/r over a Gaussian hill in space, times the radius at which it is half. */
  private static final double GAUSSIAN_SLOPE = 4 * Math.sqrt(Math.log(2) / Math.PI);

  /** Which hills may become points. */
  enum Hills {
    ALL,
    /** Those with next to nothing around them, so that no organ is split. */
    LONE,
    NONE
  }

  private final Roots roots;
  private final LinearOperator model;
  private final Planes residual;
  private final double mu;
  private final Shape shape;
  private final Vec3 reach;
  private final Planes field;
  private final Compartments parts;
  private final Map<List<Double>, Shell> shells = new HashMap<>();
  private final BitSet taken = new BitSet();
  private final List<Integer> voxels = new ArrayList<>();
  private final List<Double> irons = new ArrayList<>();

  Condensation(Roots roots, LinearOperator model, Planes residual, double mu, Vec3 relativeSteps) {
    this.roots = roots;
    this.model = model;
    this.mu = mu;
    this.residual = residual;
    shape = roots.field().shape();
    reach = Vec3.of(axis -> shape.size(axis) > 2 ? Math.max(1.5, 1 / relativeSteps.get(axis)) : 0);
    field = roots.field().copy();
    parts = roots.parts();
  }

  /** The roots with new points of at least some iron; the same instance if there is none. */
  Roots points(double least, Hills hills) {
    if (hills == Hills.NONE) {
      return roots;
    }
    for (int first = 0; first < roots.voxels().length; first += CELL) {
      take(roots.voxels()[first + CELL / 2]);
    }
    // A hill's highest voxel holds at least its mean.
    int middle = nearest(Vec3.of(axis -> shape.size(axis) / 2.0));
    double lowest = least / ball(middle, 0, RADII[RADII.length - 1]).length;
    List<Integer> peaks =
        IntStream.range(0, (int) shape.voxels())
            .filter(voxel -> iron(voxel) > lowest && isPeak(voxel))
            .boxed()
            .sorted(Comparator.comparingDouble(voxel -> -iron(voxel)))
            .toList();
    for (int peak : peaks) {
      if (!taken.get(peak)) {
        Arrays.stream(RADII)
            .filter(
                radius -> fallsTo((1 + level(rim(peak, radius)) / iron(peak)) / 2, peak, radius))
            .findFirst()
            .ifPresent(radius -> condense(peak, radius, least, hills));
      }
    }
    if (voxels.isEmpty()) {
      return roots;
    }
    int before = roots.voxels().length;
    int[] all = Arrays.copyOf(roots.voxels(), before + voxels.size());
    float[] points = Arrays.copyOf(roots.points(), all.length);
    for (int i = before; i < all.length; i++) {
      all[i] = voxels.get(i - before);
      points[i] = (float) Math.sqrt(irons.get(i - before));
    }
    return new Roots(roots.lattice(), roots.strides(), field, all, points, roots.parts());
  }

  /** What is left of a point's hill is no new point. */
  private void take(int point) {
    Arrays.stream(ball(point, 0, 1.5)).forEach(taken::set);
  }

  private double iron(int voxel) {
    return Math.pow(field.get(voxel), 2);
  }

  private boolean isPeak(int voxel) {
    for (int n = 0; n < CELL; n++) {
      if (iron(beside(voxel, n)) > iron(voxel)) {
        return false;
      }
    }
    return true;
  }

  /** One of the voxels of a cell; at the lattice's faces some are the same. */
  private int beside(int voxel, int n) {
    int[] steps = {n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
    return nearest(place(voxel).plus(Vec3.of(axis -> steps[axis.index()])));
  }

  private int nearest(Vec3 place) {
    Vec3 inside =
        Vec3.of(axis -> Math.max(0, Math.min(shape.size(axis) - 1, Math.rint(place.get(axis)))));
    return shape.voxel((int) inside.x(), (int) inside.y(), (int) inside.z());
  }

  /** Where a parabola through a peak and its neighbours is highest, along each axis. */
  private Vec3 top(int peak) {
    return Vec3.of(
        axis -> {
          Vec3 step = Vec3.of(other -> other == axis ? 1 : 0);
          double before = iron(peak) - iron(nearest(place(peak).minus(step)));
          double after = iron(peak) - iron(nearest(place(peak).plus(step)));
          return place(peak).get(axis)
              + (before - after) / (2 * (before + after) + Double.MIN_NORMAL);
        });
  }

  private Vec3 place(int voxel) {
    return Vec3.of(axis -> shape.index(voxel, axis));
  }

  /** The voxels between two distances from one, in lengths. */
  private int[] ball(int voxel, double from, double to) {
    return shells
        .computeIfAbsent(List.of(from, to), key -> new Shell(shape, reach, from, to))
        .around(voxel);
  }

  private boolean fallsTo(double share, int peak, double radius) {
    int[] all = ball(peak, radius, radius + 0.5);
    // A small organ that is outlined falls at its border, and is no hill.
    int[] shell = Arrays.stream(all).filter(voxel -> parts.together(peak, voxel)).toArray();
    return 2 * shell.length > all.length
        && Arrays.stream(shell).allMatch(voxel -> iron(voxel) <= share * iron(peak));
  }

  /**
   * The best point in a hill's place fits worse than it. It passes if it saves more in the price of
   * slopes, or if the loss is only that of the level around it, which a draft lowers to sharpen it.
   */
  private boolean passesForPoint(
      int[] hill, double[] own, Vec3 centre, double radius, boolean lone) {
    Planes image = Planes.zeros(shape);
    for (int i = 0; i < hill.length; i++) {
      image.add(hill[i], own[i]);
    }
    Planes signal = model.forward(image);
    Planes wanted = signal.plus(-1, residual);
    // With a neighbour along each axis, the point's place is fitted too.
    List<Planes> points = new ArrayList<>(List.of(signalOfPoint(centre)));
    for (Axis along : Axis.ALL) {
      points.add(signalOfPoint(centre.plus(Vec3.of(axis -> axis == along ? 0.5 : 0))));
    }
    double saved = mu * image.sum() * Tuning.SHARP.at(Math.pow(GAUSSIAN_SLOPE / radius, 2));
    // A wrong model leaves errors that a point would fit, by about this much.
    double error = Significance.dispersion(0, Problem.beyondNoise(residual));
    double drafted = Math.pow(Tuning.DRAFT_TOLERANCE * signal.norm(), 2);

    if (Math.pow(wanted.without(points).norm(), 2)
        < residual.dot(residual) - error + 2 * saved + drafted) {
      return true;
    }
    Planes level = Planes.zeros(shape);
    Arrays.stream(ball(nearest(centre), 0, 4 * radius)).forEach(voxel -> level.add(voxel, 1));
    points.add(model.forward(level));
    // The hill gets the same freedom, or the point would win by what the level mends of a wrong
    // model.
    Planes byHill = residual.without(List.of(signal, points.get(points.size() - 1)));
    // At an organ's edge, the level could stand in for the organ.
    return Math.pow(wanted.without(points).norm(), 2)
        < byHill.dot(byHill) - error + Significance.threshold(1) + (lone ? drafted : 0);
  }

  private Planes signalOfPoint(Vec3 centre) {
    Planes cell = Planes.zeros(shape);
    double[] shares = shares(centre);
    for (int n = 0; n < CELL; n++) {
      cell.add(beside(nearest(centre), n), shares[n]);
    }
    return model.forward(cell);
  }

  /** Those of a point in its cell's voxels. A root of zero has no slope, so each gets a little. */
  private double[] shares(Vec3 centre) {
    double[] shares = new double[CELL];
    for (int n = 0; n < CELL; n++) {
      Vec3 away = place(beside(nearest(centre), n)).minus(centre);
      shares[n] =
          Axis.ALL.stream()
              .mapToDouble(axis -> Math.max(0.01, 1 - Math.abs(away.get(axis))))
              .reduce(1, (a, b) -> a * b);
    }
    double sum = Arrays.stream(shares).sum();
    return Arrays.stream(shares).map(share -> share / sum).toArray();
  }

  /**
   * A voxel's iron as far as it has a mirror image across a top. The rest is a neighbour's slope.
   */
  private double mirrored(int voxel, Vec3 top) {
    return Math.min(iron(voxel), iron(nearest(top.times(2).minus(place(voxel)))));
  }

  private double[] above(double level, int[] hill, Vec3 top) {
    return Arrays.stream(hill)
        .mapToDouble(voxel -> Math.max(0, mirrored(voxel, top) - level))
        .toArray();
  }

  /** The voxels around a hill. */
  private int[] rim(int peak, double radius) {
    return ball(peak, 2 * radius, 2 * radius + 0.5);
  }

  private double level(int[] rim) {
    return Robust.median(rim.length, i -> iron(rim[i]));
  }

  private void condense(int peak, double radius, double least, Hills hills) {
    // A Gaussian is that low at twice the radius.
    boolean lone = fallsTo(1 / 16.0, peak, 2 * radius);
    if (hills == Hills.LONE && !lone) {
      return;
    }
    int[] rim = rim(peak, radius);
    double level = level(rim);
    int[] hill =
        Arrays.stream(ball(peak, 0, 2 * radius))
            .filter(voxel -> parts.together(peak, voxel))
            .toArray();
    Vec3 centre = top(peak);
    double[] own = above(level, hill, centre);
    double iron = Arrays.stream(own).sum();
    // A knot on a vessel must stand out of the vessel, which runs on to both sides.
    double ridge =
        Arrays.stream(rim).mapToDouble(voxel -> mirrored(voxel, centre)).reduce(level, Math::max);
    if (Arrays.stream(above(ridge, hill, centre)).sum() < least
        || !passesForPoint(hill, own, centre, radius, lone)) {
      return;
    }
    for (int i = 0; i < hill.length; i++) {
      field.add(hill[i], Math.sqrt(Math.max(0, iron(hill[i]) - own[i])) - field.get(hill[i]));
    }
    int middle = nearest(centre);
    take(middle);
    double[] shares = shares(centre);
    for (int n = 0; n < CELL; n++) {
      voxels.add(beside(middle, n));
      irons.add(iron * shares[n]);
    }
  }
}
