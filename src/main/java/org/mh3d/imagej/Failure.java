package org.mh3d.imagej;

import ij.IJ;
import ij.Macro;
import ij.macro.Interpreter;
import java.awt.GraphicsEnvironment;
import java.util.function.Predicate;
import org.mh3d.base.ExitOnError;

/** Tells the user that a command failed, and stops the macro that called it. Uses ImageJ alone. */
final class Failure {
  private static final int LINE_LENGTH = 90;

  private Failure() {}

  /** Whether a macro or a script called the command, so that nobody may be there to click. */
  static boolean isScripted() {
    return Macro.getOptions() != null
        || isInMacro()
        || isInScript()
        || GraphicsEnvironment.isHeadless();
  }

  /** IJ.run, as Groovy and Python call it, leaves this mark on its caller's stack. */
  private static boolean isInScript() {
    return isCalledFrom(
        frame ->
            frame.getClassName().equals(IJ.class.getName()) && frame.getMethodName().equals("run"));
  }

  static boolean isInMacro() {
    return isCalledFrom(frame -> frame.getClassName().equals(Interpreter.class.getName()));
  }

  static boolean isCalledFrom(Predicate<StackWalker.StackFrame> caller) {
    return StackWalker.getInstance().walk(frames -> frames.anyMatch(caller));
  }

  static void report(String message, int exitStatus) {
    ExitOnError.ifAsked(message, exitStatus);
    if (isScripted()) {
      // ImageJ's own error box would hang a run that has a display and no user.
      IJ.log("MH3D stopped: " + message);
      stopCaller(message);
    } else {
      IJ.showMessage("MH3D", wrapped(message));
    }
  }

  static String wrapped(String text) {
    return text.replaceAll("(.{" + LINE_LENGTH + "}\\S*) ", "$1\n");
  }

  /** A macro would otherwise go on with its next line. */
  static void stopCaller(String reason) {
    Interpreter macro = Interpreter.getInstance();
    if (macro != null && isInMacro()) {
      macro.setIgnoreErrors(true);
      macro.abort(reason);
    }
    if (isScripted()) {
      Macro.abort();
      throw new RuntimeException(Macro.MACRO_CANCELED);
    }
  }
}
