package org.mh3d.cli;

import java.awt.AWTError;
import java.awt.GraphicsEnvironment;
import java.util.List;
import java.util.stream.Stream;
import net.imagej.patcher.LegacyInjector;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Values;
import org.mh3d.imagej.HeadlessMacro;
import org.mh3d.imagej.Reopened;

/** The commands that start ImageJ. Nothing here may load one of its classes before the patch. */
final class Desktop {
  private Desktop() {}

  /** Opens ImageJ's window, and then the files. */
  static void gui(List<String> files) {
    if (GraphicsEnvironment.isHeadless()) {
      throw new BadInputException(
          "There is no display for ImageJ's window, or this Java has no graphics. Use the other commands, or mh3d macro.");
    }
    try {
      GraphicsEnvironment.getLocalGraphicsEnvironment();
    } catch (AWTError e) {
      throw new BadInputException("The display cannot be opened: " + e.getMessage(), e);
    }
    Reopened.watch();
    // Port 0 keeps the files from going to another ImageJ that is running.
    ij.ImageJ.main(Stream.concat(Stream.of("-port0"), files.stream()).toArray(String[]::new));
  }

  static void macro(List<String> words) {
    if (words.isEmpty() || words.size() > 2) {
      throw new BadInputException(
          "Write mh3d macro FILE.ijm [ARGUMENT], with quotes around an argument that has spaces.");
    }
    LegacyInjector.preinit();
    HeadlessMacro.run(Values.path("macro", words.get(0)), words.size() > 1 ? words.get(1) : "");
  }
}
