package org.mh3d.io;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * What the user says of a scan, where its file is silent or wrong.
 *
 * @param receiveAxes the direction of each receive channel; empty for the default
 * @param stepped whether the focus rests during each period, whatever the file says
 * @param bore the axis about which a field-free line turns, where the file does not show it
 * @param anglesDeg the magnet's angle in each of several files, or at each of its rests in one;
 *     empty if the files say
 */
public record ScanOptions(
    Optional<Vec3> gradientTeslaPerM,
    OptionalDouble driveAmplitudeMt,
    Optional<Axis> driveAxis,
    OptionalDouble driveFrequencyHz,
    List<Axis> receiveAxes,
    Frames frames,
    boolean stepped,
    Optional<Axis> bore,
    List<Double> anglesDeg) {
  /** Everything from the file, with all frames averaged. */
  public static final ScanOptions NONE =
      new ScanOptions(
          Optional.empty(),
          OptionalDouble.empty(),
          Optional.empty(),
          OptionalDouble.empty(),
          List.of(),
          Frames.ALL,
          false);

  public ScanOptions {
    receiveAxes = List.copyOf(receiveAxes);
    requirePositive(driveAmplitudeMt, "drive_amplitude");
    requirePositive(driveFrequencyHz, "drive_frequency");
    anglesDeg = List.copyOf(anglesDeg);
  }

  /** With nothing said of a turning line. */
  public ScanOptions(
      Optional<Vec3> gradientTeslaPerM,
      OptionalDouble driveAmplitudeMt,
      Optional<Axis> driveAxis,
      OptionalDouble driveFrequencyHz,
      List<Axis> receiveAxes,
      Frames frames,
      boolean stepped) {
    this(
        gradientTeslaPerM,
        driveAmplitudeMt,
        driveAxis,
        driveFrequencyHz,
        receiveAxes,
        frames,
        stepped,
        Optional.empty(),
        List.of());
  }

  public ScanOptions withTurns(Optional<Axis> otherBore, List<Double> degrees) {
    return new ScanOptions(
        gradientTeslaPerM,
        driveAmplitudeMt,
        driveAxis,
        driveFrequencyHz,
        receiveAxes,
        frames,
        stepped,
        otherBore,
        degrees);
  }

  public ScanOptions withFrames(Frames others) {
    return new ScanOptions(
        gradientTeslaPerM,
        driveAmplitudeMt,
        driveAxis,
        driveFrequencyHz,
        receiveAxes,
        others,
        stepped,
        bore,
        anglesDeg);
  }

  /**
   * The axis about which a source turns that does not show it: as given, else z if that is driven.
   */
  public Axis boreFor(String name, Scanner scanner) {
    if (!scanner.isFieldFreeLine()) {
      throw new BadInputException(
          "Angles are those of a field-free line, and the gradient "
              + scanner.gradientTeslaPerM()
              + " T/m of "
              + name
              + " has none: it must be zero on one axis.");
    }
    boolean usual = scanner.passes().stream().anyMatch(pass -> pass.driveAxis() == Axis.Z);
    return bore.or(() -> Optional.of(Axis.Z).filter(axis -> usual))
        .orElseThrow(
            () ->
                new BadInputException(
                    name
                        + " does not show about which axis its line turns; give bore (x, y or z)."));
  }

  /** The direction of each channel: as given; else the drive axis for one, x, y, z for three. */
  public List<Axis> receiveAxesFor(String name, int channels, Axis drive) {
    if (channels > Axis.ALL.size()) {
      throw new BadInputException(
          name + " has " + channels + " receive channels; the limit is three. Keep one an axis.");
    }
    if (receiveAxes.isEmpty() && channels != 2) {
      return channels == 1 ? List.of(drive) : Axis.ALL;
    }
    if (receiveAxes.size() != channels) {
      throw new BadInputException(
          name
              + " has "
              + channels
              + " receive channel(s), and receive_axes names "
              + receiveAxes.size()
              + "; give the direction of each, such as receive_axes="
              + "x,y,z".substring(0, 2 * channels - 1)
              + ".");
    }
    return receiveAxes;
  }

  /** The scanner of a source that says nothing of it. */
  public Scanner scannerFor(String name, int channels) {
    List<String> missing = new ArrayList<>();
    if (gradientTeslaPerM.isEmpty()) {
      missing.add("gradient=x,y,z (T/m)");
    }
    if (driveAmplitudeMt.isEmpty()) {
      missing.add("drive_amplitude (mT)");
    }
    if (driveAxis.isEmpty()) {
      missing.add("drive_axis (x, y or z)");
    }
    if (!missing.isEmpty()) {
      throw new BadInputException(
          name + " does not describe the scanner; give " + String.join(", ", missing) + ".");
    }
    Axis axis = driveAxis.orElseThrow();
    Pass pass =
        new Pass(axis, driveAmplitudeMt.orElseThrow(), receiveAxesFor(name, channels, axis));
    return new Scanner(gradientTeslaPerM.orElseThrow(), driveFrequencyHz, List.of(pass));
  }

  private static void requirePositive(OptionalDouble value, String option) {
    double number = value.orElse(1);
    if (!(number > 0) || !Double.isFinite(number)) {
      throw new BadInputException(
          option + " is " + Numbers.brief(number) + "; give a positive number.");
    }
  }

  public ScanOptions withReceiveAxes(List<Axis> others) {
    return new ScanOptions(
        gradientTeslaPerM,
        driveAmplitudeMt,
        driveAxis,
        driveFrequencyHz,
        others,
        frames,
        stepped,
        bore,
        anglesDeg);
  }

  public ScanOptions withStepped(boolean rests) {
    return new ScanOptions(
        gradientTeslaPerM,
        driveAmplitudeMt,
        driveAxis,
        driveFrequencyHz,
        receiveAxes,
        frames,
        rests,
        bore,
        anglesDeg);
  }
}
