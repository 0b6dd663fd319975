package org.mh3d.experiment;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.Score;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

/**
 * Three vials, scanned with what the model does not describe, and reconstructed with the defaults
 * and with no adaptation.
 */
final class MismatchStudy {
  private static final List<Phantom> VIALS =
      List.of(
          Phantom.point(-30, -22, -9, 200),
          Phantom.point(28, -11, 4, 100),
          Phantom.point(-6, 33, 11, 50));

  /** The scanner and tracer of the calibration scan, and those of the subject. */
  private record Case(String name, Simulation sample, Simulation subject) {
    Case(String name, Simulation both) {
      this(name, both, both);
    }
  }

  private MismatchStudy() {}

  static void run(Lab lab, Outcome outcome) {
    List<Case> cases = cases(lab.small());
    for (int i = 0; i < (lab.quick() ? 4 : cases.size()); i++) {
      Case tried = cases.get(i);
      Calibration calibration = lab.calibrate(tried.sample);
      Comparison scan = lab.scan(tried.subject, Lab.joined(VIALS), calibration);
      Reconstruction result = lab.solve(scan, Method.MH3D, Settings.DEFAULT);
      Score score = Score.of(result.iron(), VIALS, Lab.REACH_MM);
      outcome.note(tried.name, score);
      outcome.note(tried.name, "shift_mm", score.worstShiftMm());
      outcome.note(tried.name, "calibration_misfit_percent", 100 * calibration.misfit());
      outcome.note(tried.name, "misfit_percent", 100 * result.misfit());
      outcome.note(tried.name, "warnings", result.warnings().size());
      Reconstruction trusting = lab.solve(scan, Method.MH3D, Settings.DEFAULT.withAdapt(false));
      outcome.note(tried.name + ", adapt off", Score.of(trusting.iron(), VIALS, Lab.REACH_MM));
      outcome.note(tried.name + ", adapt off", "warnings", trusting.warnings().size());
      outcome.show(i / 4, new Panel.Projection(tried.name, result.iron(), Axis.Z, 3));
    }
  }

  private static List<Case> cases(Simulation usual) {
    List<Tracer.Core> cores = usual.tracer().cores();
    return List.of(
        new Case("no mismatch", usual),
        new Case("other relaxation law", usual.relaxationLaw(MismatchStudy::otherRelaxationUs)),
        new Case("drive +10% at 50 mm", usual.unevenDrive(MismatchStudy::unevenDrive)),
        new Case("20 nm, calibrated on 22", usual, usual.tracer(Tracer.ideal(20))),
        new Case("log-normal sizes", usual.tracer(logNormal(20, 0.25))),
        new Case(
            "4 µs, calibrated on 2",
            usual.tracer(new Tracer(cores, 2)),
            usual.tracer(new Tracer(cores, 4))),
        new Case("delay drifts by 0.4 µs", usual, usual.chain(ChainFilter.TYPICAL.delayed(0.01))),
        new Case("coil with no map", usual.coil(Lab.coil(at -> solenoid(at.times(1 / 90.0))))));
  }

  /** Nine sizes, over two standard deviations of the diameter's logarithm to either side. */
  private static Tracer logNormal(double medianNm, double spread) {
    double[] places = GridAxis.centred(0, 0.5, 9).positions();
    double total = Arrays.stream(places).map(z -> Math.exp(-z * z / 2)).sum();
    return new Tracer(
        Arrays.stream(places)
            .mapToObj(
                z -> new Tracer.Core(medianNm * Math.exp(spread * z), Math.exp(-z * z / 2) / total))
            .toList(),
        0);
  }

  /** The field near the middle of a short coil, free of sources and curl; lengths in its radius. */
  private static Vec3 solenoid(Vec3 at) {
    return new Vec3(
        at.x() * at.z(),
        at.y() * at.z(),
        1 - at.z() * at.z() + (at.x() * at.x() + at.y() * at.y()) / 2);
  }

  /** 8 µs at zero field and 1 µs in a strong one, by another law than the model's. */
  static double otherRelaxationUs(double fieldMt) {
    return 1 + 7 / (1 + Math.pow(fieldMt / 2, 2));
  }

  /** 10% stronger 50 mm from the centre. */
  static double unevenDrive(Vec3 positionMm) {
    return 1 + 0.1 * Math.pow(positionMm.length() / 50, 2);
  }
}
