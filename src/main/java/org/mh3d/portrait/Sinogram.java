package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Robust;

/**
 * The portraits of a turning line as those of one plain scan: a pixel's place along the line is the
 * number of its angle.
 */
public final class Sinogram {

  private Sinogram() {}

  /**
   * Has the unturned scanner. The angles of a channel must be in one phase, and share its noise.
   */
  public static Portraits of(Portraits all) {
    List<Portraits> views = AngleView.each(all).stream().map(AngleView::portraits).toList();
    Portraits first = views.get(0);
    Axis line = all.scanner().lineAxis();
    PortraitGrid grid = first.grid().with(line, new GridAxis(0, 1, views.size()).positions());
    List<Portrait> channels = new ArrayList<>();
    for (int c = 0; c < first.channels().size(); c++) {
      int index = c;
      List<Portrait> angles = views.stream().map(view -> view.channels().get(index)).toList();
      List<Planes> quadratures =
          angles.stream().map(Portrait::quadrature).filter(Objects::nonNull).toList();
      channels.add(
          new Portrait(
              angles.get(0).channel(),
              joined(angles.stream().map(Portrait::inPhase).toList(), line, grid.shape()),
              quadratures.size() < angles.size() ? null : joined(quadratures, line, grid.shape()),
              angles.get(0).rotationRad(),
              Robust.median(angles.size(), angle -> angles.get(angle).noiseVolts())));
    }
    return first.on(grid, channels);
  }

  private static Planes joined(List<Planes> angles, Axis line, Shape shape) {
    Planes joined = Planes.zeros(shape);
    for (int angle = 0; angle < angles.size(); angle++) {
      slice(shape, line, angle).place(angles.get(angle), joined);
    }
    return joined;
  }

  private static Lattice slice(Shape shape, Axis line, int angle) {
    return Lattice.of(
        axis -> axis == line ? new int[] {angle} : IntStream.range(0, shape.size(axis)).toArray());
  }

  /** The way back, for a sinogram that is laid out as that of some portraits. */
  public static Portraits split(Portraits sinogram, Portraits like) {
    List<AngleView> views = new ArrayList<>();
    for (AngleView view : AngleView.each(like)) {
      Lattice slice = slice(sinogram.grid().shape(), like.scanner().lineAxis(), views.size());
      views.add(
          new AngleView(
              view.turn(),
              view.portraits()
                  .withChannels(
                      sinogram.channels().stream()
                          .map(portrait -> portrait.map(slice::pick))
                          .toList())));
    }
    return AngleView.joined(views);
  }
}
