package org.mh3d.operator.separable;

import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;

/** Swaps the rows and columns of each plane. */
record PlaneTranspose(Shape domain) implements LinearOperator {
  @Override
  public Shape range() {
    return domain.turned();
  }

  @Override
  public void forward(Planes in, Planes out) {
    int width = in.shape().nx();
    int height = in.shape().ny();
    Parallel.forEach(
        domain.nz(),
        z -> {
          for (int x = 0; x < width; x++) {
            copyColumn(in.data()[z], x, width, out.data()[z], height);
          }
        });
  }

  private static void copyColumn(float[] from, int x, int width, float[] to, int height) {
    for (int y = 0; y < height; y++) {
      to[x * height + y] = from[y * width + x];
    }
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    forward(in, out);
  }
}
