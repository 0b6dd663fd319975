package org.mh3d.imagej;

import ij.IJ;
import ij.ImageListener;
import ij.ImagePlus;
import ij.io.FileInfo;
import java.awt.EventQueue;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ColourScale;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.LiveColourBar;
import org.mh3d.report.SourceColours;

/**
 * ImageJ opens a saved result tiny, on its first slice, which is mostly empty, and in colours that
 * its brightest voxel sets. This mends that.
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
      if (image.getNChannels() == 1) {
        Bridge.inBackground(() -> colour(image));
      }
    }
  }

  /** A contrast that the user has saved is kept. */
  private static void colour(ImagePlus image) {
    try {
      if (ImagePluses.record(image).holdsAmounts()) {
        Hyperstack values = ImagePluses.read(image);
        ColourScale scale = SourceColours.of(values, image);
        EventQueue.invokeLater(() -> colour(image, scale, values.peak(0)));
      }
    } catch (BadInputException e) {
      IJ.showStatus("MH3D: " + e.getMessage());
    }
  }

  private static void colour(ImagePlus image, ColourScale scale, double peak) {
    if (image.getWindow() != null && image.getBitDepth() == 32) {
      if (ImagePluses.hasSavedColours(image, peak)) {
        ImagePluses.colour(image, scale);
      }
      LiveColourBar.addTo(image, scale);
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
