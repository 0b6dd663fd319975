package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.FieldShapes;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.Uncertainty;

/**
 * Scans of random sources, on scanners with random flaws. A seed gives the same ones every time.
 */
final class FlawedScans {
  static final int SOURCES_A_SCAN = 5;

  /** Sources are at least so far apart, in ℓ; that is 14 mm across the drive and 7 mm along it. */
  private static final double APART = 2.5;

  private final Lab lab;
  private final Random random;
  private final Simulation scanner;
  private final Calibration calibration;

  /** The truth, and what the defaults made of it. */
  record Trial(List<Phantom> sources, Volume iron, Uncertainty uncertainty) {}

  /** Draws a scanner and a tracer, and calibrates them. */
  FlawedScans(Lab lab, Random random) {
    this.lab = lab;
    this.random = random;
    Simulation setup = lab.small();
    List<Tracer.Core> cores =
        random.nextBoolean()
            ? List.of(new Tracer.Core(between(20, 25), 1))
            : List.of(new Tracer.Core(between(23, 26), 0.5), new Tracer.Core(between(16, 19), 0.5));
    Tracer.Law law = new Tracer.Law(between(0.06, 0.25), between(1.4, 2));
    scanner =
        setup
            .tracer(new Tracer(cores, sometimes(0.75) * between(0.5, 4), law))
            .driveShape(
                FieldShapes.shortCoil(between(-0.05, 0.05), sometimes(0.75) * between(-0.2, 0)));
    calibration = lab.calibrate(scanner);
  }

  /** With so many sources, and disturbances of its own. */
  Trial next(int count) {
    List<Phantom> sources = new ArrayList<>();
    Vec3 lengths = Vec3.of(axis -> scanner.tracer().lengthMm(scanner.scanner(), axis));
    while (sources.size() < count) {
      Vec3 at = Vec3.of(axis -> between(-0.5, 0.5) * scanner.raster().spanMm(axis));
      if (sources.stream()
          .allMatch(other -> other.centreMm().minus(at).lengthIn(lengths) > APART)) {
        sources.add(source(at));
      }
    }
    Simulation setup =
        scanner
            .noise(Lab.NOISE_VOLTS * Math.pow(4, random.nextDouble()), random.nextLong())
            .clockDelay(sometimes(0.33) * between(-0.5, 0.5))
            .wander(sometimes(0.25) * between(0, 3e-6))
            .bursts((int) (sometimes(0.25) * between(1, 15)), 500e-6)
            .focusLag(sometimes(0.25) * between(0, 1));
    Portraits portraits =
        lab.portraits(
            setup.scan(sources.stream().reduce(Phantom.EMPTY, Phantom::plus), lab.progress()));
    Reconstruction result =
        new Mh3d()
            .reconstruct(
                portraits, calibration, Optional.empty(), Settings.DEFAULT, lab.progress());
    return new Trial(sources, result.iron(), result.uncertainty());
  }

  /** A point or a small ball of 0.3 to 1000 µg, whose tracer may have changed its state. */
  private Phantom source(Vec3 at) {
    double ironUg = 0.3 * Math.pow(1000 / 0.3, random.nextDouble());
    List<Vec3> shape = sometimes(0.25) > 0 ? Shapes.ball(between(1.5, 4), 4) : List.of(Vec3.ZERO);
    Phantom source = Phantom.sharing("source", shape, ironUg).moved(at::plus);
    return sometimes(0.33) > 0 ? source.relaxing(between(0.5, 7)) : source;
  }

  private double between(double low, double high) {
    return low + (high - low) * random.nextDouble();
  }

  /** 1 with this chance, and else 0. */
  private double sometimes(double chance) {
    return random.nextDouble() < chance ? 1 : 0;
  }
}
