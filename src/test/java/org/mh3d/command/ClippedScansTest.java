package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Recorded;
import org.mh3d.base.Progress;
import org.mh3d.inspection.Clipping;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.scan.Scan;

/** A saturated converter is named wherever its recording is used. */
class ClippedScansTest {
  private static final Simulation SCANNER =
      Simulation.small().fieldOfView(60, 60).sweeps(15, 30).slabs(5, 5).noise(5e-7, 1);
  private static final Scan POINT = SCANNER.scan(Phantom.point(1, -2, 0.5, 1000));
  @TempDir Path folder;

  private static double peak() {
    float[] volts = Recorded.volts(POINT);
    return IntStream.range(0, volts.length).mapToDouble(i -> volts[i]).max().orElseThrow();
  }

  private String warnings(Scan scan, Scan sample) throws IOException {
    return Cli.ok(
            "reconstruct",
            "scan=" + Recorded.saved(scan, folder.resolve("scan.mdf")),
            "calibration=" + Recorded.saved(sample, folder.resolve("sample.mdf")),
            "output=" + folder.resolve("iron.tif"))
        .err();
  }

  @Test
  void theClippedFileIsNamed() throws IOException {
    double limit = 0.8 * peak();
    Scan clipped = Recorded.changed(POINT, (i, volts) -> Math.min(volts, limit));
    assertThat(warnings(clipped, POINT)).containsPattern("Clipping: .* in \\S*scan.mdf");
    assertThat(warnings(POINT, clipped)).containsPattern("Clipping: .* in \\S*sample.mdf");
  }

  @Test
  void aCoarseConverterIsNotTakenForAClippedOne() {
    // Noise of one step touches its last level often, and the level before more often.
    Scan coarse =
        Recorded.changed(SCANNER.scan(Phantom.EMPTY), (i, volts) -> Math.rint(volts / 1e-6) * 1e-6);
    assertThat(Clipping.warnings(coarse, coarse.signal(), Progress.NONE)).isEmpty();
  }
}
