package org.mh3d.imagej;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;

/** The menu's examples: each writes a simulated scan and its calibration, and reconstructs them. */
public final class Example {
  private static final String COMMAND = "reconstruct";
  private static final List<String> VIALS = List.of("small-vials.mdf", "small-point.mdf");
  private static final List<String> TURNING = List.of("turning-dots.mdf", "turning-point.mdf");

  private interface Writer {
    void write(Path file) throws IOException;
  }

  private Example() {}

  static void open() {
    show(unpack(), VIALS, "A simulated scan of three vials with 200, 100 and 50 µg of iron.");
  }

  static void openTurning() {
    show(
        simulateTurning(),
        TURNING,
        "A simulated scan of three dots with 20, 10 and 5 µg of iron, by a field-free line at 21 angles.");
  }

  private static void show(Path folder, List<String> names, String about) {
    Map<String, String> files =
        Map.of(
            "scan",
            folder.resolve(names.get(0)).toString(),
            "calibration",
            folder.resolve(names.get(1)).toString());
    WindowDoor door = Bridge.doorFor(COMMAND, MacroLine.none());
    door.text(about + " Until ImageJ quits, its files are in " + folder);
    Bridge.execute(Bridge.configured(COMMAND, files), door);
    if (door.isAttended()) {
      Remembered.carry(COMMAND, files);
    }
  }

  /** Writes small-vials.mdf and small-point.mdf into a folder that lasts as long as the process. */
  public static Path unpack() {
    return folderOf(
        VIALS,
        file -> {
          String resource = "/org/mh3d/example/" + file.getFileName();
          try (InputStream data = Example.class.getResourceAsStream(resource)) {
            Files.copy(Objects.requireNonNull(data, resource), file);
          }
        });
  }

  /** Simulated on the spot, since its 21 angles would add megabytes to the jar. */
  static Path simulateTurning() {
    Simulation line = Simulation.turningLine().chain(ChainFilter.TYPICAL);
    Phantom dots =
        Phantom.point(-6, 3, -5, 20)
            .plus(Phantom.point(5, 6, 1, 10))
            .plus(Phantom.point(2, -7, 6, 5));
    return folderOf(
        TURNING,
        file ->
            MdfWriter.write(
                file,
                file.endsWith(TURNING.get(0))
                    ? line.noise(0.5e-6, 1).scan(dots)
                    : line.noise(0.5e-6, 2).angles(Axis.Z, 0).scan(Phantom.point(0, 0, 0, 100)),
                new MdfNotes("MH3D's example of a line that turns.", true),
                Progress.NONE));
  }

  private static Path folderOf(List<String> names, Writer writer) {
    try {
      Path folder = Files.createTempDirectory("mh3d-example-");
      folder.toFile().deleteOnExit();
      for (String name : names) {
        folder.resolve(name).toFile().deleteOnExit();
        writer.write(folder.resolve(name));
      }
      return folder;
    } catch (IOException e) {
      throw new BadInputException(
          "The example cannot be written to the temporary folder: " + e.getMessage() + ".", e);
    }
  }
}
