package org.mh3d.physics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.operator.Operators;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;

class PsfTableTest {
  private static final List<Integer> HARMONICS = List.of(2, 3, 4, 5);
  private static final Vec3 SOURCE = new Vec3(1.3, -2.1, 0.8);

  static Stream<Simulation> scanners() {
    Simulation resting =
        Simulation.head()
            .fieldOfView(30, 30)
            .sweeps(7, 9)
            .slabs(5, 5)
            .stepped(4)
            .receive(Axis.X, Axis.Y, Axis.Z)
            .samples(32)
            .drivePhase(0.7);
    return Stream.of(
        resting,
        resting.gradient(0.9, -0.4, -0.5).drive(12, Axis.X),
        resting.gradient(0.3, -0.6, 0.3).drive(3, Axis.Y),
        resting.tracer(new Tracer(List.of(new Tracer.Core(25, 0.4), new Tracer.Core(16, 0.6)), 6)));
  }

  @ParameterizedTest
  @MethodSource("scanners")
  void thePsfsAreWhatAPointSourceGivesInTheTimeDomainInVoltsAndWithSign(Simulation scanner) {
    Portraits portraits =
        PortraitBuilder.build(
            scanner.scan(Phantom.point(SOURCE.x(), SOURCE.y(), SOURCE.z(), 7)),
            PortraitSettings.DEFAULT.withHarmonics(HARMONICS),
            Progress.NONE);
    double[][] offsets =
        Axis.ALL.stream()
            .map(
                axis ->
                    Arrays.stream(portraits.grid().along(axis))
                        .map(at -> at - SOURCE.get(axis))
                        .toArray())
            .toArray(double[][]::new);
    PsfTable.Samples psfs =
        PsfTable.sample(PsfKind.EXACT, scanner.scanner(), scanner.tracer(), HARMONICS, offsets)
            .get(0);
    for (Portrait portrait : portraits.channels()) {
      Portrait turned = portrait.rotatedTo(-Math.PI / 2);
      int k = portrait.channel().harmonic();
      Vec3 coil =
          Vec3.of(
              axis ->
                  axis.index() == portrait.channel().receiver() ? 7 * Simulation.VOLTS_PER_UG : 0);
      Planes expected = Planes.stack(List.of(turned.inPhase(), turned.quadrature()));
      Planes found = Planes.stack(List.of(psfs.psf(k, coil, 0), psfs.psf(k, coil, Math.PI / 2)));
      assertThat(Operators.relativeError(found, expected))
          .as("%s", portrait.channel())
          .isLessThan(scanner.tracer().relaxationUs() > 0 ? 0.01 : 1e-3);
    }
  }

  private static Planes psf(PsfKind kind, double driveMt, int harmonic, Vec3 coil) {
    double[] line = GridAxis.centred(0, 1.5, 21).positions();
    return PsfTable.sample(
            kind,
            Simulation.head().drive(driveMt, Axis.Z).scanner(),
            Tracer.ideal(22),
            List.of(harmonic),
            new double[][] {line, line, line})
        .get(0)
        .psf(harmonic, coil, 0);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5, 8})
  void theLangevinDerivativesAreTheLimitOfAWeakDriveOnly(int harmonic) {
    Vec3 coil = new Vec3(0.5, -0.7, 1);
    assertThat(
            Operators.relativeError(
                psf(PsfKind.LANGEVIN, 0.3, harmonic, coil),
                psf(PsfKind.EXACT, 0.3, harmonic, coil)))
        .isLessThan(0.02);
    assertThat(
            Operators.relativeError(
                psf(PsfKind.LANGEVIN, 5, harmonic, coil), psf(PsfKind.EXACT, 5, harmonic, coil)))
        .isGreaterThan(0.2);
  }

  @Test
  void theThirdDerivativeAtTheCentreIsItsClosedForm() {
    double half = Tracer.ideal(22).sharpestBetaPerMt() * 5 / 2;
    // L(x) = x/3 − x³/45 + …, and 2/(3 − 1)! is one.
    assertThat((double) psf(PsfKind.LANGEVIN, 5, 3, new Vec3(0, 0, 1)).get(10, 10, 10))
        .isCloseTo(-6.0 / 45 * half * half * half, withinPercentage(0.01));
  }
}
