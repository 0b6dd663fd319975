package org.mh3d.solve.fast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Matrices;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.operator.separable.Separable;
import org.mh3d.solve.Blurs;
import org.mh3d.solve.Scales;

/** The model is a Gaussian blur, whose transfer function has a closed form. */
class PreconditionerTest {
  private static final Vec3 ONES = Vec3.of(axis -> 1);
  private static final double WIDTH = 3;

  private static LinearOperator blur(Shape mesh) {
    return Separable.of(
        axis -> {
          double[][] rows = new double[mesh.size(axis)][mesh.size(axis)];
          for (int r = 0; r < rows.length; r++) {
            int row = r;
            Arrays.setAll(rows[r], c -> Math.exp(-Math.pow((c - row) / WIDTH, 2) / 2));
          }
          return rows;
        },
        1);
  }

  private static TransferFunction transfer(Shape mesh) {
    return new TransferFunction(Blurs.problem(blur(mesh), Planes.zeros(mesh), 1));
  }

  private static Shape anyShape(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return new Shape(random.nextInt(1, 14), random.nextInt(1, 14), random.nextInt(1, 14));
  }

  @Test
  void theTransferFunctionOfAGaussianIsAGaussian() {
    Planes heights = transfer(new Shape(201, 1, 1)).over(new Vec3(40, 1, 1));
    for (int mode = 0; mode < 12; mode++) {
      assertThat((double) heights.get(mode) / heights.get(0))
          .isCloseTo(Math.exp(-Math.pow(Math.PI * mode / 40 * WIDTH, 2)), within(0.005));
    }
  }

  @Property(tries = 10, seed = "3")
  void theModesHaveTheirAdjointAndTheOverlapsOfADirectSum(@ForAll long seed) {
    Shape mesh = anyShape(seed);
    Lattice box =
        Lattice.of(axis -> IntStream.range(0, mesh.size(axis)).filter(i -> i != 2).toArray());
    SmoothModes modes = new SmoothModes(transfer(mesh), mesh, ONES, box);
    Planes image = Operators.random(mesh, seed);
    double[] products = modes.analyse(image);
    double[][] overlaps = modes.overlaps(image);
    int last = products.length - 1;
    Planes mode = Planes.zeros(mesh);

    modes.synthesise(Matrices.identity(products.length)[last], mode);

    assertThat(mode.dot(image)).isCloseTo(products[last], within(1e-3));
    for (int z = 0; z < mesh.nz(); z++) {
      Elementwise.set(mode.data()[z], mode.data()[z], image.data()[z]);
    }
    assertThat(overlaps[last]).containsExactly(modes.analyse(mode), within(1e-3));
  }

  private static Preconditioner of(Roots roots, double squaredNorm) {
    Shape mesh = roots.field().shape();
    return new Preconditioner(
        transfer(mesh),
        roots,
        new Preconditioner.Curvatures(squaredNorm, 1, 0, 0, Planes.zeros(mesh)),
        Planes.zeros(mesh));
  }

  private static Planes applied(Preconditioner preconditioner, Planes slope) {
    Planes out = Planes.zeros(slope.shape());
    preconditioner.apply(roots(slope).rows(), roots(out).rows(), Planes.zeros(slope.shape()));
    return out;
  }

  private static Roots roots(Planes root) {
    return new Roots(Lattice.all(root.shape()), ONES, root, new int[0], new float[0]);
  }

  @Property(tries = 10, seed = "4")
  void itIsItsOwnAdjointAndPositive(@ForAll long seed) {
    Shape mesh = anyShape(seed);
    Preconditioner preconditioner = of(roots(Operators.random(mesh, seed)), 1e5);
    Planes one = Operators.random(mesh, seed + 1);
    Planes other = Operators.random(mesh, seed + 2);
    Planes product = applied(preconditioner, one);
    assertThat(product.dot(other))
        .isCloseTo(
            applied(preconditioner, other).dot(one), within(1e-3 * product.norm() * other.norm()));
    assertThat(product.dot(one)).isPositive();
  }

  /** With its diagonal alone, the largest curvature of this ball would be in the thousands. */
  @Test
  void itLeavesNoStiffMode() {
    Shape mesh = new Shape(40, 40, 40);
    Planes root = Planes.zeros(mesh);
    for (int i = 0; i < mesh.voxels(); i++) {
      int voxel = i;
      root.add(voxel, Vec3.of(axis -> mesh.index(voxel, axis) - 20).length() < 12 ? 1 : 0);
    }
    LinearOperator model = blur(mesh).after(new Diagonal(List.of(root)));
    Preconditioner preconditioner = of(roots(root), Math.pow(2 * Math.PI * WIDTH * WIDTH, 3));
    Planes direction = Scales.signs(mesh, 0);
    for (int step = 0; step < 20; step++) {
      Planes unit = direction.times(1 / direction.norm());
      direction = applied(preconditioner, model.adjoint(model.forward(unit)).times(2));
    }
    assertThat(direction.norm()).isBetween(0.5, 10.0);
  }
}
