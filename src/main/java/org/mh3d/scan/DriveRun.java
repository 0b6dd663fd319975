package org.mh3d.scan;

/**
 * Consecutive periods with one drive, B·sin(2π·f₀·t + phase), where t = 0 at each period's first
 * sample.
 *
 * @param pass an index into {@link Scanner#passes()}
 */
public record DriveRun(int firstPeriod, int periods, int pass, double phaseRad) {
  public int endPeriod() {
    return firstPeriod + periods;
  }
}
