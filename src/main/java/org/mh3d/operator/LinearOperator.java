package org.mh3d.operator;

import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.RealType;
import net.imglib2.type.numeric.real.FloatType;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;

/**
 * A real linear map between images. Several channels are stacked along z. An operator may keep
 * scratch space, so one thread calls it at a time; it spreads its own work over the cores.
 */
public interface LinearOperator {
  Shape domain();

  Shape range();

  /** Overwrites {@code out} with A·in. */
  void forward(Planes in, Planes out);

  /** Overwrites {@code out} with Aᵀ·in. */
  void adjoint(Planes in, Planes out);

  default Planes forward(Planes in) {
    Planes out = Planes.zeros(range());
    forward(in, out);
    return out;
  }

  default Planes adjoint(Planes in) {
    Planes out = Planes.zeros(domain());
    adjoint(in, out);
    return out;
  }

  /** Takes one plane of an image, which it may overwrite but not keep. */
  @FunctionalInterface
  interface PlaneReader {
    void read(int z, float[] plane);
  }

  /**
   * Hands each plane of Aᵀ·in to a reader, on any thread. Worth overriding where the planes can be
   * made one by one, so that they never leave a core's cache.
   *
   * @param spare an image of the domain; each plane handed over is either its own, or leaves it
   *     unchanged
   */
  default void adjointByPlanes(Planes in, Planes spare, PlaneReader reader) {
    adjoint(in, spare);
    Parallel.forEach(spare.data().length, z -> reader.read(z, spare.data()[z]));
  }

  /** A·in for any ImgLib2 image of the domain's size. */
  default RandomAccessibleInterval<FloatType> apply(
      RandomAccessibleInterval<? extends RealType<?>> in) {
    Planes planes = Planes.copyOf(in);
    if (!planes.shape().equals(domain())) {
      throw new BadInputException(
          "The operator takes " + domain() + " voxels; the image has " + planes.shape() + ".");
    }
    return forward(planes).img();
  }

  /** The product: {@code first}, then this. */
  default LinearOperator after(LinearOperator first) {
    return new Composition(this, first);
  }

  /**
   * The operator on a lattice of its domain, with zero elsewhere. Worth overriding where that is
   * cheaper.
   */
  default LinearOperator restrictedTo(Lattice voxels) {
    return new ZeroPadded(this, voxels);
  }
}
