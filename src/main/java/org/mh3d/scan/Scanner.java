package org.mh3d.scan;

import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;

/**
 * The settings that a calibration is tied to. The field at r is G·(r − focus) plus the drive.
 *
 * @param gradientTeslaPerM the diagonal of G, with its signs; zero along a field-free line
 * @param driveFrequencyHz empty where the source, such as a lock-in table, does not give it
 */
public record Scanner(Vec3 gradientTeslaPerM, OptionalDouble driveFrequencyHz, List<Pass> passes) {
  public Scanner {
    passes = List.copyOf(passes);
    if (!(gradientTeslaPerM.length() > 0) || !Double.isFinite(gradientTeslaPerM.length())) {
      throw new BadInputException(
          "The gradient is "
              + gradientTeslaPerM
              + " T/m, which locates nothing; give gradient=x,y,z.");
    }
    for (Pass pass : passes) {
      if (gradientTeslaPerM.get(pass.driveAxis()) == 0) {
        throw new BadInputException(
            "The drive is on "
                + pass.driveAxis()
                + ", where the gradient "
                + gradientTeslaPerM
                + " T/m is zero; check gradient and drive_axis.");
      }
    }
  }

  /** Whether the field changes along an axis. It does not along a field-free line. */
  public boolean encodes(Axis axis) {
    return gradientTeslaPerM.get(axis) != 0;
  }

  public boolean isFieldFreeLine() {
    return !Axis.ALL.stream().allMatch(this::encodes);
  }

  public int receiverCount() {
    return passes.get(0).receiveAxes().size();
  }

  /** How far the drive moves the field-free region to either side. */
  public double excursionMm(Pass pass) {
    return pass.amplitudeMt() / Math.abs(gradientTeslaPerM.get(pass.driveAxis()));
  }
}
