package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Progress;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.scan.Scan;

/**
 * A scan with no iron, or a calibration that is no small sample, never gives a wrong image in
 * silence.
 */
class UselessScansTest {
  private static final Simulation SCANNER =
      Simulation.small().fieldOfView(60, 60).sweeps(15, 30).slabs(5, 5).noise(5e-7, 1);
  private static final Phantom POINT = Phantom.point(1, -2, 0.5, 1000);
  @TempDir Path folder;

  private String[] reconstruct(Scan scan, Phantom sample) throws IOException {
    MdfWriter.write(folder.resolve("scan.mdf"), scan, new MdfNotes("", true), Progress.NONE);
    MdfWriter.write(
        folder.resolve("sample.mdf"), SCANNER.scan(sample), new MdfNotes("", true), Progress.NONE);
    return new String[] {
      "reconstruct",
      "scan=" + folder.resolve("scan.mdf"),
      "calibration=" + folder.resolve("sample.mdf"),
      "output=" + folder.resolve("iron.tif")
    };
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 5e-7, 1e-4})
  void zerosOrNoiseGiveAnEmptyImageAndAWarning(double noiseVolts) throws IOException {
    assertThat(Cli.ok(reconstruct(SCANNER.noise(noiseVolts, 2).scan(Phantom.EMPTY), POINT)).err())
        .contains("the image is empty");
    assertThat(Vials.open(folder.resolve("iron.tif")).volume(0).values().flat()).containsOnly(0);
  }

  @Test
  void aCalibrationOfTwoSourcesOrOfNoneIsRefusedWithItsMisfit() throws IOException {
    for (Phantom sample :
        List.of(
            Phantom.point(-15, -15, -6, 500).plus(Phantom.point(15, 15, 6, 500)), Phantom.EMPTY)) {
      assertThat(Cli.refused(reconstruct(SCANNER.scan(POINT), sample)))
          .containsPattern("misfit (of )?[\\d.]+%");
      assertThat(folder.resolve("iron.tif")).doesNotExist();
    }
  }
}
