package org.mh3d.physics.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Langevin;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.field.VectorField;
import org.mh3d.scan.Scan;

class SimulationTest {
  private static final double BETA = new Tracer.Core(22, 1).betaPerMt();

  /** The focus rests at the origin. */
  private static final Simulation RESTING =
      Simulation.head().fieldOfView(0, 0).sweeps(1, 1).slabs(1, 5).stepped(2);

  private static float[][] volts(Scan scan) {
    return scan.signal().read(0, scan.trajectory().periods());
  }

  /** d, where the period holds Re(d·exp(ikθ)) and the drive is B·cos θ. */
  private static Complex harmonic(Scan scan, int receiver, int period, int k) {
    float[] samples = scan.signal().read(period, 1)[receiver];
    double phase = scan.trajectory().runs().get(0).phaseRad() - Math.PI / 2;
    Complex sum = Complex.ZERO;
    for (int i = 0; i < samples.length; i++) {
      double theta = 2 * Math.PI * i / samples.length + phase;
      sum = sum.add(new Complex(0, -k * theta).exp().multiply(2.0 * samples[i] / samples.length));
    }
    return sum;
  }

  /** (k/π)∫M(θ)·exp(−ikθ)dθ in a field along x and z, by Euler steps that are tiny against τ. */
  private static Complex psf(double xMt, double zMt, Axis coil, int k, Tracer tracer) {
    int steps = 40_000;
    double moment = 0;
    Complex sum = Complex.ZERO;
    for (int i = -2 * steps; i < steps; i++) {
      double theta = 2 * Math.PI * i / steps;
      double along = zMt + 5 * Math.cos(theta);
      double size = Math.hypot(xMt, along);
      double target = Langevin.of(BETA * size) * (coil == Axis.X ? xMt : along) / size;
      moment += (target - moment) * Math.min(1, 40.0 / steps / tracer.relaxationUsAt(size));
      if (i >= 0) {
        sum = sum.add(new Complex(0, -k * theta).exp().multiply(2.0 * k * moment / steps));
      }
    }
    return sum;
  }

  @Test
  void anIdealChainGivesMinusITimesThePsfInVolts() {
    Scan scan = RESTING.drivePhase(0.7).receive(Axis.X, Axis.Z).scan(Phantom.point(3, 0, 4, 50));
    for (int k = 2; k <= 7; k++) {
      for (int receiver = 0; receiver < 2; receiver++) {
        Complex expected =
            psf(-0.277 * 3, 0.554 * 4, receiver == 0 ? Axis.X : Axis.Z, k, Tracer.ideal(22))
                .multiply(new Complex(0, -50e-6));
        assertThat(harmonic(scan, receiver, 1, k).subtract(expected).abs()).isLessThan(2e-9);
      }
    }
  }

  @Test
  void aRelaxingTracerFollowsItsDifferentialEquationThroughTheChain() {
    Tracer slow = new Tracer(Tracer.ideal(22).cores(), 6);
    Scan scan = RESTING.tracer(slow).chain(ChainFilter.TYPICAL).scan(Phantom.point(3, 0, 2, 1));
    for (int k = 2; k <= 5; k++) {
      Complex expected =
          psf(-0.277 * 3, 0.554 * 2, Axis.Z, k, slow)
              .multiply(new Complex(0, -1e-6))
              .multiply(ChainFilter.TYPICAL.response(k));
      assertThat(harmonic(scan, 0, 0, k).divide(expected).subtract(1).abs()).isLessThan(0.006);
    }
  }

  @Test
  void aSlowlyMovingFocusGivesWhatARestingOneDoesAtTheSamePlace() {
    Phantom point = Phantom.point(3, 1, 4, 100);
    Simulation setup = RESTING.chain(ChainFilter.TYPICAL);
    Scan resting = setup.scan(point);
    Scan moving = setup.stepped(0).fieldOfView(1, 0).sweeps(1, 801).scan(point);
    for (int k = 2; k <= 7; k++) {
      assertThat(harmonic(moving, 0, 400, k).subtract(harmonic(resting, 0, 0, k)).abs())
          .isLessThan(1e-3 * harmonic(resting, 0, 0, 2).abs());
    }
  }

  @Test
  void anUnevenDriveActsAsAnotherAmplitude() {
    Phantom point = Phantom.point(2, 0, 3, 10);
    assertThat(volts(RESTING.unevenDrive(at -> 1.02).scan(point))[0])
        .containsExactly(volts(RESTING.drive(5.1, Axis.Z).scan(point))[0], within(1e-9f));
  }

  @Property(tries = 10, seed = "3")
  void movingPhantomAndRasterTogetherChangesNothing(
      @ForAll @DoubleRange(min = -50, max = 50) double x,
      @ForAll @DoubleRange(min = -50, max = 50) double z) {
    Simulation setup = Simulation.small().fieldOfView(20, 20).sweeps(3, 12).slabs(2, 5);
    Scan there = setup.centre(x, 0, z).scan(Phantom.point(x + 1, 2, z + 3, 10));
    assertThat(volts(there)[0])
        .containsExactly(volts(setup.scan(Phantom.point(1, 2, 3, 10)))[0], within(1e-10f));
    assertThat(there.trajectory().along(Axis.X)[0]).isCloseTo((float) x - 10, within(1e-4f));
  }

  @Test
  void noiseHasItsSpreadAndFollowsItsSeed() {
    Simulation setup = RESTING.stepped(1000).noise(2e-6, 5);
    float[] noise = volts(setup.scan(Phantom.EMPTY))[0];
    double power = IntStream.range(0, noise.length).mapToDouble(i -> noise[i] * noise[i]).sum();
    assertThat(Math.sqrt(power / noise.length)).isCloseTo(2e-6, withinPercentage(2));
    assertThat(volts(setup.scan(Phantom.EMPTY))[0]).isEqualTo(noise);
    assertThat(volts(setup.noise(2e-6, 6).scan(Phantom.EMPTY))[0]).isNotEqualTo(noise);
  }

  @Test
  void everyNamedPhantomLiesInTheFieldOfViewAndKeepsItsIronWhenRendered() {
    Zigzag raster = Simulation.small().centre(10, 0, -5).raster();
    Grid grid = Grid.of(a -> GridAxis.centred(raster.centreMm().get(a), raster.spanMm(a) / 20, 21));
    for (NamedPhantom name : NamedPhantom.values()) {
      Phantom phantom = name.in(raster);
      assertThat(phantom.render(grid).values().sum())
          .isCloseTo(phantom.totalUg(), withinPercentage(0.01));
    }
    assertThat(NamedPhantom.VIALS.in(raster).sources()).hasSize(27);
    assertThat(NamedPhantom.VIALS.in(Simulation.fieldFreeLine().raster()).sources()).hasSize(9);
  }

  @Test
  void aScanBeyondTheLimitsIsRefusedBeforeItIsMade() {
    assertThatThrownBy(() -> Simulation.head().sweeps(1 << 20, 1 << 20).scan(Phantom.EMPTY))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("too large");
  }

  @Test
  void aClockDelayTurnsEachHarmonicByItsOrder() {
    Phantom point = Phantom.point(3, 0, 4, 50);
    for (int k = 2; k <= 5; k++) {
      Complex turn =
          harmonic(RESTING.clockDelay(0.2).scan(point), 0, 0, k)
              .divide(harmonic(RESTING.scan(point), 0, 0, k));
      assertThat(turn.subtract(new Complex(0, -0.4 * Math.PI * k).exp()).abs()).isLessThan(1e-4);
    }
  }

  @Test
  void eachSourceRelaxesInItsOwnTime() {
    Scan scan =
        RESTING.scan(Phantom.point(3, 0, 2, 1).relaxing(6).plus(Phantom.point(-2, 0, 5, 1)));
    Complex expected =
        psf(-0.277 * 3, 0.554 * 2, Axis.Z, 3, Tracer.ideal(22).withRelaxation(6))
            .add(psf(0.277 * 2, 0.554 * 5, Axis.Z, 3, Tracer.ideal(22)))
            .multiply(new Complex(0, -1e-6));
    assertThat(harmonic(scan, 0, 0, 3).divide(expected).subtract(1).abs()).isLessThan(0.01);
  }

  @Property(tries = 10, seed = "4")
  void bentFieldsHaveNoSourceAndNoCurl(
      @ForAll @DoubleRange(min = -60, max = 60) double x,
      @ForAll @DoubleRange(min = -60, max = 60) double z) {
    Simulation bent = RESTING.driveShape(FieldShapes.shortCoil(0.04, -0.16)).bentSelection(0.1);
    for (VectorField field :
        List.of(
            bent.driveField(bent.scanner().firstPass()),
            bent.selectionField(),
            Simulation.fieldFreeLine().bentSelection(0.1).selectionField())) {
      Vec3 at = new Vec3(x, 17, z);
      List<Vec3> slopes =
          Axis.ALL.stream()
              .map(axis -> FieldShapes.unit(axis).times(1e-3))
              .map(step -> field.at(at.plus(step)).minus(field.at(at.minus(step))).times(500))
              .toList();
      assertThat(slopes.get(0).x() + slopes.get(1).y() + slopes.get(2).z())
          .isCloseTo(0, within(1e-6));
      assertThat(slopes.get(0).z()).isCloseTo(slopes.get(2).x(), within(1e-6));
      assertThat(slopes.get(0).y()).isCloseTo(slopes.get(1).x(), within(1e-6));
    }
  }

  @Test
  void aSourceFeelsTheBentSelectionFieldAndTheTiltedDrive() {
    // 10% of 50 mm: the source is seen where the focus is at 55 mm.
    Scan bent = RESTING.bentSelection(0.1).centre(0, 0, 53).scan(Phantom.point(0, 0, 50, 10));
    assertThat(volts(bent)[0])
        .containsExactly(volts(RESTING.scan(Phantom.point(0, 0, 2, 10)))[0], within(1e-10f));
    Simulation across = RESTING.receive(Axis.X);
    Phantom point = Phantom.point(2, 0, 1, 10);
    assertThat(volts(across.driveShape((axis, at) -> new Vec3(1, 0, 0)).scan(point))[0])
        .containsExactly(volts(across.drive(5, Axis.X).scan(point))[0], within(1e-10f));
  }

  @Test
  void aMagnetTurnedAQuarterSeesYAsX() {
    Simulation line = Simulation.turningLine().fieldOfView(0, 0).sweeps(1, 1).stepped(1);
    assertThat(volts(line.angles(Axis.Z, 90).receive(Axis.X).scan(Phantom.point(5, 1, 2, 10)))[0])
        .containsExactly(
            volts(line.angles(Axis.Z, 0).receive(Axis.X).scan(Phantom.point(1, 0, 2, 10)))[0],
            within(1e-10f));
  }

  @Test
  void wanderHasItsSize() {
    Scan scan = RESTING.samples(6).stepped(400_000).wander(3e-6).scan(Phantom.EMPTY);
    double power =
        IntStream.range(0, 400)
            .mapToDouble(i -> Math.pow(harmonic(scan, 0, 1000 * i, 2).abs(), 2))
            .sum();
    assertThat(Math.sqrt(power / 400)).isCloseTo(1.5e-6, withinPercentage(12));
  }
}
