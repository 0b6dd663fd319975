package org.mh3d.scan;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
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
 * @param passes for a line that turns, every drive at the first angle, then at the next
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
    requireTurnable(gradientTeslaPerM, passes);
  }

  private static void requireTurnable(Vec3 gradient, List<Pass> passes) {
    List<Axis> bores =
        passes.stream()
            .map(Pass::turn)
            .filter(turn -> turn.degrees() != 0)
            .map(Turn::bore)
            .distinct()
            .toList();
    if (bores.isEmpty()) {
      return;
    }
    List<Axis> lines = Axis.ALL.stream().filter(axis -> gradient.get(axis) == 0).toList();
    if (lines.size() != 1) {
      throw new BadInputException(
          "Angles are those of a field-free line, and the gradient "
              + gradient
              + " T/m has none: it must be zero on one axis.");
    }
    if (bores.size() > 1 || bores.equals(lines)) {
      throw new BadInputException(
          "The field-free line lies along "
              + lines.get(0)
              + ", and turning about that shows nothing new. Give bore, the axis about which it turns.");
    }
    List<Turn> turns = passes.stream().map(Pass::turn).distinct().toList();
    if (!passes.equals(atEach(turns, passes.subList(0, passes.size() / turns.size())))) {
      throw new BadInputException(
          "A line that turns needs the same drive passes, in the same order, at every angle.");
    }
  }

  private static List<Pass> atEach(List<Turn> turns, List<Pass> drives) {
    return turns.stream()
        .flatMap(turn -> drives.stream().map(drive -> drive.turned(turn)))
        .toList();
  }

  /** The magnet's angles, in the order of the passes. */
  public List<Turn> turns() {
    return passes.stream().map(Pass::turn).distinct().toList();
  }

  /** Whether a field-free line sees the sample from several angles. */
  public boolean isTurning() {
    return !firstPass().turn().equals(passes.get(passes.size() - 1).turn());
  }

  /** Refuses an option for a scan whose line turns. */
  public void requireResting(String name, String option) {
    if (isTurning()) {
      throw new BadInputException(
          "The line of "
              + name
              + " turns, and "
              + option
              + " works only with a magnet that rests. Leave that out.");
    }
  }

  /** The scanner of any one angle, in the magnet's frame: one pass for each drive. */
  public Scanner unturned() {
    return turnedTo(List.of(Turn.NONE));
  }

  /** The channel of {@link #unturned()} with the same drive, receiver and harmonic. */
  public Channel unturned(Channel channel) {
    return new Channel(channel.pass() % driveCount(), channel.receiver(), channel.harmonic());
  }

  /** The same drives at each of these angles. */
  public Scanner turnedTo(List<Turn> turns) {
    return new Scanner(
        gradientTeslaPerM, driveFrequencyHz, atEach(turns, passes.subList(0, driveCount())));
  }

  /** The same with other amplitudes, in mT. */
  public Scanner withAmplitudes(ToDoubleFunction<Pass> amplitudeMt) {
    return new Scanner(
        gradientTeslaPerM,
        driveFrequencyHz,
        passes.stream()
            .map(
                pass ->
                    new Pass(
                        pass.driveAxis(),
                        amplitudeMt.applyAsDouble(pass),
                        pass.receiveAxes(),
                        pass.turn()))
            .toList());
  }

  /** The passes at each angle. */
  public int driveCount() {
    Turn first = firstPass().turn();
    return (int) passes.stream().takeWhile(pass -> pass.turn().equals(first)).count();
  }

  /** The axis about which the magnet turns; z if it does not. */
  public Axis bore() {
    return passes.stream()
        .map(Pass::turn)
        .filter(turn -> turn.degrees() != 0)
        .findFirst()
        .orElse(Turn.NONE)
        .bore();
  }

  /** The direction of a field-free line, in the magnet's frame. */
  public Axis lineAxis() {
    return Axis.ALL.stream().filter(axis -> !encodes(axis)).findFirst().orElseThrow();
  }

  /** The axis of the magnet's frame that crosses both a turning line and the bore. */
  public Axis acrossAxis() {
    return bore().others().stream().filter(this::encodes).findFirst().orElseThrow();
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

  /**
   * Refuses settings that differ from these by more than rounding, naming both sides. The angles
   * may differ.
   */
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
        driveCount() == other.driveCount()
            && IntStream.range(0, driveCount())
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
        unturned().passes.stream()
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
    return "gradient " + gradientTeslaPerM + " T/m, " + drives + frequency + describeTurns();
  }

  private String describeTurns() {
    DoubleSummaryStatistics angles =
        turns().stream().mapToDouble(Turn::degrees).summaryStatistics();
    if (!isTurning()) {
      return angles.getMax() == 0
          ? ""
          : ", turned by " + firstPass().turn().label() + " about " + bore();
    }
    return ", at %s angles from %s° to %s° about %s"
        .formatted(
            angles.getCount(),
            Numbers.brief(angles.getMin()),
            Numbers.brief(angles.getMax()),
            bore());
  }

  /**
   * A line at 90° looks like that of a magnet that is built so. If this one lies across a turning
   * one, and no drive or coil tells the two apart, it is told in that one's frame.
   */
  public Scanner facing(Scanner other) {
    Axis bore = other.bore();
    boolean crossed =
        other.isTurning()
            && isFieldFreeLine()
            && lineAxis() == other.acrossAxis()
            && passes.stream()
                .allMatch(
                    pass -> pass.driveAxis() == bore && pass.receiveAxes().equals(List.of(bore)));
    return crossed
        ? new Scanner(
            Vec3.of(
                axis ->
                    gradientTeslaPerM.get(
                        axis == bore ? bore : axis == lineAxis() ? other.lineAxis() : lineAxis())),
            driveFrequencyHz,
            unturned().passes)
        : this;
  }
}
