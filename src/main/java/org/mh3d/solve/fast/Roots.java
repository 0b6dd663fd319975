package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.separable.Separable;

/**
 * An image as squares, so that no step can make it negative: a field on a lattice of the mesh, and
 * points in some of the lattice's voxels.
 *
 * @param strides the lattice's; each of its voxels holds the iron of all that it stands for
 * @param field the root ψ of the field
 * @param voxels those of the points, as the lattice numbers them
 * @param points the root of the iron in each
 * @param parts of the lattice
 */
record Roots(
    Lattice lattice, Vec3 strides, Planes field, int[] voxels, float[] points, Compartments parts) {
  /** With no outlines. */
  Roots(Lattice lattice, Vec3 strides, Planes field, int[] voxels, float[] points) {
    this(lattice, strides, field, voxels, points, Compartments.none(field.shape()));
  }

  /**
   * With only those points whose middle voxel passes a test. The others' iron goes to the field.
   */
  Roots keeping(IntPredicate wanted) {
    int[] kept =
        IntStream.range(0, voxels.length)
            .filter(i -> wanted.test(voxels[i - i % Condensation.CELL + Condensation.CELL / 2]))
            .toArray();
    float[] own = new float[kept.length];
    Planes rest = iron();
    for (int i = 0; i < kept.length; i++) {
      own[i] = points[kept[i]];
      rest.add(voxels[kept[i]], -own[i] * own[i]);
    }
    return new Roots(
        lattice,
        strides,
        rootOf(rest),
        Arrays.stream(kept).map(i -> voxels[i]).toArray(),
        own,
        parts);
  }

  /** The same points beside another field, of some iron within outlines. */
  Roots with(Planes iron, Compartments outlined) {
    return new Roots(lattice, strides, rootOf(iron), voxels, points, outlined);
  }

  /** The field's iron on the lattice. */
  Planes fieldIron() {
    return new Roots(lattice, strides, field, new int[0], new float[0], parts).iron();
  }

  private static Planes rootOf(Planes iron) {
    Planes root = iron.copy();
    for (float[] plane : root.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = (float) Math.sqrt(Math.max(0, plane[i]));
      }
    }
    return root;
  }

  /** So much iron, spread evenly. */
  static Roots even(Shape mesh, Vec3 strides, double iron) {
    Lattice lattice = Lattice.every(mesh, strides);
    Planes field = Planes.zeros(lattice.shape());
    for (float[] plane : field.data()) {
      Arrays.fill(plane, (float) Math.sqrt(iron / lattice.shape().voxels()));
    }
    return new Roots(lattice, strides, field, new int[0], new float[0]);
  }

  Roots copy() {
    return new Roots(lattice, strides, field.copy(), voxels, points.clone(), parts);
  }

  /** The field's planes, and then the points; the arrays are shared. */
  float[][] rows() {
    float[][] rows = Arrays.copyOf(field.data(), field.data().length + 1);
    rows[field.data().length] = points;
    return rows;
  }

  /** Writes the image of the products of two sets of {@link #rows}. */
  void multiply(float[][] one, float[][] other, Planes image) {
    int last = image.data().length;
    Parallel.forEach(last, z -> Elementwise.set(image.data()[z], one[z], other[z]));
    for (int i = 0; i < voxels.length; i++) {
      image.add(voxels[i], one[last][i] * other[last][i]);
    }
  }

  /** The iron on the lattice. */
  Planes iron() {
    Planes iron = Planes.zeros(field.shape());
    multiply(rows(), rows(), iron);
    return iron;
  }

  /**
   * The columns, rows and planes of a mesh that hold all voxels with more than some iron, and a
   * margin for their feet.
   */
  Lattice boxAbove(double iron, Shape mesh) {
    Shape shape = field.shape();
    int[] filled =
        IntStream.range(0, (int) shape.voxels())
            .filter(voxel -> Math.pow(field.get(voxel), 2) > iron)
            .toArray();
    if (filled.length == 0) {
      return Lattice.all(mesh);
    }
    Lattice around = Lattice.around(shape, filled);
    return Lattice.of(
        axis -> {
          int margin = 2 * (int) strides.get(axis);
          BitSet kept = new BitSet();
          for (int place : around.along(axis)) {
            int node = lattice.along(axis)[place];
            kept.set(Math.max(0, node - margin), Math.min(mesh.size(axis), node + margin + 1));
          }
          return kept.stream().toArray();
        });
  }

  /** The field in every voxel of a part of the mesh, by cubic interpolation. It has no points. */
  Roots refined(Lattice box) {
    Planes fine =
        Separable.of(
                axis ->
                    Arrays.stream(box.along(axis))
                        .mapToObj(place -> weights(axis, place))
                        .toArray(double[][]::new),
                1)
            .forward(field);
    for (float[] plane : fine.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = Math.abs(plane[i]);
      }
    }
    return new Roots(box, Vec3.of(axis -> 1), fine, new int[0], new float[0]);
  }

  /** Keys' kernel, scaled so that the squares keep their sum. */
  private double[] weights(Axis axis, int place) {
    double stride = strides.get(axis);
    return Arrays.stream(lattice.along(axis))
        .mapToDouble(node -> Math.abs(place - node) / stride)
        .map(
            t ->
                t < 1
                    ? 1 + t * t * (1.5 * t - 2.5)
                    : t < 2 ? -0.5 * (t - 1) * (t - 2) * (t - 2) : 0)
        .map(weight -> weight / Math.sqrt(stride))
        .toArray();
  }
}
