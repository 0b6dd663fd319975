package org.mh3d.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;

/** One signal, 1 + 0i at the coil, through the chains that files describe. */
class ReceiveChainTest {
  private static final Channel SECOND = new Channel(0, 0, 2);
  private static final Scanner SCANNER =
      new Scanner(
          new Vec3(1, 1, -2),
          OptionalDouble.empty(),
          List.of(new Pass(Axis.Z, 5, List.of(Axis.Z))));

  private static ReceiveChain raw(String unit, Complex transfer, Double... induction) {
    return new ReceiveChain(false, List.of(Map.of(2, transfer)), unit, List.of(induction), false);
  }

  private static ReceiveChain corrected(String unit, Double... induction) {
    return new ReceiveChain(true, List.of(), unit, List.of(induction), false);
  }

  private static Portraits recorded(ReceiveChain chain, Complex value) {
    Planes one = Planes.zeros(new Shape(1, 1, 1));
    one.set(0, 0, 0, 1);
    Portrait portrait =
        new Portrait(SECOND, one.times(value.getReal()), one.times(value.getImaginary()), 0, 0);
    double[] zero = {0};
    return new Portraits(
        "scan",
        SCANNER,
        chain,
        new PortraitGrid(zero, zero, zero, Axis.Z),
        List.of(portrait),
        OptionalDouble.empty(),
        List.of());
  }

  /** As it comes back from its file. */
  private static Calibration calibration(ReceiveChain chain) {
    Calibration made =
        new Calibration(
            "point",
            SCANNER,
            chain,
            Tracer.ideal(25),
            List.of(new Gain(SECOND, 1, 0, 0, 0)),
            OptionalDouble.of(1),
            Optional.of(new Vec3(0, 0, 0)),
            0,
            List.of());
    return CalibrationJson.parse(CalibrationJson.line(made), "point");
  }

  private static void assertValue(Portraits portraits, double expected) {
    Portrait only = portraits.channels().get(0).rotatedTo(0);
    assertThat((double) only.inPhase().flat()[0]).isCloseTo(expected, within(1e-6));
    assertThat((double) only.quadrature().flat()[0]).isCloseTo(0, within(1e-6));
  }

  @Test
  void aScanIsBroughtToTheCalibrationsChainOnce() {
    Calibration threefold = calibration(raw("a.u.", new Complex(3), 1.0));
    Portraits wasCorrected = threefold.correct(recorded(corrected("AU"), Complex.ONE));
    assertValue(wasCorrected, 3);
    assertValue(threefold.correct(wasCorrected), 3);
    Portraits otherCoil = threefold.correct(recorded(raw("", Complex.I, -2.0), new Complex(0, -2)));
    assertValue(otherCoil, 3);
    assertValue(threefold.correct(otherCoil), 3);
  }

  @Test
  void whatCannotBeConvertedIsRefusedByName() {
    Calibration volts = calibration(raw("V", Complex.ONE, 2.0));
    assertThatThrownBy(() -> volts.correct(recorded(raw("a.u.", Complex.ONE), Complex.ONE)))
        .hasMessageContaining("unit \"a.u.\"");
    assertThatThrownBy(() -> volts.correct(recorded(corrected("V", 2.0), Complex.ONE)))
        .hasMessageContaining("inductionFactor");
    assertThatThrownBy(
            () ->
                calibration(corrected("V", 1.0))
                    .correct(recorded(corrected("V", 2.0), Complex.ONE)))
        .hasMessageContaining("inductionFactor");
    assertThatThrownBy(
            () -> calibration(corrected("V")).correct(recorded(ReceiveChain.UNKNOWN, Complex.ONE)))
        .hasMessageContaining("holds none");
  }

  @Test
  void aCalibrationThatKeptNoUnitStillServesItsScans() {
    assertValue(
        calibration(ReceiveChain.UNKNOWN).correct(recorded(corrected("a.u."), Complex.ONE)), 1);
  }

  @Test
  void aBackgroundIsConvertedAndSubtractedOnce() {
    Portraits scan = recorded(raw("V", new Complex(2)), new Complex(10));
    Portraits empty = recorded(raw("V", Complex.I), Complex.I);
    assertValue(PortraitBuilder.subtract(scan, empty), 8);
    Portraits done =
        recorded(new ReceiveChain(false, List.of(), "V", List.of(), true), new Complex(8));
    assertValue(PortraitBuilder.subtract(done, empty), 8);
    assertThat(PortraitBuilder.subtract(done, empty).warnings())
        .singleElement()
        .asString()
        .contains("already corrected");
    assertThatThrownBy(() -> PortraitBuilder.subtract(scan, done))
        .hasMessageContaining("its own background");
  }
}
