package org.mh3d;

import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.PointFit;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;

/** Small simulated scanners, and the short way from a phantom to its portraits. */
public final class Lab {
  /** The head scanner over 64 × 64 × 40 mm, with a receive chain that no file describes. */
  public static final Simulation SCANNER =
      Simulation.head()
          .fieldOfView(64, 64)
          .sweeps(20, 32)
          .slabs(9, 5)
          .chain(ChainFilter.TYPICAL)
          .noise(0.5e-6, 1);

  private Lab() {}

  public static Portraits portraits(Simulation scanner, Phantom phantom) {
    return PortraitBuilder.build(scanner.scan(phantom), PortraitSettings.DEFAULT, Progress.NONE);
  }

  /** Calibrates with 1000 µg near the centre. */
  public static Calibration calibrate(Simulation scanner) {
    Vec3 at = scanner.raster().centreMm();
    return calibrate(
        portraits(scanner, Phantom.point(at.x() + 0.4, at.y() - 0.3, at.z() + 0.2, 1000)));
  }

  public static Calibration calibrate(Portraits sample) {
    return PointFit.calibrate(sample, OptionalDouble.of(1000), Optional.empty(), Progress.NONE);
  }

  /** The simulator's gain at a harmonic: −d/dθ, through a chain. */
  public static Complex gain(ChainFilter chain, int harmonic) {
    return chain.response(harmonic).multiply(new Complex(0, -Simulation.VOLTS_PER_UG));
  }
}
