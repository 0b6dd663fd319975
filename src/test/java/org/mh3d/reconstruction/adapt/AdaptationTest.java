package org.mh3d.reconstruction.adapt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.Score;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.solve.StopReason;

/** Flaws are simulated in the time domain, which shares nothing with the model that is fitted. */
class AdaptationTest {
  private static final Simulation SCANNER =
      Lab.SCANNER.tracer(new Tracer(Tracer.ideal(22).cores(), 3));
  private static final Calibration CALIBRATION = Lab.calibrate(SCANNER);
  private static final Phantom LARGE = Phantom.point(-16, -14, -7, 200);
  private static final Phantom SMALL = Phantom.point(15, 13, 6, 100);

  private static Reconstruction reconstruct(
      Simulation scanner, List<Phantom> parts, Settings settings) {
    return new Mh3d()
        .reconstruct(
            Lab.portraits(scanner, parts.stream().reduce(Phantom::plus).orElseThrow()),
            CALIBRATION,
            Optional.empty(),
            settings,
            Progress.NONE);
  }

  private static Reconstruction calibratedWithoutRelaxation(List<Phantom> parts) {
    return new Mh3d()
        .reconstruct(
            Lab.portraits(Lab.SCANNER, parts.get(0).plus(parts.get(1))),
            Lab.calibrate(Lab.SCANNER),
            Optional.empty(),
            Settings.DEFAULT,
            Progress.NONE);
  }

  /** Twelve vials, each with the relaxation time of its number. */
  private static List<Phantom> rack(IntToDoubleFunction relaxationUs) {
    return IntStream.range(0, 12)
        .mapToObj(
            n ->
                Phantom.point(30 * (n % 3) - 30, n % 6 < 3 ? -20 : 20, n < 6 ? -11 : 11, 100)
                    .relaxing(relaxationUs.applyAsDouble(n)))
        .toList();
  }

  private static Score score(Reconstruction result, List<Phantom> parts) {
    return Score.of(result.iron(), parts, new Vec3(14, 14, 7));
  }

  private static Corrections corrected(
      Simulation scanner, List<Phantom> parts, double amountError) {
    Reconstruction result = reconstruct(scanner, parts, Settings.DEFAULT);
    assertThat(score(result, parts).worstAmountError()).isLessThan(amountError);
    assertThat(score(result, parts).stray()).isLessThan(0.004);
    assertThat(result.warnings()).isEmpty();
    return result.corrections();
  }

  private static double valueAt(
      Corrections corrections, Corrections.Quantity quantity, Phantom part) {
    return corrections.changes().stream()
        .filter(
            change ->
                change.quantity() == quantity
                    && change.centreMm().minus(part.centreMm()).length() < 3)
        .findFirst()
        .orElseThrow()
        .value();
  }

  @Test
  void aRackOfIdealVialsIsNeitherLateNorReversedNorWandering() {
    Simulation wide = SCANNER.fieldOfView(96, 72).sweeps(22, 48);
    Reconstruction result = reconstruct(wide, rack(n -> 3), Settings.DEFAULT);

    assertThat(result.corrections()).isEqualTo(Corrections.NONE);
    assertThat(result.residuals().get().hasUnknownLevels()).isFalse();
    assertThat(score(result, rack(n -> 3)).worstAmountError()).isLessThan(0.02);
  }

  @Test
  void theMisfitOfMuchSmoothingIsNotTakenForAWrongModel() {
    Reconstruction result =
        reconstruct(SCANNER, List.of(LARGE), Settings.DEFAULT.withMesh(4, 2.5).withLambda(1e-3));

    assertThat(result.stopReason()).isEqualTo(StopReason.CONVERGED);
  }

  @Test
  void anIdealScanIsLeftAlone() {
    assertThat(corrected(SCANNER, List.of(LARGE, SMALL), 0.01)).isEqualTo(Corrections.NONE);
  }

  @Property(tries = 3, seed = "5")
  void aDelayIsFoundAnywhereInThePeriod(@ForAll long seed) {
    double periods = new SplittableRandom(seed).nextDouble(-0.45, 0.45);
    Corrections found = corrected(SCANNER.clockDelay(periods), List.of(LARGE, SMALL), 0.02);
    assertThat(found.delayRad()).isCloseTo(2 * Math.PI * periods, within(0.02));
    assertThat(found.reversed()).isFalse();
  }

  @Test
  void eachSourceGetsItsOwnRelaxationTime() {
    List<Phantom> parts = List.of(LARGE.relaxing(7), SMALL.relaxing(1));
    Corrections found = corrected(SCANNER, parts, 0.03);
    assertThat(valueAt(found, Corrections.Quantity.RELAXATION_US, LARGE)).isCloseTo(7, within(0.3));
    assertThat(valueAt(found, Corrections.Quantity.RELAXATION_US, SMALL)).isCloseTo(1, within(0.3));
  }

  @Test
  void aSourceThatLagsTooMuchToMatchTheCalibrationIsStillFound() {
    List<Phantom> parts = List.of(LARGE.holding(600), SMALL.relaxing(7));
    Reconstruction result = calibratedWithoutRelaxation(parts);
    assertThat(score(result, parts).worstAmountError()).isLessThan(0.05);
  }

  @Test
  void boundTracerBesideFreeTracerIsNotTakenForReversedWiring() {
    List<Phantom> parts = List.of(LARGE.holding(50).relaxing(6.5), SMALL.holding(20));
    Reconstruction result = calibratedWithoutRelaxation(parts);

    assertThat(result.corrections().reversed()).isFalse();
    assertThat(score(result, parts).worstAmountError()).isLessThan(0.02);
  }

  @Test
  void withoutAdaptationBoundTracerIsWrongAndReported() {
    List<Phantom> parts = List.of(LARGE.relaxing(6));
    Reconstruction result =
        reconstruct(SCANNER, parts, Settings.DEFAULT.withAdapt(false).withSparsity(200));
    assertThat(score(result, parts).worstAmountError()).isGreaterThan(0.1);
    assertThat(result.corrections()).isEqualTo(Corrections.NONE);
    assertThat(result.warnings())
        .anyMatch(warning -> warning.contains("phase") || warning.contains("does not fit"));
  }

  @Test
  void theDrivesStrengthIsFoundAtEachSource() {
    Corrections found =
        corrected(SCANNER.unevenDrive(at -> 1 + 0.005 * at.x()), List.of(LARGE, SMALL), 0.02);
    assertThat(valueAt(found, Corrections.Quantity.DRIVE_STRENGTH, LARGE))
        .isCloseTo(0.92, within(0.01));
    assertThat(valueAt(found, Corrections.Quantity.DRIVE_STRENGTH, SMALL))
        .isCloseTo(1.075, within(0.01));
  }

  @Test
  void soIsItsTilt() {
    double tilt = Math.toRadians(4);
    Corrections found =
        corrected(
            SCANNER.driveShape((axis, at) -> new Vec3(Math.sin(tilt), 0, Math.cos(tilt))),
            List.of(LARGE),
            0.02);
    assertThat(valueAt(found, Corrections.Quantity.DRIVE_TILT_DEG, LARGE))
        .isCloseTo(4, within(0.4));
  }

  @Test
  void aCrowdOfVialsWithEveryFlawIsCorrectedVialByVial() {
    List<Phantom> vials = rack(n -> 2 + n % 5);
    Simulation flawed =
        SCANNER
            .fieldOfView(96, 72)
            .sweeps(22, 48)
            .clockDelay(0.2)
            .unevenDrive(at -> 1 + 0.002 * at.x());

    Corrections found = corrected(flawed, vials, 0.03);

    assertThat(found.delayRad()).isCloseTo(0.4 * Math.PI, within(0.02));
    assertThat(valueAt(found, Corrections.Quantity.RELAXATION_US, vials.get(9)))
        .isCloseTo(6, within(0.3));
    assertThat(valueAt(found, Corrections.Quantity.DRIVE_STRENGTH, vials.get(2)))
        .isCloseTo(1.06, within(0.01));
  }

  @Test
  void twoSourcesThatNearlyTouchKeepTheirOwnStates() {
    List<Phantom> parts =
        List.of(Phantom.point(-3, -2, -2, 380).relaxing(4.5), Phantom.point(2, 7, 3, 120));
    Reconstruction result = reconstruct(SCANNER, parts, Settings.DEFAULT);

    assertThat(
            result.uncertainty().sites().stream()
                .limit(2)
                .mapToDouble(Uncertainty.Site::relaxationUs)
                .toArray())
        .containsExactly(new double[] {4.5, 3}, within(0.4));
    assertThat(result.iron().values().sum()).isCloseTo(500, withinPercentage(1));
  }

  @Test
  void wanderThatTheRecordingDidNotShowIsFoundInTheResidual() {
    List<Phantom> parts = List.of(LARGE, SMALL.holding(20));
    Portraits wandering = Lab.portraits(SCANNER.wander(2e-6), parts.get(0).plus(parts.get(1)));

    Reconstruction result =
        new Mh3d()
            .reconstruct(
                wandering.withDisturbances(wandering.disturbances().withoutWander()),
                CALIBRATION,
                Optional.empty(),
                Settings.DEFAULT,
                Progress.NONE);

    assertThat(result.residuals().get().disturbances().wanderAxis()).contains(Axis.X);
    assertThat(score(result, parts).worstAmountError()).isLessThan(0.05);
  }

  @Test
  void aBoundInjectionSitePaintsNoFalseNodes() {
    Phantom site =
        Phantom.sharing("site", Shapes.ball(5, 4), 10_000)
            .moved(at -> at.plus(new Vec3(14, 15, 6)))
            .relaxing(4);
    corrected(SCANNER, List.of(site, Phantom.point(-20, -18, -9, 120)), 0.1);
  }

  @Test
  void aBoundOrganIsCorrectedToo() {
    Phantom organ = Phantom.sharing("organ", Shapes.ball(14, 9), 1000).relaxing(5);
    Reconstruction result = reconstruct(SCANNER, List.of(organ), Settings.DEFAULT);
    assertThat(result.iron().values().sum()).isCloseTo(1000, withinPercentage(4));
    assertThat(result.uncertainty().sites().get(0).relaxationUs()).isCloseTo(5, within(0.3));
  }
}
