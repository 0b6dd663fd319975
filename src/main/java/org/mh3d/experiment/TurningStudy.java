package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Panel;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;
import org.mh3d.measure.Score;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Settings;

/**
 * A liver in a ring of ever fainter nodes: all angles of a turning line solved together, against 2D
 * images and filtered back-projection. Both start from the same portraits and calibration.
 */
final class TurningStudy {
  static final String JOINT = "joint";
  static final String BACK_PROJECTED = "back-projected";

  private static final double LIVER_UG = 300;
  private static final double BRIGHTEST_NODE_UG = 16;
  private static final Vec3 REACH_MM = new Vec3(1.5, 1.5, 1.5);

  /** The liver first, then the nodes, each with half the iron of the one before. */
  private final List<Phantom> parts = new ArrayList<>();

  /** The empty places between the nodes. */
  private final List<Vec3> blanks = new ArrayList<>();

  private TurningStudy(boolean quick) {
    // The nodes lie in the liver's planes, where its streaks fall.
    Vec3 liver = new Vec3(0.6, -0.4, 0.2);
    parts.add(
        Phantom.sharing("liver", quick ? Shapes.ball(2, 7) : Shapes.ball(3.5, 13), LIVER_UG)
            .moved(liver::plus));
    List<Vec3> ring = quick ? Shapes.helix(6.5, 0, 1, 10) : Shapes.helix(9, 0, 1, 16);
    for (int node = 0; 2 * node < ring.size(); node++) {
      double ironUg = BRIGHTEST_NODE_UG / (1 << node);
      parts.add(
          Phantom.sharing(Numbers.brief(ironUg) + " µg node", List.of(ring.get(2 * node)), ironUg));
      blanks.add(ring.get(2 * node + 1));
    }
  }

  static void run(Lab lab, Outcome outcome) {
    TurningStudy study = new TurningStudy(lab.quick());
    Simulation setup = lab.turningLine();
    Calibration calibration = lab.calibrate(setup.angles(Axis.Z, 0));
    Comparison scan = lab.scan(setup, Lab.joined(study.parts), calibration);
    study.judge(JOINT, lab.solve(scan, Method.MH3D, Settings.DEFAULT).iron(), outcome);
    study.judge(
        BACK_PROJECTED,
        BackProjection.of(
            BackProjection.views(scan.portraits(), calibration, Settings.DEFAULT, lab.progress())),
        outcome);
  }

  /**
   * A node is found if it and all brighter ones are within half of their iron, and hold twice what
   * any empty place does, of either sign.
   */
  private void judge(String method, Volume image, Outcome outcome) {
    List<Region> empty =
        blanks.stream().map(at -> Region.around("", image.grid(), at, REACH_MM)).toList();
    double blank =
        Measurement.of(image, empty).stream()
            .mapToDouble(place -> Math.abs(place.iron()))
            .max()
            .orElseThrow();
    List<Measurement> found = Score.of(image, parts, REACH_MM).found();
    found.forEach(part -> outcome.note(part.name() + ", " + method, "iron_ug", part.iron()));
    outcome.note(method, "empty_place_ug", blank);
    outcome.note(
        method,
        "faintest_node_ug",
        IntStream.range(1, parts.size())
            .takeWhile(
                i ->
                    found.get(i).iron() > 2 * blank
                        && Math.abs(found.get(i).iron() / parts.get(i).totalUg() - 1) < 0.5)
            .mapToDouble(i -> parts.get(i).totalUg())
            .min()
            .orElse(Double.NaN));
    outcome.show(0, new Panel.Projection(method, image, Axis.Z, 3));
    outcome.show(1, new Panel.Projection(method, image, Axis.Y, 3));
  }
}
