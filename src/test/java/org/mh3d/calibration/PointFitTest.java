package org.mh3d.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.operator.Operators;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.FieldShapes;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.ReceiveChain;

class PointFitTest {
  private static void assertGains(Calibration calibration, double percent) {
    for (Gain gain : calibration.gains()) {
      Complex expected = Lab.gain(ChainFilter.TYPICAL, gain.channel().harmonic());
      assertThat(
              ComplexUtils.polar2Complex(gain.volts(), gain.phaseRad())
                  .divide(expected)
                  .subtract(1)
                  .abs())
          .as("%s", gain)
          .isLessThan(percent / 100);
    }
  }

  @Property(tries = 5, seed = "5")
  void itFindsTheCoreThePlaceAndEachGainInVoltsAMicrogram(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double coreNm = random.nextDouble(19, 25);
    Vec3 at = Vec3.of(axis -> random.nextDouble(-7, 7));
    Simulation scanner =
        Lab.SCANNER
            .tracer(Tracer.ideal(coreNm))
            .drive(random.nextDouble(4, 8), Axis.Z)
            .drivePhase(random.nextDouble(6));
    Calibration calibration =
        Lab.calibrate(Lab.portraits(scanner, Phantom.point(at.x(), at.y(), at.z(), 1000)));
    assertThat(calibration.tracer().cores()).hasSize(1);
    assertThat(calibration.tracer().relaxationUs()).isZero();
    assertThat(calibration.tracer().cores().get(0).diameterNm())
        .isCloseTo(coreNm, withinPercentage(0.3));
    assertThat(calibration.samplePositionMm().orElseThrow().minus(at).length()).isLessThan(0.05);
    assertGains(calibration, 2);
  }

  @Test
  void itFindsTwoCoreSizesAndNoRelaxation() {
    Tracer tracer =
        Lab.calibrate(
                Lab.SCANNER.tracer(
                    new Tracer(List.of(new Tracer.Core(26, 0.4), new Tracer.Core(17, 0.6)), 0)))
            .tracer();
    assertThat(tracer.relaxationUs()).isZero();
    assertThat(tracer.cores()).hasSize(2);
    assertThat(tracer.cores().get(0).diameterNm()).isCloseTo(26, within(0.5));
    assertThat(tracer.cores().get(1).diameterNm()).isCloseTo(17, within(1.0));
    assertThat(tracer.cores().get(0).share()).isCloseTo(0.4, within(0.05));
  }

  @Test
  void itFindsTheRelaxationTimeAndNoSecondCore() {
    Calibration calibration =
        Lab.calibrate(Lab.SCANNER.tracer(new Tracer(Tracer.ideal(22).cores(), 5)));
    assertThat(calibration.tracer().cores()).hasSize(1);
    assertThat(calibration.tracer().relaxationUs()).isCloseTo(5, withinPercentage(3));
    assertThat(calibration.tracer().law()).isEqualTo(Tracer.Law.USUAL);
    assertGains(calibration, 3);
  }

  @Test
  void itFindsAnotherRelaxationLaw() {
    Calibration calibration =
        Lab.calibrate(
            Lab.SCANNER.tracer(new Tracer(Tracer.ideal(22).cores(), 4, new Tracer.Law(0.5, 1.2))));
    assertThat(calibration.tracer().cores()).hasSize(1);
    assertThat(calibration.tracer().relaxationUs()).isCloseTo(4, withinPercentage(5));
    assertThat(calibration.tracer().law().factor()).isCloseTo(0.5, withinPercentage(15));
    assertThat(calibration.tracer().law().power()).isCloseTo(1.2, withinPercentage(5));
    assertGains(calibration, 3);
  }

  @Test
  void aVialsSizeDoesNotPassForSmallerCores() {
    Calibration calibration =
        Lab.calibrate(Lab.portraits(Lab.SCANNER, Phantom.sharing("vial", Shapes.ball(4, 5), 1000)));
    assertThat(calibration.tracer().cores())
        .singleElement()
        .satisfies(core -> assertThat(core.diameterNm()).isCloseTo(22, within(0.2)));
    assertThat(calibration.driveAtSampleMt()).isEmpty();
    assertGains(calibration, 2);
  }

  @Test
  void norDoesALargeOnesForAStrongerDrive() {
    Calibration calibration =
        Lab.calibrate(
            Lab.portraits(Lab.SCANNER, Phantom.sharing("vial", Shapes.ball(10, 7), 1000)));
    assertThat(calibration.driveAtSampleMt()).isEmpty();
    assertThat(calibration.warnings()).singleElement().asString().contains("too large");
  }

  @Test
  void aDriveThatIsStatedAsItsRmsValueIsFoundAndNamed() {
    Portraits sample = Lab.portraits(Lab.SCANNER, Phantom.point(1, 2, 1, 1000));
    Portraits misstated = sample.withScanner(sample.scanner().withAmplitudes(pass -> 3.54));
    Calibration calibration =
        CalibrationJson.parse(CalibrationJson.line(Lab.calibrate(misstated)), "saved");
    assertThat(calibration.driveAtSampleMt().get(Axis.Z)).isCloseTo(5, withinPercentage(1));
    assertThat(calibration.warnings()).singleElement().asString().contains("3.54 mT was expected");
    assertGains(calibration, 3);
    assertThat(
            calibration.correct(calibration.correct(misstated)).scanner().firstPass().amplitudeMt())
        .isCloseTo(5, withinPercentage(1));
  }

  @Test
  void wanderingHarmonicsMoveNoGain() {
    Portraits sample = Lab.portraits(Lab.SCANNER.wander(20e-6), Phantom.point(1, 2, 1, 1000));
    assertThat(sample.disturbances().wanderAxis()).contains(Axis.X);
    assertGains(Lab.calibrate(sample), 2);
  }

  @Test
  void norDoBursts() {
    Portraits sample = Lab.portraits(Lab.SCANNER.bursts(10, 5e-3), Phantom.point(1, 2, 1, 1000));
    assertThat(sample.disturbances().bursts()).isCloseTo(10, within(1));
    Calibration calibration = Lab.calibrate(sample);
    assertThat(calibration.misfit()).isLessThan(0.01);
    assertGains(calibration, 2);
  }

  @ParameterizedTest
  @EnumSource(names = {"CONSTANT", "DRIFT"})
  void norDoesARemovedOffset(PortraitSettings.Offset offset) {
    PortraitSettings settings =
        new PortraitSettings(
            PortraitSettings.DEFAULT.harmonics(), PortraitSettings.DEFAULT.window(), offset);
    Calibration calibration =
        Lab.calibrate(
            PortraitBuilder.build(
                Lab.SCANNER.scan(Phantom.point(1, 2, 1, 1000)), settings, Progress.NONE));
    assertThat(calibration.misfit()).isLessThan(0.01);
    assertGains(calibration, 2);
  }

  @Test
  void mappedFieldsApplyToASampleOffTheCentre() {
    Simulation scanner =
        Lab.SCANNER
            .centre(30, 0, 10)
            .driveShape(FieldShapes.shortCoil(0.1, -0.16))
            .bentSelection(-0.1);
    ScannerFields fields =
        ScannerFields.IDEAL
            .withDrive(Axis.Z, scanner.driveField(scanner.scanner().firstPass()))
            .withSelection(scanner.selectionField());
    Calibration calibration =
        PointFit.calibrate(
            Lab.portraits(scanner, Phantom.point(32, 2, 9, 1000)),
            OptionalDouble.of(1000),
            fields,
            Progress.NONE);
    assertThat(calibration.samplePositionMm().orElseThrow().minus(new Vec3(32, 2, 9)).length())
        .isLessThan(0.1);
    assertGains(calibration, 2);
  }

  @Test
  void aCoilMapAppliesToTheSampleToo() {
    Grid grid = Grid.of(axis -> GridAxis.centred(0, 100, 2));
    Planes doubled = Planes.zeros(grid.shape());
    Arrays.stream(doubled.data()).forEach(plane -> Arrays.fill(plane, 2));
    CoilMap coil =
        new CoilMap("coil", grid, List.of(Map.of(Axis.Z, doubled, Axis.X, doubled.times(0.3))));
    Portraits sample = Lab.portraits(Lab.SCANNER.coil(coil), Phantom.point(1, 2, 1, 1000));
    assertGains(
        PointFit.calibrate(sample, OptionalDouble.of(1000), Optional.of(coil), Progress.NONE), 2);
  }

  static Stream<Phantom> noSmallSamples() {
    return Stream.of(
        Phantom.point(-18, -15, -8, 200).plus(Phantom.point(18, 15, 6, 130)),
        Phantom.sharing("ball", Shapes.ball(16, 7), 1000),
        Phantom.EMPTY);
  }

  @ParameterizedTest
  @MethodSource("noSmallSamples")
  void whatIsNoSmallSampleIsRefusedWithItsMisfit(Phantom phantom) {
    assertThatThrownBy(() -> Lab.calibrate(Lab.portraits(Lab.SCANNER, phantom)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("misfit");
  }

  @Test
  void aNoisySampleAndAVialOfSomeSizeAreAccepted() {
    assertGains(Lab.calibrate(Lab.SCANNER.noise(60e-6, 2)), 30);
    assertThat(
            Lab.calibrate(
                    Lab.portraits(Lab.SCANNER, Phantom.sharing("vial", Shapes.ball(2.5, 3), 1000)))
                .misfit())
        .isLessThan(0.1);
  }

  @Test
  void correctingTwiceChangesNothingAndTakesOutAChangedTransferFunction() {
    Portraits sample = Lab.portraits(Lab.SCANNER, Phantom.point(1, 2, 1, 1000));
    Complex turn = new Complex(0, 2);
    Calibration calibration = Lab.calibrate(withChain(sample, ReceiveChain.CORRECTED));
    Portraits through =
        withChain(
            sample.withChannels(
                sample.channels().stream()
                    .map(
                        p ->
                            new Portrait(
                                p.channel(),
                                p.quadrature().times(-2),
                                p.inPhase().times(2),
                                0,
                                p.noiseVolts()))
                    .toList()),
            new ReceiveChain(false, List.of(Map.of(2, turn, 3, turn, 4, turn, 5, turn))));
    Planes expected =
        calibration.correct(withChain(sample, ReceiveChain.CORRECTED)).channels().get(1).inPhase();
    assertThat(
            Operators.relativeError(
                calibration.correct(calibration.correct(through)).channels().get(1).inPhase(),
                expected))
        .isLessThan(1e-5);
    assertThatThrownBy(() -> calibration.correct(sample)).hasMessageContaining("transfer function");
  }

  private static Portraits withChain(Portraits portraits, ReceiveChain chain) {
    return new Portraits(
        portraits.name(),
        portraits.scanner(),
        chain,
        portraits.grid(),
        portraits.channels(),
        portraits.ironUg(),
        List.of());
  }
}
