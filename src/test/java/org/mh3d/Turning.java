package org.mh3d;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;

/** A small turning line, and where a source must show in its portraits. */
public final class Turning {
  /** A line along y that turns about z, over 16 × 12 mm. */
  public static final Simulation SCANNER =
      Simulation.turningLine()
          .fieldOfView(16, 12)
          .sweeps(16, 40)
          .samples(12)
          .chain(ChainFilter.TYPICAL);

  public static final Phantom DOT = Phantom.point(3, -2, 1, 100);

  private Turning() {}

  public static Path write(Path file, Scan scan) throws IOException {
    MdfWriter.write(file, scan, new MdfNotes("", true), Progress.NONE);
    return file;
  }

  public static Portraits portraits(Path file, ScanOptions options) {
    try (ScanFile open = ScanFiles.open(file, options)) {
      return PortraitBuilder.build(open.scan(), PortraitSettings.DEFAULT, Progress.NONE);
    }
  }

  public static List<Double> degrees(Portraits portraits) {
    return portraits.scanner().turns().stream()
        .map(turn -> Math.round(100 * turn.degrees()) / 100.0)
        .toList();
  }

  /** Holds every channel against another's, in size and sign, to a share of its norm. */
  public static void assertSame(Portraits found, Portraits expected, double share) {
    assertThat(found.channels())
        .extracting(Portrait::channel)
        .isEqualTo(expected.channels().stream().map(Portrait::channel).toList());
    for (int c = 0; c < found.channels().size(); c++) {
      Planes wanted = expected.channels().get(c).inPhase().withoutGaps();
      assertThat(found.channels().get(c).inPhase().withoutGaps().plus(-1, wanted).norm())
          .as(found.channels().get(c).channel().label(found.scanner()))
          .isLessThan(share * wanted.norm());
    }
  }
}
