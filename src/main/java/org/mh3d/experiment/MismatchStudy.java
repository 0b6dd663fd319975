package org.mh3d.experiment;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Panel;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.Score;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.FieldShapes;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.PortraitSettings.Adapt;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Scan;

/** Three vials, scanned with one flaw at a time, and reconstructed with and without corrections. */
final class MismatchStudy {
  private static final List<Phantom> VIALS =
      List.of(
          Phantom.point(-30, -22, -9, 200),
          Phantom.point(28, -11, 4, 100),
          Phantom.point(-6, 33, 11, 50));

  private static final Set<String> PICTURED =
      Set.of("no mismatch", "drive +10% at 50 mm", "three states", "wander");

  /**
   * The scanner and tracer of the calibration scan, those of the subject, and the measured fields.
   */
  private record Case(
      String name,
      Simulation sample,
      Simulation subject,
      List<Phantom> vials,
      ScannerFields fields) {
    Case(String name, Simulation sample, Simulation subject) {
      this(name, sample, subject, VIALS, ScannerFields.IDEAL);
    }

    Case(String name, Simulation both) {
      this(name, both, both);
    }

    Case mapped(ScannerFields known) {
      return new Case(name + ", mapped", sample, subject, vials, known);
    }
  }

  private MismatchStudy() {}

  static void run(Lab lab, Outcome outcome) {
    List<Case> cases = cases(lab.small());
    Map<List<Object>, Calibration> calibrations = new HashMap<>();

    for (Case tried : lab.quick() ? cases.subList(0, 3) : cases) {
      Calibration calibration =
          calibrations.computeIfAbsent(
              List.of(tried.sample, tried.fields),
              key -> lab.calibrate(tried.sample, tried.fields));
      Scan scan = tried.subject.scan(Lab.joined(tried.vials), lab.progress());
      for (Adapt adapt : Adapt.values()) {
        Reconstruction result =
            new Mh3d()
                .reconstruct(
                    PortraitBuilder.build(
                        scan, PortraitSettings.DEFAULT.withAdapt(adapt), lab.progress()),
                    calibration,
                    tried.fields,
                    Settings.DEFAULT.withAdapt(adapt == Adapt.AUTO),
                    lab.progress());
        String name = tried.name + (adapt == Adapt.AUTO ? "" : ", adapt=off");
        Score score = Score.of(result.iron(), tried.vials, Lab.REACH_MM);
        outcome.note(name, score);
        outcome.note(name, "shift_mm", score.worstShiftMm());
        outcome.note(name, "misfit_percent", 100 * result.misfit());
        outcome.note(name, "warnings", result.warnings().size());
        if (PICTURED.contains(tried.name)) {
          outcome.show(
              adapt == Adapt.AUTO ? 1 : 0, new Panel.Projection(name, result.iron(), Axis.Z, 3));
        }
      }
    }
  }

  private static List<Case> cases(Simulation usual) {
    Simulation slow = usual.tracer(usual.tracer().withRelaxation(3));
    Simulation shortDrive = usual.driveShape(FieldShapes.shortCoil(0.04, -0.16));
    Simulation bent = usual.bentSelection(0.1);
    CoilMap coil = Lab.coil(at -> solenoid(at.times(1 / 90.0)));
    List<Case> fields =
        List.of(
            new Case("short drive coil", shortDrive),
            new Case("bent selection", bent),
            new Case("short receive coil", usual.coil(coil)));
    return List.of(
        new Case("no mismatch", usual),
        new Case("other relaxation law", usual.relaxationLaw(MismatchStudy::otherRelaxationUs)),
        new Case("drive +10% at 50 mm", usual.unevenDrive(MismatchStudy::unevenDrive)),
        new Case("log-normal sizes", usual.tracer(logNormal(20, 0.25))),
        new Case("20 nm, calibrated on 22", usual, usual.tracer(Tracer.ideal(20))),
        new Case(
            "three states",
            slow,
            slow,
            List.of(VIALS.get(0).relaxing(7), VIALS.get(1), VIALS.get(2).relaxing(1)),
            ScannerFields.IDEAL),
        new Case("late clock", usual, usual.clockDelay(0.1)),
        new Case("lagging focus", usual, usual.focusLag(1)),
        new Case("wander", usual, usual.wander(3e-6)),
        new Case("bursts", usual, usual.bursts(15, 500e-6)),
        fields.get(0),
        fields
            .get(0)
            .mapped(
                ScannerFields.IDEAL.withDrive(
                    Axis.Z, shortDrive.driveField(usual.scanner().passes().get(0)))),
        fields.get(1),
        fields.get(1).mapped(ScannerFields.IDEAL.withSelection(bent.selectionField())),
        fields.get(2),
        fields.get(2).mapped(ScannerFields.of(Optional.of(coil))));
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
