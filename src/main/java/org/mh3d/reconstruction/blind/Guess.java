package org.mh3d.reconstruction.blind;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.physics.LocalState;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * All that is fitted but the iron. The shape of the PSFs has the first parameters: ln β, its
 * variance between two core sizes, the tracer's {@link LocalState#slowness}, and for each axis the
 * logarithm of the drive over the stated one. Each channel then has two: the relative change of its
 * gain, along and across itself.
 *
 * @param gains by channel, for the portraits as they are turned
 */
record Guess(double[] shape, List<Complex> gains) {
  static final int CORE = 0;
  static final int SPREAD = 1;
  static final int LAG = 2;
  static final int SHAPES = 6;

  static final double SMALLEST_NM = 10;
  static final double LARGEST_NM = 45;

  private static final double[] LOWEST = {logBeta(SMALLEST_NM), 0, 0, -0.7, -0.7, -0.7};
  private static final double[] HIGHEST = {logBeta(LARGEST_NM), 2, 4, 0.7, 0.7, 0.7};

  /** Cores that follow the stated drive at once. */
  static Guess of(double diameterNm, List<Complex> gains) {
    return new Guess(new double[] {logBeta(diameterNm), 0, 0, 0, 0, 0}, gains);
  }

  private static double logBeta(double diameterNm) {
    return Math.log(Tracer.ideal(diameterNm).detailBetaPerMt());
  }

  static int drive(Axis axis) {
    return 3 + axis.index();
  }

  int count() {
    return SHAPES + 2 * gains.size();
  }

  Tracer tracer(Scanner scanner) {
    Tracer instant = new Tracer(cores(), 0);
    return instant.withRelaxation(LocalState.relaxationUs(instant, scanner, shape[LAG]));
  }

  /** Two sizes have the same susceptibility each, and together the detail of one size. */
  private List<Tracer.Core> cores() {
    double apart = Math.sqrt(shape[SPREAD]);
    double beta = Math.exp(shape[CORE]) * Math.cosh(apart) / Math.cosh(2 * apart);
    double ratio = Math.exp(apart);
    return apart == 0
        ? List.of(Tracer.Core.ofBeta(beta, 1))
        : Tracer.normalised(
            List.of(
                Tracer.Core.ofBeta(beta * ratio, 1 / ratio),
                Tracer.Core.ofBeta(beta / ratio, ratio)));
  }

  double amplitudeMt(Pass stated) {
    return stated.amplitudeMt() * Math.exp(shape[drive(stated.driveAxis())]);
  }

  /** Whether a parameter is at its bound on the side of this sign. */
  boolean isBound(int parameter, double sign) {
    return parameter < SHAPES
        && (sign < 0
            ? shape[parameter] <= LOWEST[parameter]
            : shape[parameter] >= HIGHEST[parameter]);
  }

  /** With one value of the shape, which may pass its bound. */
  Guess with(int parameter, double value) {
    double[] other = shape.clone();
    other[parameter] = value;
    return new Guess(other, gains);
  }

  Guess reversed(IntPredicate channels) {
    return new Guess(
        shape,
        IntStream.range(0, gains.size())
            .mapToObj(c -> channels.test(c) ? gains.get(c).negate() : gains.get(c))
            .toList());
  }

  /** After a step in all parameters, within the bounds. */
  Guess plus(double[] step) {
    double[] other = new double[SHAPES];
    Arrays.setAll(other, p -> Math.max(LOWEST[p], Math.min(HIGHEST[p], shape[p] + step[p])));
    return new Guess(
        other,
        IntStream.range(0, gains.size())
            .mapToObj(
                c ->
                    gains
                        .get(c)
                        .multiply(
                            new Complex(step[SHAPES + 2 * c], step[SHAPES + 2 * c + 1]).exp()))
            .toList());
  }
}
