package org.mh3d.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.mh3d.imagej.Example;

/** A short run of the main job, from which the launcher learns what classes to keep ready. */
final class WarmUp {
  private WarmUp() {}

  static void run() {
    Path folder = Example.unpack();
    File calibration = folder.resolve("point.json").toFile();
    File image = folder.resolve("vials.tif").toFile();
    calibration.deleteOnExit();
    image.deleteOnExit();
    Main.run(
        List.of("calibrate", "scan=" + folder.resolve("small-point.mdf"), "output=" + calibration),
        System.out,
        System.err,
        true);
    Main.run(
        List.of(
            "reconstruct",
            "scan=" + folder.resolve("small-vials.mdf"),
            "calibration=" + calibration,
            "output=" + image),
        System.out,
        System.err,
        true);
  }
}
