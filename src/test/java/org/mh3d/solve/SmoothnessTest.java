package org.mh3d.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Matrices;
import org.mh3d.operator.Operators;

class SmoothnessTest {
  private static double at(Planes image, int x, int y, int z) {
    Shape shape = image.shape();
    return x < 0 || y < 0 || z < 0 || x >= shape.nx() || y >= shape.ny() || z >= shape.nz()
        ? 0
        : image.get(x, y, z);
  }

  /** ⟨Ta, Tb⟩ + α·⟨P a, P b⟩, written out. */
  static double form(Planes a, Planes b, Vec3 weights, double alpha) {
    Shape shape = a.shape();
    double sum = 0;
    for (int z = -1; z <= shape.nz(); z++) {
      for (int y = -1; y <= shape.ny(); y++) {
        for (int x = -1; x <= shape.nx(); x++) {
          sum +=
              squaredWeight(weights.x()) * second(a, x, y, z, 1, 0, 0) * second(b, x, y, z, 1, 0, 0)
                  + squaredWeight(weights.y())
                      * second(a, x, y, z, 0, 1, 0)
                      * second(b, x, y, z, 0, 1, 0)
                  + squaredWeight(weights.z())
                      * second(a, x, y, z, 0, 0, 1)
                      * second(b, x, y, z, 0, 0, 1);
          sum +=
              onFace(x, shape.nx()) || onFace(y, shape.ny()) || onFace(z, shape.nz())
                  ? alpha * at(a, x, y, z) * at(b, x, y, z)
                  : 0;
        }
      }
    }
    return sum;
  }

  private static double squaredWeight(double weight) {
    return weight * weight;
  }

  private static boolean onFace(int index, int size) {
    return size > 2 && (index == 0 || index == size - 1);
  }

  private static double second(Planes image, int x, int y, int z, int dx, int dy, int dz) {
    return at(image, x - dx, y - dy, z - dz)
        - 2 * at(image, x, y, z)
        + at(image, x + dx, y + dy, z + dz);
  }

  @Property(tries = 100, seed = "4")
  void theStencilIsTheSecondDifferencesAndTheBoundary(
      @ForAll @IntRange(min = 1, max = 7) int nx,
      @ForAll @IntRange(min = 1, max = 7) int ny,
      @ForAll @IntRange(min = 1, max = 7) int nz) {
    Shape shape = new Shape(nx, ny, nz);
    Vec3 weights = Vec3.of(axis -> shape.size(axis) > 1 ? 0.5 + axis.index() : 0);
    Planes a = Operators.random(shape, 1);
    Planes b = Operators.random(shape, 2);
    Planes applied = Planes.zeros(shape);
    Smoothness smoothness = new Smoothness(shape, weights, 4);
    for (int z = 0; z < nz; z++) {
      smoothness.addTo(applied.data()[z], 0.5, a.data(), z);
    }
    assertThat(applied.dot(b)).isCloseTo(0.5 * form(a, b, weights, 4), within(1e-2));
    assertThat(2 * applied.dot(a)).isLessThanOrEqualTo(smoothness.norm() * a.dot(a));
  }

  @Property(tries = 40, seed = "8")
  void aRowOfTheFormIsTheStencilAtThatVoxel(
      @ForAll @IntRange(min = 2, max = 7) int nx,
      @ForAll @IntRange(min = 2, max = 7) int ny,
      @ForAll @IntRange(min = 1, max = 7) int nz) {
    Shape shape = new Shape(nx, ny, nz);
    Smoothness smoothness = new Smoothness(shape, new Vec3(0.5, 1.5, 1), 4);
    Planes image = Operators.random(shape, 1);
    int[] all = IntStream.range(0, (int) shape.voxels()).toArray();
    double[] values = Arrays.stream(all).mapToDouble(image::get).toArray();
    for (int voxel : all) {
      float[] whole = new float[shape.planeSize()];
      smoothness.addTo(whole, 2, image.data(), voxel / whole.length);
      double[] row = new double[all.length];
      smoothness.addRow(row, 2, voxel, all);
      assertThat(Matrices.dot(row, values, row.length))
          .isCloseTo(whole[voxel % whole.length], within(1e-3));
    }
  }
}
