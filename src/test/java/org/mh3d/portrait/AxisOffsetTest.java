package org.mh3d.portrait;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;

class AxisOffsetTest {
  private static final Phantom TWO = Turning.DOT.plus(Phantom.point(-1, 2.5, -2, 60));

  private static Simulation turning(int range, double offsetMm) {
    return Turning.SCANNER
        .noise(0.5e-6, 1)
        .angles(Axis.Z, IntStream.range(0, 9).mapToDouble(i -> i * range / 9.0).toArray())
        .axisOffset(new Vec3(offsetMm, 0, 0));
  }

  @ParameterizedTest
  @CsvSource({"180,0", "180,0.4", "180,-1", "360,0", "360,-0.4"})
  void theOffsetIsFoundWithItsSignAndOnlyThenWarnedOf(int range, double mm) {
    Portraits portraits = Lab.portraits(turning(range, mm).drive(12, Axis.X, Axis.Z), TWO);
    assertThat(AxisOffset.of(portraits).orElseThrow().mm()).isCloseTo(mm, within(0.05));
    assertThat(AxisOffset.warning(portraits).isPresent()).isEqualTo(mm != 0);
  }

  @Test
  void centredPortraitsShowADotWhereATrueAxisWould() {
    Portraits centred = AxisOffset.centred(Lab.portraits(turning(180, 1), Turning.DOT));
    for (AngleView view : AngleView.each(centred)) {
      double[] across = centred.grid().x();
      // The lower harmonics are so wide that the edge of the view moves their centre.
      Planes image = view.portraits().select(List.of(5)).channels().get(0).inPhase().withoutGaps();
      double sum = 0;
      double moment = 0;
      for (float[] row : image.data()) {
        for (int i = 0; i < row.length; i++) {
          sum += Math.pow(row[i], 4);
          moment += Math.pow(row[i], 4) * across[i];
        }
      }
      double angle = Math.toRadians(view.turn().degrees());
      assertThat(moment / sum).isCloseTo(3 * Math.cos(angle) - 2 * Math.sin(angle), within(0.1));
    }
    assertThat(AxisOffset.centred(centred)).isSameAs(centred);
  }

  @Test
  void noiseAndIronThatLeavesTheViewAreNoOffset() {
    assertThat(AxisOffset.warning(Lab.portraits(turning(180, 0), Phantom.EMPTY))).isEmpty();
    assertThat(
            AxisOffset.warning(
                Lab.portraits(turning(180, 0), TWO.plus(Phantom.point(1, 10, 0, 200)))))
        .isEmpty();
  }

  @Test
  void aDriveAcrossTheBoreCannotTell() {
    assertThat(AxisOffset.of(Lab.portraits(turning(180, 1).drive(12, Axis.X), TWO))).isEmpty();
  }
}
