package org.mh3d.imagej;

import ij.ImageListener;
import ij.ImagePlus;
import ij.io.FileInfo;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.mh3d.io.image.ImagePluses;

/**
 * ImageJ opens a saved result tiny and on its first slice, which is mostly empty. This mends that.
 */
public final class Reopened implements ImageListener {
  private static final AtomicBoolean WATCHING = new AtomicBoolean();

  private static final Set<String> SCRIPT_RUNNERS =
      Set.of(
          "ij.macro.Interpreter.run",
          "ij.plugin.Macro_Runner.run",
          "ij.IJ.runUserPlugIn",
          "org.scijava.module.ModuleRunner.run");

  private Reopened() {}

  /** From now on. ImageJ tells a plugin nothing of its start, so each way in calls this. */
  public static void watch() {
    if (!WATCHING.getAndSet(true)) {
      ImagePlus.addImageListener(new Reopened());
    }
  }

  @Override
  public void imageOpened(ImagePlus image) {
    FileInfo file = image.getOriginalFileInfo();
    boolean ours = String.valueOf(image.getInfoProperty()).contains("mh3d_format = ");
    if (ours
        && file != null
        && image.getBitDepth() == 32
        && !image.getStack().isVirtual()
        && wasByHand()) {
      if (image.getCurrentSlice() == 1) {
        ImagePluses.showBrightestSlice(image);
      }
      Zooming.enlarge(image);
    }
  }

  /** The listener is called late, and must not move a slice under a script that is at work. */
  private static boolean wasByHand() {
    return Thread.getAllStackTraces().values().stream()
        .flatMap(Arrays::stream)
        .noneMatch(
            frame -> SCRIPT_RUNNERS.contains(frame.getClassName() + "." + frame.getMethodName()));
  }

  @Override
  public void imageClosed(ImagePlus image) {}

  @Override
  public void imageUpdated(ImagePlus image) {}
}
