package org.mh3d.portrait;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.io.json.PortraitsJson;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.physics.simulation.StoredSignal;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Trajectory;

class DisturbancesTest {
  private static final Simulation SCANNER =
      Simulation.small().slabs(3, 5).chain(ChainFilter.TYPICAL).noise(0.5e-6, 3);
  private static final Phantom IRON = Phantom.point(11, -7, 3, 100);
  private static final PortraitSettings AS_IT_IS =
      PortraitSettings.DEFAULT.withAdapt(PortraitSettings.Adapt.OFF);
  private static final Scan CLEAN = SCANNER.scan(IRON);

  private static Portraits adapted(Scan scan) {
    return PortraitBuilder.build(scan, PortraitSettings.DEFAULT, Progress.NONE);
  }

  private static Portraits trusted(Scan scan) {
    return PortraitBuilder.build(scan, AS_IT_IS, Progress.NONE);
  }

  /** The third harmonic's error in its in-phase and its quadrature part, over its size. */
  private static double[] errors(Portraits found, Portraits truth) {
    double phase = Lab.gain(ChainFilter.TYPICAL, 3).getArgument();
    Portrait mine = found.channels().get(1).rotatedTo(phase);
    Portrait right = truth.channels().get(1).rotatedTo(phase);
    double size = Math.hypot(right.inPhase().norm(), right.quadrature().norm());
    return new double[] {
      mine.inPhase().plus(-1, right.inPhase()).norm() / size,
      mine.quadrature().plus(-1, right.quadrature()).norm() / size
    };
  }

  private static double error(Portraits found, Portraits truth) {
    return Arrays.stream(errors(found, truth)).max().orElseThrow();
  }

  private static Scan edited(Scan scan, Consumer<float[]> edit) {
    float[][] volts = scan.signal().read(0, scan.trajectory().periods());
    edit.accept(volts[0]);
    return scan.withSignal(new StoredSignal(volts, scan.signal().samplesPerPeriod()));
  }

  @Property(tries = 4, seed = "5")
  void anUndisturbedScanIsUntouched(
      @ForAll @DoubleRange(min = -60, max = 60) double x,
      @ForAll @IntRange(max = 4) int decades,
      @ForAll @IntRange(max = 8) int relaxationUs) {
    Scan scan = SCANNER.scan(Phantom.point(x, 20, 9, Math.pow(10, decades)).relaxing(relaxationUs));
    Portraits portraits = adapted(scan);
    assertThat(portraits.disturbances()).isEqualTo(Disturbances.NONE);
    assertThat(error(portraits, trusted(scan))).isZero();
  }

  @Test
  void burstsAreMended() {
    Scan scan = SCANNER.bursts(10, 600e-6).scan(IRON);
    assertThat(error(trusted(scan), trusted(CLEAN))).isGreaterThan(0.3);
    double noise = error(trusted(CLEAN), trusted(SCANNER.noise(0, 0).scan(IRON)));
    assertThat(error(adapted(scan), trusted(CLEAN))).isLessThan(noise / 2);
    assertThat(adapted(scan).disturbances().bursts()).isBetween(9, 10);
  }

  @ParameterizedTest
  @CsvSource({"0, 2", "1798, 2", "3000, 1", "2335, 12", "2330, 30"})
  void aBurstOfAnyLengthIsMendedAnywhere(int first, int periods) {
    Random random = new Random(1);
    Scan scan =
        edited(
            CLEAN,
            volts -> {
              for (int i = 16 * first; i < 16 * (first + periods); i++) {
                volts[i] += (float) (1e-3 * random.nextGaussian());
              }
            });
    assertThat(adapted(scan).disturbances().bursts()).isEqualTo(1);
    assertThat(error(adapted(scan), trusted(CLEAN)))
        .isLessThan(0.05)
        .isLessThan(error(trusted(scan), trusted(CLEAN)) / 5);
  }

  @Test
  void aBadPeriodAtAStopIsLeftOut() {
    Scan clean = SCANNER.sweeps(9, 9).stepped(5).scan(IRON);
    Scan scan = edited(clean, volts -> volts[16 * 604 + 3] += 0.01f);
    assertThat(adapted(clean).disturbances()).isEqualTo(Disturbances.NONE);
    assertThat(adapted(scan).disturbances().badRepeats()).isEqualTo(1);
    assertThat(error(trusted(scan), trusted(clean))).isGreaterThan(1);
    assertThat(error(adapted(scan), trusted(clean))).isLessThan(0.005);
  }

  @Test
  void aBadVisitAmongThreeIsLeftOut() {
    Scan once = SCANNER.noise(0, 0).sweeps(9, 9).slabs(1, 5).stepped(1).scan(IRON);
    int stops = once.trajectory().periods();
    float[] one = once.signal().read(0, stops)[0];
    float[][] volts = new float[1][3 * one.length];
    float[][] focus = new float[3][3 * stops];
    Random random = new Random(2);
    for (int i = 0; i < volts[0].length; i++) {
      volts[0][i] =
          i / 16 == stops + 40 ? 0 : one[i % one.length] + (float) (1e-7 * random.nextGaussian());
      focus[i % 3][i / 16] = once.trajectory().focusMm()[i % 3][i / 16 % stops];
    }
    Scan thrice =
        new Scan(
            "",
            once.scanner(),
            new Trajectory(focus, List.of(new DriveRun(0, 3 * stops, 0, 0)), true),
            new StoredSignal(volts, 16),
            once.chain(),
            once.ironUg(),
            List.of());
    assertThat(adapted(thrice).disturbances().badRepeats()).isEqualTo(1);
    assertThat(error(trusted(thrice), trusted(once))).isGreaterThan(0.05);
    assertThat(error(adapted(thrice), trusted(once))).isLessThan(0.015);
  }

  @Test
  void wanderIsFoundAlongTheSweepsAndSurvivesSaving() {
    Scan scan = SCANNER.plane(Axis.Y, Axis.X).wander(3e-6).scan(IRON);
    Portraits portraits = adapted(scan);
    assertThat(portraits.disturbances().wanderAxis()).contains(Axis.Y);
    assertThat(portraits.disturbances().wanderVolts()).isBetween(0.2e-6, 1.5e-6);
    assertThat(trusted(scan).hasUnknownLevels()).isFalse();
    assertThat(PortraitsJson.outline(PortraitsJson.line(portraits), "").disturbances())
        .isEqualTo(portraits.disturbances());
  }

  /**
   * As a lock-in amplifier's filter leaves it: white noise that keeps 0.6 of itself each period.
   */
  @Test
  void correlatedNoiseIsJudgedAtTheScaleOfASource() {
    Random random = new Random(4);
    Scan scan =
        edited(
            SCANNER.noise(0, 0).scan(IRON),
            volts -> {
              double[] held = new double[16];
              for (int i = 0; i < volts.length; i++) {
                held[i % 16] = 0.6 * held[i % 16] + 0.4 * 2e-6 * random.nextGaussian();
                volts[i] += (float) held[i % 16];
              }
            });
    // Slow features see the noise that went in; at a period of 12 samples the filter passes 0.7.
    double white = trusted(SCANNER.noise(2e-6, 1).scan(IRON)).channels().get(1).noiseVolts();
    assertThat(trusted(scan).channels().get(1).noiseVolts() / white).isLessThan(0.35);
    assertThat(adapted(scan).channels().get(1).noiseVolts() / white).isBetween(0.55, 0.85);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "0, 5", "0.7, 5", "3, 0", "-2, 0"})
  void bothPartsAreGriddedToAPercentWhateverTheFocusLags(double lag, double relaxationUs) {
    Simulation quiet =
        SCANNER.noise(0, 0).slabs(1, 5).tracer(Tracer.ideal(22).withRelaxation(relaxationUs));
    Portraits moving = adapted(quiet.focusLag(lag).scan(IRON));
    Portraits resting = trusted(quiet.sweeps(61, 61).stepped(1).scan(IRON));
    assertThat(
            error(moving.withoutRim(), resting.cropped(new int[] {1, 2, 0}, new int[] {60, 59, 1})))
        .isLessThan(0.01);
    assertThat(moving.disturbances().focusLagPeriods()).isCloseTo(lag, within(0.2));
  }
}
