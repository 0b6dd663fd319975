package org.mh3d.physics.dynamics;

/** The periodic solution of dy/dt = (equilibrium − y)/τ, where both change with time. */
public final class PeriodicLag {
  private PeriodicLag() {}

  /**
   * Replaces the equilibrium by y. Each step is exact if that is linear between the nodes.
   *
   * @param kept exp(−Δt/τ) for the step to each node
   * @param trailing the mean of exp(−t/τ) over that step
   */
  public static void follow(double[] values, double[] kept, double[] trailing) {
    double[] pushes = new double[values.length];
    double lag = 0;
    double keptInAll = 1;
    double previous = values[values.length - 1];
    for (int n = 0; n < values.length; n++) {
      pushes[n] = trailing[n] * (previous - values[n]);
      previous = values[n];
      lag = lag * kept[n] + pushes[n];
      keptInAll *= kept[n];
    }
    lag /= 1 - keptInAll;
    for (int n = 0; n < values.length; n++) {
      lag = lag * kept[n] + pushes[n];
      values[n] += lag;
    }
  }
}
