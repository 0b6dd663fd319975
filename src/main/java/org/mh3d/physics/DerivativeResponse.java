package org.mh3d.physics;

import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;

/**
 * The weak-drive limit: h_k = 2·(B/2)^k/(k − 1)! times the k-th derivative of M along the drive.
 * The derivatives come from Cauchy's integral, which loses no digits at any order.
 */
final class DerivativeResponse implements HarmonicResponse {
  private final Tracer tracer;
  private final double amplitudeMt;
  private final List<Integer> harmonics;

  DerivativeResponse(Tracer tracer, double amplitudeMt, List<Integer> harmonics) {
    this.tracer = tracer;
    this.amplitudeMt = amplitudeMt;
    this.harmonics = harmonics;
  }

  @Override
  public float[] at(double acrossMt, double alongMt) {
    int nodes = 16 + Collections.max(harmonics) / 2;
    // Half the distance to the nearest pole, which is at β|b| = iπ.
    double radius =
        Math.hypot(alongMt, Math.hypot(acrossMt, Math.PI / tracer.sharpestBetaPerMt())) / 2;
    double[] sums = new double[PARTS * harmonics.size()];
    for (int n = 0; n < nodes; n++) {
      double angle = Math.PI * (n + 0.5) / nodes;
      Complex field = ComplexUtils.polar2Complex(radius, angle).add(alongMt);
      Complex across = susceptibility(field.multiply(field).add(acrossMt * acrossMt).sqrt());
      Complex along = across.multiply(field);
      for (int h = 0; h < harmonics.size(); h++) {
        int k = harmonics.get(h);
        Complex weight =
            ComplexUtils.polar2Complex(
                2.0 * k * Math.pow(amplitudeMt / 2 / radius, k) / nodes, -k * angle);
        sums[PARTS * h] += along.multiply(weight).getReal();
        sums[PARTS * h + 2] += across.multiply(weight).getReal();
      }
    }
    float[] parts = new float[sums.length];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = (float) sums[i];
    }
    return parts;
  }

  /** |M|/|b|, continued to complex fields. */
  private Complex susceptibility(Complex sizeMt) {
    Complex sum = Complex.ZERO;
    for (Tracer.Core core : tracer.cores()) {
      Complex x = sizeMt.multiply(core.betaPerMt());
      sum = sum.add(x.tanh().reciprocal().subtract(x.reciprocal()).multiply(core.share()));
    }
    return sum.divide(sizeMt);
  }
}
