package org.mh3d.imagej;

import ij.plugin.frame.Recorder;
import java.util.LinkedHashMap;
import java.util.Map;
import org.mh3d.command.option.MacroString;

/**
 * A command's line in the Recorder. ImageJ's own recording would break a value that holds a
 * bracket, warn of a µ, and come after the line that selects the command's new window.
 */
final class MacroLine {
  private final String label;
  private final Map<String, String> values;
  private boolean written;

  MacroLine(String label, Map<String, String> values) {
    this.label = label;
    this.values = new LinkedHashMap<>(values);
  }

  /** For a menu item that ImageJ records itself. */
  static MacroLine none() {
    MacroLine line = new MacroLine("", Map.of());
    line.written = true;
    return line;
  }

  void set(String option, String value) {
    values.put(option, value);
  }

  /** Only the first call writes. */
  void write() {
    if (written) {
      return;
    }
    written = true;
    Recorder.disableCommandRecording();
    if (Recorder.record && (!Failure.isScripted() || Recorder.recordInMacros)) {
      // With no options at all, the line would open the dialog.
      String options = values.isEmpty() ? " " : Recorder.fixString(MacroString.format(values));
      Recorder.recordString(
          (Recorder.scriptMode() ? "IJ." : "") + "run(\"" + label + "\", \"" + options + "\");\n");
    }
  }
}
