package org.mh3d.reconstruction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;

/** Free tracer, and smaller cores that lag, in a time-domain simulation. */
class UnmixingTest {
  private static final Tracer SLOW = Tracer.ideal(20).withRelaxation(6);

  /** The scan of some free tracer and some slow one. */
  private static Portraits scan(Simulation scanner, Phantom free, Phantom slow) {
    Portraits one = Lab.portraits(scanner, free);
    Portraits other = Lab.portraits(scanner.tracer(SLOW).noise(0, 0), slow);
    return one.withChannels(
        IntStream.range(0, one.channels().size())
            .mapToObj(c -> sum(one.channels().get(c), other.channels().get(c)))
            .toList());
  }

  private static Portrait sum(Portrait one, Portrait other) {
    return new Portrait(
        one.channel(),
        one.inPhase().plus(1, other.inPhase()),
        one.quadrature().plus(1, other.quadrature()),
        one.rotationRad(),
        one.noiseVolts());
  }

  private static Reconstruction unmixed(Portraits scan, Calibration... calibrations) {
    return new Mh3d()
        .unmix(scan, List.of(calibrations), ScannerFields.IDEAL, Settings.DEFAULT, Progress.NONE);
  }

  @Test
  void twoTracersArePartedEvenWithinOneVoxel() {
    Phantom shared = Phantom.point(12, 9, 6, 50);
    Reconstruction result =
        unmixed(
            scan(Lab.SCANNER, shared.plus(Phantom.point(-14, -10, -7, 200)), shared.holding(100)),
            Lab.calibrate(Lab.SCANNER),
            Lab.calibrate(Lab.SCANNER.tracer(SLOW)));
    assertThat(result.warnings()).isEmpty();
    assertThat(result.iron().values().sum()).isCloseTo(350, withinPercentage(1.5));
    assertThat(result.byTracer().get(0).values().sum()).isCloseTo(250, withinPercentage(2));
    assertThat(result.byTracer().get(1).values().sum()).isCloseTo(100, withinPercentage(3));
    Uncertainty known = result.uncertainty();
    Uncertainty.Share slow = known.sites().get(known.siteAt(shared.centreMm())).shares().get(1);
    assertThat(slow.error()).isLessThan(0.03);
    assertThat(slow.value()).isCloseTo(2 / 3.0, within(2 * slow.error()));
  }

  @Test
  @Tag("slow")
  void aTurningLinePartsThemToo() {
    Simulation scanner =
        Simulation.turningLine()
            .fieldOfView(16, 10)
            .sweeps(14, 48)
            .angles(Axis.Z, 0, 30, 60, 90, 120, 150)
            .noise(0.5e-6, 1);
    Simulation resting = scanner.angles(Axis.Z, 0);
    Reconstruction result =
        unmixed(
            scan(
                scanner,
                Phantom.point(2, -1, 1, 60),
                Phantom.point(2, -1, 1, 30).plus(Phantom.point(-3, 2, -1, 40))),
            Lab.calibrate(resting).facing(scanner.scanner()),
            Lab.calibrate(resting.tracer(SLOW)).facing(scanner.scanner()));
    assertThat(result.byTracer().get(0).values().sum()).isCloseTo(60, withinPercentage(4));
    assertThat(result.byTracer().get(1).values().sum()).isCloseTo(70, withinPercentage(4));
  }

  @Test
  void tracersThatAreAlikeAreNamedSoAndKeepTheirSum() {
    Reconstruction result =
        unmixed(
            Lab.portraits(Lab.SCANNER, Phantom.point(5, -3, 2, 100)),
            Lab.calibrate(Lab.SCANNER),
            Lab.calibrate(Lab.SCANNER.noise(0.5e-6, 7)));
    assertThat(result.warnings()).singleElement().asString().contains("too alike to part");
    assertThat(result.iron().values().sum()).isCloseTo(100, withinPercentage(1.5));
    assertThat(result.uncertainty().sites().get(0).shares().get(0).error()).isGreaterThan(0.3);
  }
}
