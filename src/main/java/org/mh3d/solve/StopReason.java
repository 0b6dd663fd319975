package org.mh3d.solve;

/** Why a solver stopped. */
public enum StopReason {
  CONVERGED("converged"),
  ITERATION_CAP("iteration cap"),
  NO_SIGNAL("no signal above the noise");

  private final String text;

  StopReason(String text) {
    this.text = text;
  }

  @Override
  public String toString() {
    return text;
  }
}
