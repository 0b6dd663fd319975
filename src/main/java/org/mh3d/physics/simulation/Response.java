package org.mh3d.physics.simulation;

/** How a phantom answers the fields of one pass. */
interface Response {
  /**
   * The moment that each receiver sees, {@code [receiver][time]}.
   *
   * @param focus {@code [axis][time]}, in mm
   * @param drive as a share of its peak
   */
  double[][] moments(double[][] focus, double[] drive);
}
