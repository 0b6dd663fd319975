package org.mh3d.io.figure;

import ij.ImagePlus;
import ij.process.ColorProcessor;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Vec3;

/** A photograph or an X-ray, as ImageJ shows it but in grey, so that all colour means iron. */
public final class PhotoBackdrop implements Backdrop {
  private static final double DIMMED = 0.85;

  private final ColorProcessor pixels;
  private final Affine toMm;

  /** Takes the map from a pixel's column and row, whose third axis is the line of sight. */
  public PhotoBackdrop(ImagePlus photo, Affine toMm) {
    pixels = photo.getProcessor().convertToColorProcessor();
    this.toMm = toMm;
  }

  @Override
  public List<Vec3> corners() {
    return IntStream.range(0, 8)
        .mapToObj(
            i ->
                new Vec3(
                    (i & 1) * pixels.getWidth() - 0.5,
                    ((i >> 1) & 1) * pixels.getHeight() - 0.5,
                    0))
        .map(toMm::apply)
        .toList();
  }

  /** As the camera saw it, so that it is the iron that is turned. */
  @Override
  public Optional<Viewpoint> ownView() {
    Vec3 right = toMm.x().times(1 / toMm.x().length());
    Vec3 down = toMm.y().times(1 / toMm.y().length());
    return Optional.of(new Viewpoint(right, down, OptionalDouble.empty(), ""));
  }

  @Override
  public int[] paint(Viewpoint view, Rectangle2D window, int width, int height) {
    Affine toPixel = toMm.inverse();
    Vec3 right = view.right().times(window.getWidth() / width);
    Vec3 down = view.down().times(window.getHeight() / height);
    Vec3 corner = view.right().times(window.getX()).plus(view.down().times(window.getY()));
    // A camera has more pixels than a panel, and fur would shimmer unless they were averaged.
    int parts = (int) Math.min(4, Math.ceil(toPixel.turn(right).length()));
    int[] greys = new int[width * height];
    for (int i = 0; i < greys.length; i++) {
      int row = i / width;
      double sum = 0;
      for (int j = 0; j < parts; j++) {
        for (int k = 0; k < parts; k++) {
          sum +=
              grey(
                  toPixel.apply(
                      corner
                          .plus(right.times(i % width + (j + 0.5) / parts))
                          .plus(down.times(row + (k + 0.5) / parts))));
        }
      }
      greys[i] = 0x010101 * (int) Math.round(DIMMED * sum / (parts * parts));
    }
    return greys;
  }

  private double grey(Vec3 at) {
    if (at.x() < -0.5
        || at.y() < -0.5
        || at.x() > pixels.getWidth() - 0.5
        || at.y() > pixels.getHeight() - 0.5) {
      return 0;
    }
    int rgb = pixels.getInterpolatedRGBPixel(at.x(), at.y());
    return 0.299 * ((rgb >> 16) & 0xff) + 0.587 * ((rgb >> 8) & 0xff) + 0.114 * (rgb & 0xff);
  }
}
