package org.mh3d.experiment;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mh3d.base.Axis;
import org.mh3d.base.Panel;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.measure.Score;
import org.mh3d.physics.simulation.NamedPhantom;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

/** What the mesh, the padding and the boundary term do. */
final class SettingStudies {
  private SettingStudies() {}

  /** Sources on a slab, and a fifth, two fifths and half of the way to the next. */
  static void mesh(Lab lab, Outcome outcome) {
    Simulation setup = lab.small();
    List<Phantom> parts =
        List.of(
            Phantom.point(-33, 20, -10, 100),
            Phantom.point(-11, -20, -4, 100),
            Phantom.point(11, 20, 2, 100),
            Phantom.point(33, -20, 7.5, 100));
    Comparison scan = lab.scan(setup, Lab.joined(parts), lab.calibrate(setup));
    for (String solver : Lab.SOLVERS) {
      for (int depthMm : new int[] {5, 1}) {
        String name = depthMm + " mm, " + solver;
        Reconstruction result =
            lab.solve(scan, Method.MH3D, lab.settings(solver).withMesh(2, depthMm));
        Score score = Score.of(result.iron(), parts, Lab.REACH_MM);
        outcome.note(name, score);
        outcome.note(name, "misfit_percent", 100 * result.misfit());
        outcome.note(name, "fwhm_z_mm", score.fwhmMm(Axis.Z));
        outcome.show(0, new Panel.Projection(name, result.iron(), Axis.Y));
      }
    }
  }

  /** One spiral that ends just inside the field of view, and one that runs over its edge. */
  static void padding(Lab lab, Outcome outcome) {
    Simulation setup = lab.small();
    Calibration calibration = lab.calibrate(setup);
    double edgeMm = setup.raster().fastMm() / 2;
    for (int row = 0; row < 2; row++) {
      Phantom spiral =
          Phantom.sharing("spiral", Shapes.spiral(edgeMm * (row == 0 ? 0.97 : 1.2), 2, 200), 2000);

      Comparison scan = lab.scan(setup, spiral, calibration);
      for (String solver : Lab.SOLVERS) {
        for (boolean padded : new boolean[] {false, true}) {
          String name =
              (row == 0 ? "inside, " : "across, ") + (padded ? "padded, " : "unpadded, ") + solver;
          Reconstruction result =
              lab.solve(
                  scan,
                  Method.MH3D,
                  padded ? lab.forShapes(solver) : lab.forShapes(solver).withPadding(0));
          outcome.note(
              name,
              "total_error_percent",
              100
                  * (result.iron().values().sum()
                          / spiral.render(result.iron().grid()).values().sum()
                      - 1));
          outcome.note(
              name,
              "stray_percent",
              100 * Score.of(result.iron(), List.of(spiral), Lab.REACH_MM.times(0.5)).stray());
          outcome.note(name, "misfit_percent", 100 * result.misfit());
          outcome.show(row, new Panel.Projection(name, result.iron(), Axis.Z));
        }
      }
    }
  }

  /** The boundary weight is λα, so it is tried at several values of λ. */
  static void alpha(Lab lab, Outcome outcome) {
    Simulation setup = lab.quick() ? lab.small() : lab.small().slabs(21, 5);
    Phantom sphere = NamedPhantom.SPHERE.in(setup.raster());
    Comparison scan = lab.scan(setup, sphere, lab.calibrate(setup));
    Map<String, Settings> variants = new LinkedHashMap<>();
    variants.put("paper, lambda 1e-6", lab.settings(Lab.PAPER).withLambda(1e-6));
    variants.put(Lab.PAPER, lab.settings(Lab.PAPER));
    variants.put("paper, lambda 0.03", lab.settings(Lab.PAPER).withLambda(0.03));
    variants.put(Lab.DEFAULT, lab.settings(Lab.DEFAULT));
    if (lab.quick()) {
      variants.keySet().retainAll(List.of(Lab.PAPER, Lab.DEFAULT));
    }
    variants.forEach(
        (variant, settings) -> {
          for (int alpha : new int[] {0, 4}) {
            String name = "alpha " + alpha + ", " + variant;
            Volume image = lab.solve(scan, Method.MH3D, settings.withAlpha(alpha)).iron();
            outcome.note(name, Score.of(image, sphere.apart(), Lab.REACH_MM));
            outcome.show(alpha / 4, new Panel.Projection(name, image, Axis.Y, 3));
          }
        });
  }
}
