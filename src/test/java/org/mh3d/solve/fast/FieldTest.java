package org.mh3d.solve.fast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.solve.Blurs;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;

/** The field's price against closed forms, and its solver against what it must lower. */
class FieldTest {
  private static final double LENGTH = 3;
  private static final Vec3 ONES = Vec3.of(axis -> 1);

  private static Objective objective(Planes truth) {
    LinearOperator blur = Blurs.blur(truth.shape(), 1);
    Planes data = blur.forward(truth).plus(1, Operators.random(truth.shape(), 1));
    return Objective.of(Blurs.problem(blur, data, LENGTH), 4, OptionalDouble.of(6));
  }

  private static Planes radial(int size, DoubleUnaryOperator ofRadius) {
    Planes image = Planes.zeros(new Shape(size, size, size));
    for (int i = 0; i < size * size * size; i++) {
      int voxel = i;
      image.add(
          voxel,
          ofRadius.applyAsDouble(
              Vec3.of(axis -> image.shape().index(voxel, axis) - (size - 1) / 2.0).length()));
    }
    return image;
  }

  private static Roots roots(Planes root) {
    return new Roots(Lattice.all(root.shape()), ONES, root, new int[0], new float[0]);
  }

  /** With no price on faint iron. */
  private static Roughness touching(Planes root, Roughness.Price price) {
    Roughness form = new Roughness(objective(root), roots(root), price, 0, 1);
    form.touch(root.data());
    return form;
  }

  private static Planes applied(Roughness form, Planes root) {
    Planes out = Planes.zeros(root.shape());
    IntStream.range(0, root.shape().nz()).forEach(z -> form.apply(root.data(), z, out.data()[z]));
    return out;
  }

  /** For a unit of iron, far above the noise. */
  private static double priceOfAGaussian(double deviation, Roughness.Price price) {
    Planes root = radial(41, r -> 1e3 * Math.exp(-r * r / deviation / deviation / 4));
    return applied(touching(root, price), root).dot(root) / root.dot(root);
  }

  @Test
  void gentleSlopesPayTheirFisherInformation() {
    assertThat(priceOfAGaussian(4, new Roughness.Price(1e6, 1000)) - 1)
        .isCloseTo(3 * LENGTH * LENGTH / 16, withinPercentage(3));
  }

  @Test
  void steepSlopesPayOnlyTheirLogarithm() {
    // Under a Gaussian s = ℓ·r/σ², and r²/σ² is χ² with three degrees, whose mean logarithm is
    // ψ(3/2) + ln 2.
    double knee = 0.01;
    double mean = Math.log(Math.pow(LENGTH / 4 / knee, 2)) + Gamma.digamma(1.5) + Math.log(2);
    assertThat(priceOfAGaussian(4, new Roughness.Price(1, knee)) - 1)
        .isCloseTo(mean, withinPercentage(3));
  }

  @Property(tries = 10, seed = "2")
  void theFormIsItsOwnAdjointAndPositive(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Shape shape = new Shape(random.nextInt(1, 9), random.nextInt(1, 9), random.nextInt(1, 9));
    Roughness form = touching(Operators.random(shape, seed), Tuning.SHARP);
    Planes one = Operators.random(shape, seed + 1);
    Planes other = Operators.random(shape, seed + 2);
    assertThat(applied(form, one).dot(other))
        .isCloseTo(
            applied(form, other).dot(one), within(1e-5 * applied(form, one).norm() * other.norm()));
    assertThat(applied(form, one).dot(one)).isPositive();
  }

  @ParameterizedTest
  @ValueSource(doubles = {30, 3e6})
  void eachStepLowersTheObjectiveAndKeepsTheResidual(double level) {
    Planes truth = radial(14, r -> r < 4 ? level : 0);
    Objective objective = objective(truth);
    Problem problem = objective.problem();
    Roots roots = Roots.even(truth.shape(), ONES, truth.sum());
    RootDescent descent = descent(objective, roots, Tuning.SHARP);
    for (int step = 0; step < 10; step++) {
      double before = descent.value();
      descent.step();
      Planes residual = problem.model().forward(roots.iron()).plus(-1, problem.data());
      assertThat(descent.value())
          .isLessThan(before)
          .isCloseTo(residual.dot(residual) / 2 + descent.penalty(), within(1e-4 * before));
    }
  }

  private static RootDescent descent(Objective objective, Roots roots, Roughness.Price price) {
    Problem problem = objective.problem();
    return new RootDescent(
        objective,
        problem.model(),
        new TransferFunction(problem),
        problem.data(),
        roots,
        new RootDescent.Weights(price, 1, 0, 1));
  }

  @Test
  void planesFarFromAllIronAreLeftOut() {
    Planes root = Planes.zeros(new Shape(3, 3, 40));
    root.set(1, 1, 5, 1);
    root.set(1, 1, 30, 1);

    assertThat(roots(root).boxAbove(0.5, root.shape()).z())
        .containsExactly(3, 4, 5, 6, 7, 28, 29, 30, 31, 32);
  }

  @Test
  void volumesNeedAFieldAndLinesThatTheModelSeesDoNot() {
    Shape mesh = new Shape(40, 40, 40);
    Problem problem = Blurs.problem(Blurs.blur(mesh, 1), Planes.zeros(mesh), LENGTH);
    Predicate<IntStream> fills =
        voxels ->
            new Dimension(
                    problem,
                    voxels
                        .boxed()
                        .collect(Collectors.toMap(voxel -> voxel, voxel -> new double[] {1, 1})))
                .needsField(0);
    assertThat(fills.test(IntStream.of(mesh.voxel(10, 20, 20), mesh.voxel(22, 20, 20)))).isFalse();
    assertThat(fills.test(IntStream.range(0, 40).map(z -> mesh.voxel(20, 20, z)))).isFalse();
    assertThat(
            fills.test(
                IntStream.range(0, 64).map(i -> mesh.voxel(i % 4 * 6, i / 4 % 4 * 6, i / 16 * 6))))
        .isTrue();
  }

  @Test
  void aKnotBecomesAPointOnlyIfItStandsOutOfItsVessel() {
    Planes knot = radial(31, r -> Math.exp(-r * r / 8));
    Planes onVessel = knot.copy();
    for (int voxel = 0; voxel < knot.shape().voxels(); voxel++) {
      int z = knot.shape().index(voxel, Axis.Z);
      onVessel.add(voxel, 0.5 * knot.get(voxel + (15 - z) * knot.shape().planeSize()));
    }
    LinearOperator faint = Blurs.blur(knot.shape(), 1e-3);
    Vec3 steps = ONES.times(1 / LENGTH);
    BiFunction<Planes, Double, Integer> points =
        (iron, least) ->
            new Condensation(
                        roots(knot).with(iron, Compartments.none(knot.shape())),
                        faint,
                        Planes.zeros(knot.shape()),
                        0,
                        steps)
                    .points(least * knot.sum(), Condensation.Hills.ALL)
                    .voxels()
                    .length
                / Condensation.CELL;

    assertThat(points.apply(knot, 0.7)).isEqualTo(1);
    assertThat(points.apply(onVessel, 0.7)).isZero();
    assertThat(points.apply(onVessel, 0.1)).isPositive();
  }

  @Test
  void aHillThatAPointExplainsBecomesOneUnlessTheModelIsWrong() {
    Planes hill = radial(21, r -> 30 * Math.exp(-r * r / 8));
    Planes point = radial(21, r -> r == 0 ? hill.sum() : 0);
    LinearOperator blur = Blurs.blur(hill.shape(), 1);
    Planes residual = blur.forward(hill.plus(-1, point));
    Planes wrong = residual.plus(1000, Operators.random(residual.shape(), 3));
    Roots roots = roots(radial(21, r -> Math.sqrt(30) * Math.exp(-r * r / 16)));
    Vec3 steps = ONES.times(1 / LENGTH);
    assertThat(
            new Condensation(roots, blur, residual, 0, steps)
                .points(1, Condensation.Hills.ALL)
                .voxels())
        .hasSize(Condensation.CELL);
    Planes lacking = blur.forward(radial(21, r -> r < 12 ? -3 : 0));
    assertThat(
            new Condensation(roots, blur, lacking, 0, steps)
                .points(1, Condensation.Hills.ALL)
                .voxels())
        .isEmpty();
    assertThat(
            new Condensation(roots, blur, wrong, 0, steps)
                .points(1, Condensation.Hills.ALL)
                .voxels())
        .isEmpty();
  }
}
