package org.mh3d.imagej;

import ij.IJ;
import ij.gui.GUI;
import java.awt.EventQueue;
import java.awt.event.KeyEvent;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.awt.image.BufferedImage;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.swing.JFrame;
import javax.swing.WindowConstants;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.ProjectionFigure;

/**
 * The image so far, while it is solved. It is no ImageJ image, so the active one stays as it is.
 */
final class LiveProjection {
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

  private OptionalLong lastNanos = OptionalLong.empty();

  /** Touched on the event thread only. */
  private @Nullable View view;

  /** Shows the image, unless the last offer was only just now. A quick solve opens no window. */
  void offer(Supplier<Volume> image) {
    if (lastNanos.isPresent()) {
      if (System.nanoTime() - lastNanos.getAsLong() < PAUSE_NANOS) {
        return;
      }
      Hyperstack soFar = Hyperstack.of("Solving; Esc cancels", image.get(), "", ImageRecord.NONE);
      BufferedImage picture = ProjectionFigure.draw(soFar, ColourScale.linear(soFar.peak(0)));
      EventQueue.invokeLater(() -> show(picture));
    }
    lastNanos = OptionalLong.of(System.nanoTime());
  }

  private void show(BufferedImage picture) {
    if (view == null) {
      view = open(picture);
    }
    view.picture().display(picture);
  }

  void close() {
    if (lastNanos.isPresent()) {
      lastNanos = OptionalLong.empty();
      EventQueue.invokeLater(
          () -> {
            if (view != null) {
              view.frame().dispose();
            }
            view = null;
          });
    }
  }

  private record View(JFrame frame, PictureView picture) {}

  private static View open(BufferedImage first) {
    PictureView picture =
        new PictureView(first, GUI.getMaxWindowBounds(IJ.getInstance()).getSize(), pixel -> {});
    picture.setFocusable(true);
    picture.addKeyListener(IJ.getInstance());
    JFrame frame = new JFrame("MH3D is solving");
    frame.setDefaultCloseOperation(WindowConstants.DO_NOTHING_ON_CLOSE);
    frame.addWindowListener(
        new WindowAdapter() {
          @Override
          public void windowClosing(WindowEvent event) {
            IJ.setKeyDown(KeyEvent.VK_ESCAPE);
          }
        });
    frame.add(picture);
    frame.setAutoRequestFocus(false);
    frame.pack();
    GUI.centerOnImageJScreen(frame);
    frame.setVisible(true);
    return new View(frame, picture);
  }
}
