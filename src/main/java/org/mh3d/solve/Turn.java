package org.mh3d.solve;

import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** Swaps the rows and columns of each plane. */
record Turn(Shape domain) implements LinearOperator {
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
