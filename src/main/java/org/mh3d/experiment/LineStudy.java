package org.mh3d.experiment;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Panel;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.comparison.Sweep;
import org.mh3d.measure.Region;
import org.mh3d.measure.Score;
import org.mh3d.physics.simulation.NamedPhantom;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Settings;

/** The paper's sweep over λ on a noisy field-free-line scan of a spiral of points. */
final class LineStudy {
  /** Enough to show in every image. */
  private static final double NOISE_VOLTS = 40e-6;

  private static final Vec3 SOURCE_MM = new Vec3(0.8, 0.8, 0.8);

  private LineStudy() {}

  static void run(Lab lab, Outcome outcome) {
    Simulation setup = lab.fieldFreeLine();
    Phantom spiral = NamedPhantom.SPIRAL.in(setup.raster());
    Comparison scan = lab.scan(setup.noise(NOISE_VOLTS, 1), spiral, lab.calibrateLine(setup));
    Volume usual = lab.solve(scan, Method.MH3D, Settings.DEFAULT).iron();
    outcome.note("mh3d, default", Score.of(usual, spiral.apart(), SOURCE_MM.times(2)));
    List<Region> sources =
        spiral.sources().stream()
            .map(source -> Region.around("", usual.grid(), source.positionMm(), SOURCE_MM))
            .toList();
    List<Double> lambdas = lab.quick() ? List.of(1e-3) : List.of(1e-6, 1e-4, 1e-3, 1e-2, 1e-1, 1.0);
    Sweep sweep =
        Sweep.run(
            scan,
            List.of(Method.values()),
            lambdas,
            lab.settings(Lab.PAPER),
            sources,
            lab.progress());
    for (Sweep.Step step : sweep.steps()) {
      String name = step.label();
      outcome.note(name, "fwhm_mm", step.quality().fwhmMm());
      outcome.note(name, "snr_mean", step.quality().snrMean());
      outcome.note(name, "snr_peak", step.quality().snrPeak());
      if (step.lambda() == 1e-3 || step.lambda() == 1) {
        outcome.show(step.lambda() == 1 ? 1 : 0, new Panel.Projection(name, step.iron(), Axis.Y));
      }
    }
    outcome.show(0, new Panel.Projection("mh3d, default", usual, Axis.Y));
    Volume third = lab.solve(scan, Method.THIRD, Settings.DEFAULT).iron();
    outcome.note("third, default", Score.of(third, spiral.apart(), SOURCE_MM.times(2)));
    outcome.show(1, new Panel.Projection("third, default", third, Axis.Y));
    sweep.charts().forEach(chart -> outcome.show(2, chart));
  }
}
