package org.mh3d.physics.simulation;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.mh3d.base.Vec3;
import org.mh3d.physics.Tracer;

/**
 * A particle's moment over time: M(b) = L(β|b|)·b/|b|, followed with dm/dt = (M − m)/τ(|b|). All
 * that depends on |b| comes from tables.
 */
final class Magnetisation {
  /** Steps of this share of 1/β keep linear interpolation within 10⁻⁵. */
  private static final double TABLE_STEP = 0.02;

  /** Below this βB the higher harmonics are so faint that the steps must shrink with its square. */
  private static final double STRONG_DRIVE = 3;

  private static final int MOST_ENTRIES = 1 << 20;

  private final double entriesPerMt;
  private final double[] momentPerMt;
  private final boolean relaxes;

  /** exp(−Δt/τ), and its mean over the step. */
  private final double[] kept;

  private final double[] meanKept;

  Magnetisation(
      Tracer tracer,
      DoubleUnaryOperator relaxationUs,
      double stepUs,
      double driveMt,
      double largestMt) {
    double step =
        TABLE_STEP * Math.min(1, Math.pow(tracer.sharpestBetaPerMt() * driveMt / STRONG_DRIVE, 2));
    entriesPerMt = Math.min(tracer.sharpestBetaPerMt() / step, MOST_ENTRIES / largestMt);
    int entries = (int) (largestMt * entriesPerMt) + 3;
    relaxes = relaxationUs.applyAsDouble(0) > 0;
    momentPerMt = new double[entries];
    kept = new double[entries];
    meanKept = new double[entries];
    for (int i = 0; i < entries; i++) {
      double field = Math.max(i, 1e-3) / entriesPerMt;
      momentPerMt[i] = tracer.magnetisation(field) / field;
      if (relaxes) {
        double steps = stepUs / relaxationUs.applyAsDouble(field);
        kept[i] = Math.exp(-steps);
        meanKept[i] = -Math.expm1(-steps) / steps;
      }
    }
  }

  boolean relaxes() {
    return relaxes;
  }

  /**
   * Adds one source's moment, as each receiver sees it.
   *
   * @param field {@code [axis][time]}, in mT
   * @param weights each receiver's sensitivity times the iron
   * @param departures {@code [receiver][time]}: what its dynamics add, weighted; read only if it
   *     {@link #relaxes}
   * @param size scratch space, as long as the field
   */
  void add(
      double[][] field,
      List<Vec3> weights,
      double[][] departures,
      double[] size,
      double[][] moments) {
    double[] x = field[0];
    double[] y = field[1];
    double[] z = field[2];
    for (int t = 0; t < size.length; t++) {
      size[t] = Math.sqrt(x[t] * x[t] + y[t] * y[t] + z[t] * z[t]);
    }
    for (int receiver = 0; receiver < moments.length; receiver++) {
      if (relaxes) {
        addLagging(field, weights.get(receiver), departures[receiver], size, moments[receiver]);
      } else {
        addInstant(field, weights.get(receiver), size, moments[receiver]);
      }
    }
  }

  private void addInstant(double[][] field, Vec3 weight, double[] size, double[] moment) {
    for (int t = 0; t < size.length; t++) {
      moment[t] += lookUp(momentPerMt, size[t]) * along(weight, field, t);
    }
  }

  /** Each step is exact for an equilibrium that changes linearly and a constant τ. */
  private void addLagging(
      double[][] field, Vec3 weight, double[] departure, double[] size, double[] moment) {
    double before = lookUp(momentPerMt, size[0]) * along(weight, field, 0) + departure[0];
    double lag = 0;
    moment[0] += before;
    for (int t = 1; t < size.length; t++) {
      double equilibrium = lookUp(momentPerMt, size[t]) * along(weight, field, t) + departure[t];
      double middle = (size[t - 1] + size[t]) / 2;
      lag = lag * lookUp(kept, middle) + (equilibrium - before) * lookUp(meanKept, middle);
      moment[t] += equilibrium - lag;
      before = equilibrium;
    }
  }

  private static double along(Vec3 weight, double[][] field, int t) {
    return weight.x() * field[0][t] + weight.y() * field[1][t] + weight.z() * field[2][t];
  }

  private double lookUp(double[] table, double fieldMt) {
    double place = fieldMt * entriesPerMt;
    int index = (int) place;
    return table[index] + (place - index) * (table[index + 1] - table[index]);
  }
}
