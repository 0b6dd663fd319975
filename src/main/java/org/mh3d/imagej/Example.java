package org.mh3d.imagej;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.mh3d.base.BadInputException;

/** "Open MH3D Example": reconstructs the simulated scan of three vials that the jar holds. */
public final class Example {
  private static final String COMMAND = "reconstruct";

  private Example() {}

  static void open() {
    Path folder = unpack();
    Map<String, String> files =
        Map.of(
            "scan",
            folder.resolve("small-vials.mdf").toString(),
            "calibration",
            folder.resolve("small-point.mdf").toString());
    WindowDoor door = Bridge.doorFor(COMMAND, MacroLine.none());
    door.text(
        "A simulated scan of three vials with 200, 100 and 50 µg of iron. Until ImageJ quits, its files are in "
            + folder);
    Bridge.execute(Bridge.configured(COMMAND, files), door);
    if (door.isAttended()) {
      Remembered.carry(COMMAND, files);
    }
  }

  /** Writes small-vials.mdf and small-point.mdf into a folder that lasts as long as the process. */
  public static Path unpack() {
    try {
      Path folder = Files.createTempDirectory("mh3d-example-");
      folder.toFile().deleteOnExit();
      for (String name : List.of("small-vials.mdf", "small-point.mdf")) {
        try (InputStream data = Example.class.getResourceAsStream("/org/mh3d/example/" + name)) {
          folder.resolve(name).toFile().deleteOnExit();
          Files.copy(Objects.requireNonNull(data, name), folder.resolve(name));
        }
      }
      return folder;
    } catch (IOException e) {
      throw new BadInputException(
          "The example cannot be written to the temporary folder: " + e.getMessage() + ".", e);
    }
  }
}
