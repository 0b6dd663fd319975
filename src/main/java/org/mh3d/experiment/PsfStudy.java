package org.mh3d.experiment;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Panel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.PsfTable;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;

/** The exact PSFs and the Langevin derivatives, each against the portraits of a simulated point. */
final class PsfStudy {
  private static final List<Integer> HARMONICS = List.of(2, 3, 4, 5);
  private static final double[] AMPLITUDES_MT = {1, 2, 3, 5, 10, 20};

  private PsfStudy() {}

  static void run(Lab lab, Outcome outcome) {
    double[][] errors = new double[HARMONICS.size()][AMPLITUDES_MT.length];
    double[][] shapeErrors = new double[HARMONICS.size()][AMPLITUDES_MT.length];
    for (int a = 0; a < AMPLITUDES_MT.length; a++) {
      double amplitude = AMPLITUDES_MT[a];
      double reachMm = 15 + 2 * amplitude;
      int slabs = lab.quick() ? 41 : 121;
      Simulation setup =
          Simulation.head()
              .drive(amplitude, Axis.Z)
              .fieldOfView(40, 40)
              .sweeps(11, 11)
              .stepped(1)
              .slabs(slabs, 2 * reachMm / (slabs - 1));
      Portraits point = lab.portraits(setup.scan(Phantom.point(0, 0, 0, 1), lab.progress()));
      for (int h = 0; h < HARMONICS.size(); h++) {
        Planes simulated =
            point
                .channels()
                .get(h)
                .rotatedTo(-Math.PI / 2)
                .inPhase()
                .times(1 / Simulation.VOLTS_PER_UG);
        Planes exact = psf(PsfKind.EXACT, setup, point.grid(), HARMONICS.get(h));
        Planes derivative = psf(PsfKind.LANGEVIN, setup, point.grid(), HARMONICS.get(h));
        errors[h][a] = 100 * Agreement.error(derivative, simulated);
        shapeErrors[h][a] = 100 * Agreement.shapeError(derivative, simulated);
        String subject = Numbers.brief(amplitude) + " mT, h" + HARMONICS.get(h);
        outcome.note(subject, "exact_error_percent", 100 * Agreement.error(exact, simulated));
        outcome.note(subject, "derivative_error_percent", errors[h][a]);
        outcome.note(subject, "derivative_shape_error_percent", shapeErrors[h][a]);
        if (HARMONICS.get(h) == 3 && (amplitude == 1 || amplitude == 5 || amplitude == 20)) {
          double[] z = point.grid().z();
          outcome.show(
              0,
              new Panel.Chart(
                  subject,
                  Panel.Scale.linear("z (mm)"),
                  Panel.Scale.linear("PSF over its peak"),
                  List.of(
                      new Panel.Curve("exact", z, profile(exact)),
                      new Panel.Curve("derivative", z, profile(derivative)))));
        }
      }
    }
    outcome.show(1, chart("Derivative form, as it stands", errors, Panel.Scale.log("error (%)")));
    outcome.show(
        1,
        chart("Derivative form, at its best scale", shapeErrors, Panel.Scale.linear("error (%)")));
  }

  private static Planes psf(PsfKind kind, Simulation setup, PortraitGrid grid, int harmonic) {
    return new PsfTable(
            kind, setup.scanner(), 0, setup.tracer(), HARMONICS, grid.z(), Vec3.of(grid::spanMm))
        .at(new double[][] {grid.x(), grid.y(), grid.z()})
        .psf(harmonic, new Vec3(0, 0, 1), 0);
  }

  private static double[] profile(Planes psf) {
    Shape shape = psf.shape();
    double[] line =
        IntStream.range(0, shape.nz())
            .mapToDouble(z -> psf.get(shape.nx() / 2, shape.ny() / 2, z))
            .toArray();
    double peak = Arrays.stream(line).map(Math::abs).max().orElseThrow();
    return Arrays.stream(line).map(value -> value / peak).toArray();
  }

  private static Panel chart(String title, double[][] errors, Panel.Scale scale) {
    return new Panel.Chart(
        title,
        Panel.Scale.log("drive amplitude (mT)"),
        scale,
        IntStream.range(0, errors.length)
            .mapToObj(h -> new Panel.Curve("h" + HARMONICS.get(h), AMPLITUDES_MT, errors[h]))
            .toList());
  }
}
