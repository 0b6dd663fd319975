package org.mh3d.io.turning;

/** Consecutive periods during which the magnet rests at one angle. */
public record Stay(int firstPeriod, int endPeriod, double degrees) {
  public Stay at(double otherDegrees) {
    return new Stay(firstPeriod, endPeriod, otherDegrees);
  }
}
