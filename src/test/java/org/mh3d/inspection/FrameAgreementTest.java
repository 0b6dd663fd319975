package org.mh3d.inspection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Lab;
import org.mh3d.Recorded;
import org.mh3d.Vials;
import org.mh3d.base.Progress;
import org.mh3d.io.mdf.Series;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.scan.Scan;

class FrameAgreementTest {
  private static final Phantom POINT = Phantom.point(5, -4, 2, 100);
  private static final Scan SCAN = Lab.SCANNER.scan(POINT);

  private static Scan frame(int seed, double ironUg) {
    return Lab.SCANNER.noise(5e-7, seed).scan(POINT.holding(ironUg));
  }

  private static FrameAgreement of(Scan... frames) {
    return FrameAgreement.of(
        Arrays.stream(frames).map(Scan::signal).toList(),
        SCAN.trajectory().periods(),
        Progress.NONE);
  }

  @Test
  void framesThatDifferByNoiseAgreeHoweverFaintTheyAre() {
    for (double ironUg : new double[] {0.1, 100}) {
      FrameAgreement found = of(frame(2, ironUg), frame(3, ironUg), frame(4, ironUg));
      assertThat(found.outliers()).isEmpty();
      assertThat(found.scatter()).isLessThan(0.01);
    }
  }

  @Test
  void aFrameThatIsDeadOrOneSampleLateIsAnOutlier() {
    float[] all = Recorded.volts(SCAN);
    Scan dead = Recorded.changed(SCAN, (i, volts) -> 0);
    Scan late = Recorded.changed(SCAN, (i, volts) -> all[Math.max(0, (int) i - 1)]);
    assertThat(of(frame(2, 100), dead, frame(3, 100), late, frame(4, 100)).outliers())
        .containsExactly(1, 3);
  }

  @Test
  void ofTwoFramesNeitherIsAnOutlierButTheirDifferenceIsTold() {
    FrameAgreement found = of(frame(2, 100), frame(3, 50));
    assertThat(found.outliers()).isEmpty();
    assertThat(found.scatter()).isCloseTo(1 / 3.0, within(0.02));
  }

  @Test
  void theMeanIsTakenWithoutTheOutlier(@TempDir Path folder) throws IOException {
    Path series =
        Series.write(Path.of("test-data/small-vials.mdf"), folder.resolve("three.mdf"), 1, 0, 1);
    Path image = folder.resolve("iron.tif");
    assertThat(
            Cli.ok("reconstruct", "scan=" + series, "calibration=" + Vials.POINT, "output=" + image)
                .err())
        .contains("frame 2 disagrees with the rest and is left out");
    Vials.assertIn(image);
  }
}
