package org.mh3d.scan;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;

/**
 * One drive setting of a scan. A field-free-point scan has one pass, a field-free-line scan often
 * two, and a line that turns has those at each angle.
 *
 * @param receiveAxes the direction of each receive channel during this pass
 */
public record Pass(Axis driveAxis, double amplitudeMt, List<Axis> receiveAxes, Turn turn) {
  public Pass {
    receiveAxes = List.copyOf(receiveAxes);
    if (!(amplitudeMt > 0) || !Double.isFinite(amplitudeMt)) {
      throw new BadInputException(
          "The drive amplitude is "
              + Numbers.brief(amplitudeMt)
              + " mT; give a positive drive_amplitude.");
    }
  }

  public Pass(Axis driveAxis, double amplitudeMt, List<Axis> receiveAxes) {
    this(driveAxis, amplitudeMt, receiveAxes, Turn.NONE);
  }

  public Pass turned(Turn other) {
    return new Pass(driveAxis, amplitudeMt, receiveAxes, other);
  }
}
