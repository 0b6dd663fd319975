package org.mh3d.imagej;

import ij.plugin.PlugIn;
import java.util.List;
import java.util.Map;
import org.mh3d.base.ExitOnError;

/**
 * What plugins.config names. It depends on ImageJ alone: ImageJ says nothing when a plugin's own
 * class fails to load, so the missing jar has to be named from here.
 */
public final class MenuEntry implements PlugIn {
  /** A class of each jar that Fiji ships and plain ImageJ lacks. */
  private static final Map<String, String> JAR_OF_CLASS =
      Map.of(
          "org.scijava.command.Command", "scijava-common",
          "net.imglib2.parallel.Parallelization", "imglib2");

  @Override
  public void run(String entry) {
    List<String> missing =
        JAR_OF_CLASS.keySet().stream()
            .filter(name -> !isPresent(name))
            .map(JAR_OF_CLASS::get)
            .sorted()
            .toList();
    if (missing.isEmpty()) {
      Bridge.run(entry);
    } else {
      Failure.report(
          "MH3D needs "
              + String.join(" and ", missing)
              + ". Copy the folder jars of the MH3D zip into ImageJ's folder, and restart ImageJ.",
          ExitOnError.BAD_INPUT);
    }
  }

  private static boolean isPresent(String className) {
    return MenuEntry.class.getClassLoader().getResource(className.replace('.', '/') + ".class")
        != null;
  }
}
