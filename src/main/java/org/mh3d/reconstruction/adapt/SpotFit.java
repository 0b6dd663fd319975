package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.reconstruction.Mesh;

/**
 * Fits boxes of iron and their states straight to the data. Its steps need no solver and raise no
 * ghosts, so it brings compact sources near their states at little cost.
 */
final class SpotFit {
  /** In ℓ, the largest reach of a source that is told well enough by a box. */
  private static final double COMPACT = 2.5;

  private static final int MOST_STEPS = 8;

  /** The share of the data that boxes may miss in their first step, and in the end. */
  private static final double ROUGH = 0.2;

  private static final double CLOSE = 0.07;

  /** Steps of less than this share of a parameter's stride are left to the looks at the image. */
  private static final double SETTLED = 0.25;

  /** A box that keeps less than this share of its site's iron was a ghost. */
  private static final double KEPT = 0.3;

  private SpotFit() {}

  /** Empty unless boxes describe the data. */
  static Optional<Move> of(States states, Sites found) {
    Mesh mesh = states.mesh();
    if (mesh.turning().isPresent()
        || states.isMapped()
        || !states.portraits.isWhole()
        || !found.all().stream().allMatch(site -> isCompact(site, mesh))) {
      return Optional.empty();
    }
    Planes data = states.problem().data();
    double energy = Elementwise.dotAll(data.data(), data.data());
    List<Sites.Site> boxes = found.all();
    double[][] values = states.at(found);
    int count = states.parameters.size();
    double missed = 1;
    for (int step = 0; step < MOST_STEPS; step++) {
      // Spots know no tilted PSFs. A tilt's signal is linear in it, so each step finds it afresh.
      double[][] before = upright(values, states.parameters);
      Spots spots =
          new Spots(
              states.portraits, states.slopes(found, before), boxes, mesh.grid().shape(), true);
      Spots.Split split = spots.split(data);
      double[] irons = spots.irons(split);
      Linearisation local =
          new Linearisation(
              spots.responses(),
              irons,
              Arrays.stream(split.products()).map(product -> -product).toArray(),
              new double[irons.length],
              energy - Arrays.stream(split.halfSolved()).map(half -> half * half).sum(),
              data.shape().voxels());
      Estimate estimate = states.estimate(local, before, 1);
      missed = estimate.anywhere / Math.sqrt(energy);
      if (missed > (step == 0 ? ROUGH : CLOSE)) {
        break;
      }
      double[][] next = estimate.next();

      double[] steps = new double[irons.length * count];
      Arrays.setAll(
          steps,
          i -> irons[i / count] * (next[i / count][i % count] - before[i / count][i % count]));
      boxes = spots.fitted(boxes, split, steps, mesh.lengthsMm());
      boolean settled = Parameter.strides(states.parameters, values, next) < SETTLED;
      values = next;
      if (settled) {
        break;
      }
    }
    return missed > CLOSE ? Optional.empty() : kept(found, boxes, values, mesh);
  }

  private static double[][] upright(double[][] values, List<Parameter> parameters) {
    double[][] upright = new double[values.length][parameters.size()];
    for (int s = 0; s < values.length; s++) {
      double[] own = values[s];
      Arrays.setAll(upright[s], p -> parameters.get(p).tilt().isPresent() ? 0 : own[p]);
    }
    return upright;
  }

  private static boolean isCompact(Sites.Site site, Mesh mesh) {
    return Axis.ALL.stream()
        .allMatch(axis -> site.reachMm().get(axis) < COMPACT * mesh.lengthsMm().get(axis));
  }

  private static Optional<Move> kept(
      Sites found, List<Sites.Site> boxes, double[][] values, Mesh mesh) {
    int[] kept =
        IntStream.range(0, values.length)
            .filter(s -> boxes.get(s).iron() > KEPT * found.all().get(s).iron())
            .toArray();
    return kept.length == 0
        ? Optional.empty()
        : Optional.of(
            Move.of(found, values, kept, mesh)
                .from(points(Arrays.stream(kept).mapToObj(boxes::get).toList(), mesh.grid())));
  }

  /** Each box's iron, in the voxels around its centre. */
  private static Map<Integer, Double> points(List<Sites.Site> boxes, Grid grid) {
    Map<Integer, Double> points = new HashMap<>();
    Shape corners = new Shape(2, 2, 2);
    for (Sites.Site box : boxes) {
      for (int corner = 0; corner < corners.voxels(); corner++) {
        int[] at = new int[3];
        double iron = box.iron();
        for (Axis axis : Axis.ALL) {
          GridAxis along = grid.get(axis);
          double place =
              Math.max(0, Math.min(along.size() - 1, along.indexOf(box.centreMm().get(axis))));
          at[axis.index()] = (int) place + corners.index(corner, axis);
          iron *= 1 - Math.abs(place - at[axis.index()]);
        }
        if (iron > 0) {
          points.merge(grid.shape().voxel(at[0], at[1], at[2]), iron, Double::sum);
        }
      }
    }
    return points;
  }
}
