package org.mh3d.cli;

import java.io.PrintStream;
import org.mh3d.base.Progress;
import org.mh3d.command.support.Door;

/** Results on standard output; warnings, and on a terminal a progress bar, on standard error. */
final class TerminalDoor implements Door, AutoCloseable {
  private static final int BAR_WIDTH = 24;
  private static final int STAGE_WIDTH = 44;

  private final PrintStream out;
  private final PrintStream err;
  private final boolean terminal;
  private String shown = "";

  TerminalDoor(PrintStream out, PrintStream err, boolean terminal) {
    this.out = out;
    this.err = err;
    this.terminal = terminal;
  }

  @Override
  public Progress progress() {
    return terminal ? this::showBar : Progress.NONE;
  }

  private void showBar(String stage, double fraction) {
    double share = Math.max(0, Math.min(1, fraction));
    int done = (int) (share * BAR_WIDTH);
    show(
        "["
            + "#".repeat(done)
            + "-".repeat(BAR_WIDTH - done)
            + "] "
            + (int) (100 * share)
            + "% "
            + stage.substring(0, Math.min(STAGE_WIDTH, stage.length())));
  }

  private synchronized void show(String line) {
    if (!line.equals(shown)) {
      err.print(line + " ".repeat(Math.max(0, shown.length() - line.length())) + "\r");
      err.flush();
      shown = line;
    }
  }

  @Override
  public boolean showsImages() {
    return false;
  }

  @Override
  public void text(String text) {
    show("");
    out.println(text);
  }

  @Override
  public void warn(String warning) {
    show("");
    err.println("Warning: " + warning);
  }

  @Override
  public void close() {
    show("");
  }
}
