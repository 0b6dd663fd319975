package org.mh3d.imagej;

import java.awt.Color;
import java.awt.Dimension;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.Point;
import java.awt.RenderingHints;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.awt.image.BufferedImage;
import java.util.function.Consumer;
import javax.swing.JComponent;

/** A picture, shrunk where it would not fit. */
@SuppressWarnings("serial") // Never serialised.
final class PictureView extends JComponent {
  private BufferedImage picture;

  /** A click is reported in the picture's own pixels. */
  PictureView(BufferedImage first, Dimension largest, Consumer<Point> onClick) {
    picture = first;
    double zoom = zoomInto(largest);
    setPreferredSize(
        new Dimension((int) (zoom * first.getWidth()), (int) (zoom * first.getHeight())));
    addMouseListener(
        new MouseAdapter() {
          @Override
          public void mousePressed(MouseEvent event) {
            double now = zoomInto(getSize());
            onClick.accept(new Point((int) (event.getX() / now), (int) (event.getY() / now)));
          }
        });
  }

  void display(BufferedImage next) {
    picture = next;
    repaint();
  }

  private double zoomInto(Dimension room) {
    return Math.min(
        1, Math.min(room.getWidth() / picture.getWidth(), room.getHeight() / picture.getHeight()));
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    Graphics2D pen = (Graphics2D) graphics.create();
    pen.setColor(new Color(picture.getRGB(0, 0)));
    pen.fillRect(0, 0, getWidth(), getHeight());
    pen.setRenderingHint(
        RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
    pen.scale(zoomInto(getSize()), zoomInto(getSize()));
    pen.drawImage(picture, 0, 0, null);
    pen.dispose();
  }
}
