package org.mh3d.measure;

/** A 95% interval of an amount, in the image's unit. */
public record Interval(double low, double high) {
  public Interval {
    if (!(low >= 0 && high >= low)) {
      throw new IllegalArgumentException("An interval from " + low + " to " + high);
    }
  }

  /** Whether noise or a neighbour's residue could explain the amount. */
  public boolean mayBeNothing() {
    return low == 0;
  }
}
