package org.mh3d.reconstruction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.Recorded;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.ErrorBudget;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Score;
import org.mh3d.measure.SourceFinder;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.scan.Scan;

/** Mishaps in scans from the time-domain simulator: each is mended or named by its own cause. */
class GoodnessOfFitTest {
  private static final Calibration CALIBRATION = Lab.calibrate(Lab.SCANNER);
  private static final Phantom LARGE = Phantom.point(-16, -14, -7, 200);
  private static final Phantom BOTH = LARGE.plus(Phantom.point(15, 13, 6, 100));
  private static final Scan SCAN = Lab.SCANNER.scan(BOTH);
  private static final int SLAB_SAMPLES = 20 * 32 * Lab.SCANNER.samples();

  private static Reconstruction reconstruct(Scan scan, Calibration calibration, Settings settings) {
    return new Mh3d()
        .reconstruct(
            PortraitBuilder.build(scan, PortraitSettings.DEFAULT, Progress.NONE),
            calibration,
            Optional.empty(),
            settings,
            Progress.NONE);
  }

  private static Reconstruction reconstruct(Scan scan) {
    return reconstruct(scan, CALIBRATION, Settings.DEFAULT);
  }

  private static Interval ofLargest(Reconstruction result) {
    Uncertainty known = result.uncertainty();
    return new ErrorBudget(result.iron(), known, 1, Affine.IDENTITY)
        .ofSource(
            SourceFinder.find(result.iron(), known.lengthsMm(), OptionalDouble.empty()).get(0))
        .orElseThrow()
        .interval(known.calibration());
  }

  private static void assertMended(Reconstruction result, String warning) {
    assertThat(result.warnings()).singleElement().asString().contains(warning);
    assertThat(Score.of(result.iron(), BOTH.apart(), new Vec3(14, 14, 7)).worstAmountError())
        .isLessThan(0.01);
  }

  @Test
  void aDeadSlabIsLeftOutAndNamed() {
    assertMended(
        reconstruct(Recorded.changed(SCAN, (i, volts) -> (int) i / SLAB_SAMPLES == 2 ? 0 : volts)),
        "slab 3 disagrees with the rest and is left out");
  }

  @Test
  void slabsAfterLostPeriodsAreShiftedBackAndNamed() {
    float[] all = Recorded.volts(SCAN);
    int lost = 3 * Lab.SCANNER.samples();
    assertMended(
        reconstruct(
            Recorded.changed(
                SCAN,
                (i, volts) ->
                    i < 4 * SLAB_SAMPLES ? volts : all[Math.min(all.length - 1, (int) i + lost)])),
        "from slab 5 on, the signal of 5 slab(s) is up to 3 periods out of step");
  }

  @Test
  @Tag("slow")
  void aDeadAngleIsLeftOutAndNamed() {
    Simulation still = Simulation.turningLine().fieldOfView(20, 12).sweeps(16, 56).noise(5e-7, 1);
    Simulation turning =
        still.angles(Axis.Z, IntStream.range(0, 12).mapToDouble(i -> 15 * i).toArray());
    int angle = 16 * 56 * turning.samples();
    Reconstruction result =
        reconstruct(
            Recorded.changed(
                turning.scan(Phantom.point(3, -2, 1, 20)),
                (i, volts) -> (int) i / angle == 4 ? 0 : volts),
            Lab.calibrate(turning.noise(1e-4, 2)),
            Settings.DEFAULT);
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("angle 60° disagrees"));
    assertThat(result.iron().values().sum()).isCloseTo(20, withinPercentage(2));
  }

  @Test
  void anotherTracerIsNamedNothingIsCalledCorrectedAndTheIntervalHolds() {
    Tracer mixed = new Tracer(List.of(new Tracer.Core(26, 0.45), new Tracer.Core(17, 0.55)), 1);
    Reconstruction result = reconstruct(Lab.SCANNER.tracer(mixed).scan(BOTH));
    assertThat(result.warnings())
        .anyMatch(warning -> warning.contains("likely cause is another tracer"));
    assertThat(result.corrections()).isEqualTo(Corrections.NONE);
    assertThat(200.0).isBetween(ofLargest(result).low(), ofLargest(result).high());
  }

  @Test
  @Tag("slow")
  void backgroundIsNamed() {
    assertThat(reconstruct(Lab.SCANNER.feedThrough(0, 1e-5).scan(BOTH)).warnings())
        .anyMatch(warning -> warning.contains("likely cause is background"));
  }

  @Test
  void tooMuchSmoothingIsNamedAndALittleIsNot() {
    Settings coarse = Settings.DEFAULT.withMesh(3, 1.5);
    Scan scan = Lab.SCANNER.scan(LARGE);
    Reconstruction usual = reconstruct(scan, CALIBRATION, coarse);
    double lambda = usual.resolved().lambda().orElseThrow();
    assertThat(reconstruct(scan, CALIBRATION, coarse.withLambda(2 * lambda)).warnings()).isEmpty();
    Reconstruction smooth = reconstruct(scan, CALIBRATION, coarse.withLambda(1e-3));
    assertThat(smooth.warnings())
        .anyMatch(warning -> warning.contains("smooths more than the data allow"));
    assertThat(200.0).isBetween(ofLargest(smooth).low(), ofLargest(smooth).high());
  }

  @Test
  void aSecondSampleInTheCalibrationIsNamedWithItsSide() {
    Phantom two = Phantom.point(0, -12, 1, 1000).plus(Phantom.point(0, 20, 1, 250));
    assertThat(Lab.calibrate(Lab.portraits(Lab.SCANNER, two)).warnings())
        .anySatisfy(
            warning ->
                assertThat(warning)
                    .containsPattern("second sample near \\(-?[01], [12]\\d, [012]\\)"));
    assertThat(CALIBRATION.warnings()).isEmpty();
  }
}
