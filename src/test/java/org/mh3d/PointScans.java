package org.mh3d;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.mh3d.base.Progress;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;

/** Scans of one point, which take a moment to reconstruct. */
public final class PointScans {
  public static final Simulation SCANNER =
      Simulation.small().fieldOfView(48, 48).sweeps(12, 24).slabs(5, 5).noise(1e-7, 1);

  private PointScans() {}

  /** Makes the file's folder too. */
  public static Path write(Path file, double ironUg) throws IOException {
    Files.createDirectories(file.resolveSibling(""));
    MdfWriter.write(
        file,
        SCANNER.scan(Phantom.point(1, -2, 0.5, ironUg)),
        new MdfNotes("", true),
        Progress.NONE);
    return file;
  }
}
