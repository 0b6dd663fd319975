package org.mh3d.calibration.phase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portraits;

class PhaseCalibrationTest {
  private static final List<Phantom> PHANTOMS =
      List.of(
          Phantom.point(3, -4, 2, 300),
          Phantom.sharing("ball", Shapes.ball(9, 5), 3000),
          Phantom.sharing("helix", Shapes.helix(16, 20, 1, 30), 3000),
          Phantom.point(-8, 0, -4, 300).plus(Phantom.point(8, 3, 5, 300)));

  private static double error(Gain gain, ChainFilter chain) {
    return Math.abs(
        Math.IEEEremainder(
            gain.phaseRad() - Lab.gain(chain, gain.channel().harmonic()).getArgument(),
            2 * Math.PI));
  }

  static Stream<Arguments> cases() {
    return IntStream.range(0, PHANTOMS.size())
        .boxed()
        .flatMap(i -> Stream.of(Arguments.of(i, List.of(2, 3, 4, 5)), Arguments.of(i, List.of(3))));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void eachPhaseIsFoundWithItsSign(int phantom, List<Integer> harmonics) {
    ChainFilter chain = new ChainFilter(1, 5, 0.03 * phantom, 1.7 * phantom);
    Simulation scanner =
        Lab.SCANNER
            .chain(chain)
            .receive(Axis.X, Axis.Y, Axis.Z)
            .gradient(phantom % 2 == 0 ? 0.277 : -0.277, 0.277, phantom % 2 == 0 ? -0.554 : 0.554)
            .noise(0.1e-6, 1);
    Calibration calibration =
        PhaseCalibration.estimate(
            Lab.portraits(scanner, PHANTOMS.get(phantom)).select(harmonics),
            scanner.tracer(),
            Optional.empty(),
            Set.of());
    assertThat(calibration.isQuantitative()).isFalse();
    assertThat(calibration.gains())
        .allSatisfy(gain -> assertThat(error(gain, chain)).isLessThan(0.1));
  }

  @Test
  void aFlipTurnsOneHarmonicAndARegionChoosesThePixels() {
    Portraits portraits = Lab.portraits(Lab.SCANNER, PHANTOMS.get(0));
    Planes region = Planes.zeros(portraits.grid().shape());
    assertThatThrownBy(
            () ->
                PhaseCalibration.estimate(
                    portraits, Tracer.ideal(22), Optional.of(region), Set.of()))
        .hasMessageContaining("region");
    Arrays.fill(region.data()[5], 1);
    assertThat(
            PhaseCalibration.estimate(portraits, Tracer.ideal(22), Optional.of(region), Set.of(4))
                .gains())
        .allSatisfy(
            gain ->
                assertThat(error(gain, ChainFilter.TYPICAL))
                    .isCloseTo(gain.channel().harmonic() == 4 ? Math.PI : 0, within(0.05)));
  }
}
