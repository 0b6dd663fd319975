package org.mh3d.io.figure;

import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Vec3;

/** What the iron is laid over. */
public interface Backdrop {
  /** In the subject's mm, numbered as {@link Solid#corners} are. */
  List<Vec3> corners();

  /** The one view that it has, if it is flat. */
  default Optional<Viewpoint> ownView() {
    return Optional.empty();
  }

  /** The RGB of a window's pixels, row after row. */
  int[] paint(Viewpoint view, Rectangle2D window, int width, int height);
}
