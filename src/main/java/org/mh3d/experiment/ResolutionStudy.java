package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Panel;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.measure.Region;
import org.mh3d.physics.simulation.Phantom;

/** Pairs of equal points: one pair along each axis, far apart in one scan. */
final class ResolutionStudy {
  /** Rayleigh's criterion: the profile falls by this share between the two peaks. */
  private static final double RESOLVED_DIP = 0.26;

  /** Off the slabs and the mesh, by axis index. */
  private static final List<Vec3> CENTRES_MM =
      List.of(new Vec3(22.3, -24.6, 1.3), new Vec3(0.7, 24.4, -0.8), new Vec3(-26.4, -22.7, 1.7));

  private record Case(Method method, String solver, int ironUg) {
    @Override
    public String toString() {
      return method + ", " + solver + ", " + ironUg + " µg";
    }
  }

  private ResolutionStudy() {}

  static void run(Lab lab, Outcome outcome) {
    Calibration calibration = lab.calibrate(lab.small());
    double[] distances =
        lab.quick()
            ? new double[] {3, 8, 18}
            : new double[] {2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24};
    List<Case> cases =
        lab.quick()
            ? List.of(new Case(Method.MH3D, Lab.DEFAULT, 100))
            : List.of(
                new Case(Method.MH3D, Lab.DEFAULT, 100),
                new Case(Method.MH3D, Lab.DEFAULT, 10),
                new Case(Method.THIRD, Lab.DEFAULT, 100),
                new Case(Method.MH3D, Lab.PAPER, 100),
                new Case(Method.THIRD, Lab.PAPER, 100));
    List<List<Panel.Curve>> curves =
        Axis.ALL.stream()
            .<List<Panel.Curve>>map(
                axis ->
                    new ArrayList<>(
                        List.of(
                            new Panel.Curve(
                                "",
                                distances,
                                Arrays.stream(distances).map(d -> 100 * RESOLVED_DIP).toArray(),
                                true))))
            .toList();
    for (Case tried : cases) {
      double[][] dips = dips(lab, calibration, tried, distances);
      for (Axis axis : Axis.ALL) {
        double smallest = Double.NaN;
        for (int d = distances.length - 1;
            d >= 0 && dips[axis.index()][d] >= 100 * RESOLVED_DIP;
            d--) {
          smallest = distances[d];
        }
        outcome.note(tried.toString(), "resolved_" + axis + "_mm", smallest);
        curves
            .get(axis.index())
            .add(
                new Panel.Curve(
                    axis == Axis.Z ? tried.toString() : "", distances, dips[axis.index()]));
      }
    }
    List<String> titles =
        List.of(
            "x: across the drive, along the sweeps",
            "y: across the drive and the sweeps",
            "z: along the drive");
    for (Axis axis : Axis.ALL) {
      outcome.show(
          0,
          new Panel.Chart(
              titles.get(axis.index()),
              Panel.Scale.linear("distance (mm)"),
              Panel.Scale.linear("dip between the peaks (%)"),
              curves.get(axis.index())));
    }
  }

  private static Phantom pairs(double distanceMm, double ironUg) {
    List<Vec3> points = new ArrayList<>();
    for (Axis along : Axis.ALL) {
      Vec3 half = Vec3.of(axis -> axis == along ? distanceMm / 2 : 0);
      points.add(CENTRES_MM.get(along.index()).plus(half));
      points.add(CENTRES_MM.get(along.index()).minus(half));
    }
    return Phantom.sharing("pairs", points, ironUg * points.size());
  }

  /**
   * In the pair's iron summed over the other two axes: the middle against the lower of the two true
   * places.
   */
  private static double dip(Volume image, Axis along, double distanceMm) {
    Grid grid = image.grid();
    Vec3 centre = CENTRES_MM.get(along.index());
    float[] values = image.values().flat();
    double[] profile = new double[grid.get(along).size()];
    int stride = along == Axis.X ? 1 : along == Axis.Y ? grid.x().size() : grid.shape().planeSize();
    for (int voxel :
        Region.around(
                "", grid, centre, Vec3.of(axis -> axis == along ? 1e6 : Lab.REACH_MM.get(axis) / 2))
            .voxels()) {
      profile[voxel / stride % profile.length] += values[voxel];
    }
    DoubleUnaryOperator at =
        offsetMm -> {
          double index = grid.get(along).indexOf(centre.get(along) + offsetMm);
          int left = (int) index;
          return profile[left] + (index - left) * (profile[left + 1] - profile[left]);
        };
    double peak = Math.min(at.applyAsDouble(-distanceMm / 2), at.applyAsDouble(distanceMm / 2));
    return peak > 0 ? Math.max(0, 1 - at.applyAsDouble(0) / peak) : 0;
  }

  /** In percent, by axis index and distance. */
  private static double[][] dips(
      Lab lab, Calibration calibration, Case tried, double[] distancesMm) {
    double[][] dips = new double[3][distancesMm.length];
    for (int d = 0; d < distancesMm.length; d++) {
      Comparison scan =
          lab.scan(
              lab.small().noise(Lab.NOISE_VOLTS, 1L + d),
              pairs(distancesMm[d], tried.ironUg),
              calibration);
      Volume image = lab.solve(scan, tried.method, lab.settings(tried.solver)).iron();
      for (Axis axis : Axis.ALL) {
        dips[axis.index()][d] = 100 * dip(image, axis, distancesMm[d]);
      }
    }
    return dips;
  }
}
