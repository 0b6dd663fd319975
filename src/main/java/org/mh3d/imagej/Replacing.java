package org.mh3d.imagej;

import ij.IJ;
import ij.gui.GenericDialog;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.mh3d.base.CancelledException;
import org.mh3d.command.option.Options;
import org.mh3d.command.option.Style;

/** Asks a person before a file is replaced, once for each file of one run. */
final class Replacing {
  private final Set<Path> allowed = new HashSet<>();
  private boolean all;

  /** Asks for the files that the options name, before the work; false at the first no. */
  boolean allows(Options options) {
    return options.all().stream()
        .filter(option -> option.has(Style.SAVE) && !options.text(option).isEmpty())
        .allMatch(option -> allows(Path.of(options.text(option))));
  }

  /** For a file that is about to be written, such as one whose name the command chose. */
  void require(Path file) {
    if (!allows(file)) {
      throw new CancelledException("Cancelled");
    }
  }

  private boolean allows(Path file) {
    Path place = file.toAbsolutePath().normalize();
    if (!all && !allowed.contains(place) && Files.exists(place)) {
      File shown = place.toFile();
      GenericDialog question = new GenericDialog("Replace the file?", IJ.getInstance());
      question.addMessage(shown.getName() + " already exists in\n" + shown.getParent());
      question.enableYesNoCancel("Replace", "Replace all");
      question.showDialog();
      if (question.wasCanceled()) {
        return false;
      }
      all = !question.wasOKed();
    }
    allowed.add(place);
    return true;
  }
}
