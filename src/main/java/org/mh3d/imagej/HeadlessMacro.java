package org.mh3d.imagej;

import ij.IJ;
import ij.Macro;
import ij.macro.Interpreter;
import java.awt.HeadlessException;
import java.io.File;
import java.nio.file.Path;
import java.util.Objects;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ExitOnError;
import org.mh3d.io.Texts;

/** Runs a macro file in an ImageJ that has been patched to need no display. */
public final class HeadlessMacro {
  private HeadlessMacro() {}

  /** Throws {@link BadInputException} if the macro fails. A command that fails ends the process. */
  public static void run(Path file, String argument) {
    String source = Texts.read(file);
    System.setProperty(ExitOnError.PROPERTY, "true");
    // ImageJ's own errors stop a macro only on a thread with such a name.
    Thread.currentThread().setName("Run$_Macro$");
    ij.io.OpenDialog.setLastDirectory(file.toAbsolutePath().getParent() + File.separator);
    ij.plugin.Macro_Runner.setFilePath(file.toAbsolutePath().toString());
    Interpreter macro = new Interpreter();
    try {
      macro.run(source, argument);
    } catch (HeadlessException e) {
      throw new BadInputException(
          file
              + " needs a display in line "
              + macro.getLineNumber()
              + ", as ImageJ's ROI Manager and dialogs do. Give regions as a file, or run the macro in mh3d gui.",
          e);
    } catch (RuntimeException e) {
      String problem = macro.wasError() ? macro.getErrorMessage() : IJ.getErrorMessage();
      if (problem != null || !Macro.MACRO_CANCELED.equals(e.getMessage())) {
        throw new BadInputException(
            file
                + " stopped: "
                + Objects.requireNonNullElse(problem, e.toString()).replaceAll("\\s+", " "),
            e);
      }
    }
  }
}
