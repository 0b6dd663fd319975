package org.mh3d.scan;

/** One harmonic of one receive channel in one drive pass. The first two count from 0. */
public record Channel(int pass, int receiver, int harmonic) {
  /**
   * A name for people, such as "h3" or "h3 rx2 drive x at 30°", as long as the scanner needs it.
   */
  public String label(Scanner scanner) {
    return "h"
        + harmonic
        + (scanner.receiverCount() > 1 ? " rx" + (receiver + 1) : "")
        + (scanner.driveCount() > 1 ? " drive " + scanner.passes().get(pass).driveAxis() : "")
        + (scanner.isTurning() ? " at " + scanner.passes().get(pass).turn().label() : "");
  }
}
