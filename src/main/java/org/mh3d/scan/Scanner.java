package org.mh3d.scan;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;

/**
 * The settings that a calibration is tied to. The field at r is G·(r − focus) plus the drive.
 *
 * @param gradientTeslaPerM the diagonal of G, with its signs; zero along a field-free line
 * @param driveFrequencyHz empty where the source, such as a lock-in table, does not give it
 */
public record Scanner(Vec3 gradientTeslaPerM, OptionalDouble driveFrequencyHz, List<Pass> passes) {
  /** Files may hold measured settings, which differ a little from scan to scan. */
  private static final double SAME_SETTING = 0.01;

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

  /** The pass that stands for all, where any one will do. */
  public Pass firstPass() {
    return passes.get(0);
  }

  public int receiverCount() {
    return firstPass().receiveAxes().size();
  }

  public Axis receiveAxis(Channel channel) {
    return passes.get(channel.pass()).receiveAxes().get(channel.receiver());
  }

  /** How far the drive moves the field-free region to either side. */
  public double excursionMm(Pass pass) {
    return pass.amplitudeMt() / Math.abs(gradientTeslaPerM.get(pass.driveAxis()));
  }

  /** Refuses settings that differ from these by more than rounding, naming both sides. */
  public void requireSameAs(String name, Scanner other, String otherName) {
    boolean sameGradient =
        Axis.ALL.stream()
            .allMatch(
                axis -> close(gradientTeslaPerM.get(axis), other.gradientTeslaPerM.get(axis)));
    boolean sameFrequency =
        driveFrequencyHz.isEmpty()
            || other.driveFrequencyHz.isEmpty()
            || close(driveFrequencyHz.getAsDouble(), other.driveFrequencyHz.getAsDouble());
    boolean samePasses =
        passes.size() == other.passes.size()
            && IntStream.range(0, passes.size())
                .allMatch(i -> same(passes.get(i), other.passes.get(i)));
    if (!sameGradient || !sameFrequency || !samePasses) {
      throw new BadInputException(
          otherName
              + " is from other scanner settings ("
              + other.describe()
              + ") than "
              + name
              + " ("
              + describe()
              + "). Record both with the same settings.");
    }
  }

  private static boolean same(Pass a, Pass b) {
    return a.driveAxis() == b.driveAxis()
        && close(a.amplitudeMt(), b.amplitudeMt())
        && a.receiveAxes().equals(b.receiveAxes());
  }

  private static boolean close(double a, double b) {
    return Math.abs(a - b) <= SAME_SETTING * Math.max(Math.abs(a), Math.abs(b));
  }

  /** The settings in words. */
  public String describe() {
    String drives =
        passes.stream()
            .map(
                pass ->
                    "drive "
                        + Numbers.brief(pass.amplitudeMt())
                        + " mT on "
                        + pass.driveAxis()
                        + " received on "
                        + pass.receiveAxes())
            .collect(Collectors.joining(", then "));
    String frequency =
        driveFrequencyHz.isPresent()
            ? ", frequency " + Numbers.brief(driveFrequencyHz.getAsDouble() / 1000) + " kHz"
            : "";
    return "gradient " + gradientTeslaPerM + " T/m, " + drives + frequency;
  }
}
