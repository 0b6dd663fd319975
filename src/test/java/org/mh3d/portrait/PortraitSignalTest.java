package org.mh3d.portrait;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.scan.Scan;

class PortraitSignalTest {
  private static final Simulation SMALL =
      Simulation.small()
          .fieldOfView(80, 80)
          .sweeps(20, 40)
          .slabs(3, 5)
          .chain(ChainFilter.TYPICAL)
          .drivePhase(0.4);
  private static final Phantom PHANTOM =
      Phantom.point(3, -2, 1, 100).plus(Phantom.point(-9, 7, -4, 60));
  private static final PortraitSettings ALL =
      PortraitSettings.DEFAULT.withHarmonics(List.of(2, 3, 4, 5, 6, 7));

  private static Planes volts(Scan scan) {
    float[][] volts = scan.signal().read(0, scan.trajectory().periods());
    return new Planes(new Shape(volts[0].length, 1, volts.length), volts);
  }

  private static double loss(Scan scan, Portraits portraits) {
    return volts(PortraitSignal.along(scan, portraits)).plus(-1, volts(scan)).norm()
        / volts(scan).norm();
  }

  private static double loss(Scan scan) {
    return loss(scan, PortraitBuilder.build(scan, ALL, Progress.NONE));
  }

  @Test
  void aSteppedScanComesBackWhole() {
    assertThat(loss(SMALL.stepped(2).receive(Axis.X, Axis.Z).scan(PHANTOM))).isLessThan(0.001);
  }

  @Test
  void aZigzagLosesLittleOnTheRoundTrip() {
    assertThat(loss(SMALL.scan(PHANTOM))).isLessThan(0.02);
  }

  @Test
  void soDoBothPassesOfAFieldFreeLine() {
    assertThat(
            loss(
                Simulation.fieldFreeLine()
                    .samples(16)
                    .fieldOfView(10, 10)
                    .sweeps(50, 80)
                    .scan(Phantom.point(0.3, 0, -0.5, 10))))
        .isLessThan(0.02);
  }

  @Test
  void portraitsThatWereTurnedGiveTheSignalAsRecorded() {
    Scan scan = SMALL.stepped(1).scan(PHANTOM);
    Portraits raw = PortraitBuilder.build(scan, ALL, Progress.NONE);
    assertThat(
            loss(
                scan,
                raw.withChannels(
                    raw.channels().stream()
                        .map(p -> p.rotatedTo(p.channel().harmonic()))
                        .toList())))
        .isLessThan(0.001);
  }

  @Test
  void theTrajectoryOfAnotherScanIsRefused() {
    Portraits portraits = PortraitBuilder.build(SMALL.scan(PHANTOM), ALL, Progress.NONE);
    assertThatThrownBy(
            () -> PortraitSignal.along(SMALL.centre(0, 30, 0).scan(Phantom.EMPTY), portraits))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("along y");
  }
}
