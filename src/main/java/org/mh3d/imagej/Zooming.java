package org.mh3d.imagej;

import ij.ImagePlus;
import ij.WindowManager;
import ij.gui.GUI;
import ij.gui.ImageCanvas;
import ij.gui.ImageWindow;
import ij.gui.StackWindow;
import java.awt.Rectangle;
import java.awt.Window;

/** Sizes and places windows. MPI images have few pixels, and would open as postage stamps. */
final class Zooming {
  private static final int WANTED_PIXELS = 380;
  private static final int LOG_WIDTH = 900;
  private static final int LOG_HEIGHT = 210;
  private static final int TABLE_WIDTH = 600;

  private Zooming() {}

  static void enlarge(ImagePlus image) {
    ImageWindow window = image.getWindow();
    if (window == null) {
      return;
    }
    if (window instanceof StackWindow stack) {
      // A new window's slider starts at 1, whichever slice it shows.
      stack.updateSliceSelector();
    }
    ImageCanvas canvas = window.getCanvas();
    int side = Math.max(image.getWidth(), image.getHeight());
    double zoom = canvas.getMagnification();
    while (side * zoom < WANTED_PIXELS && ImageCanvas.getHigherZoomLevel(zoom) > zoom) {
      zoom = ImageCanvas.getHigherZoomLevel(zoom);
    }
    canvas.setMagnification(zoom);
    canvas.setSize((int) (image.getWidth() * zoom), (int) (image.getHeight() * zoom));
    window.pack();
    place(window, window.getX(), window.getY());
  }

  /** ImageJ opens its Log narrow, and over any table. One that its user has widened stays put. */
  static void widenLog() {
    Window log = WindowManager.getWindow("Log");
    if (log != null && log.getWidth() < TABLE_WIDTH) {
      log.setSize(LOG_WIDTH, LOG_HEIGHT);
      place(log, Integer.MIN_VALUE, Integer.MAX_VALUE);
    }
  }

  /** Moves a new table out of the screen's middle, where images open. */
  static void setAside(String title) {
    Window table = WindowManager.getWindow(title);
    if (table != null) {
      table.setSize(Math.max(TABLE_WIDTH, table.getWidth()), table.getHeight());
      place(table, Integer.MIN_VALUE, table.getY());
    }
  }

  /** Moves a window as near to a place as the screen allows. */
  static void place(Window window, int x, int y) {
    Rectangle screen = GUI.getMaxWindowBounds(window);
    window.setLocation(
        Math.max(screen.x, Math.min(x, screen.x + screen.width - window.getWidth())),
        Math.max(screen.y, Math.min(y, screen.y + screen.height - window.getHeight())));
  }
}
