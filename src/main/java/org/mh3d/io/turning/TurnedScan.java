package org.mh3d.io.turning;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.io.ScanOptions;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;
import org.mh3d.scan.Turn;

/**
 * A scan in the magnet's frame, and the angle at which each part of it was recorded.
 *
 * @param unturned with one pass for each drive
 * @param stays in order, covering every period
 */
public record TurnedScan(Scan unturned, Axis bore, List<Stay> stays) {
  /** One for each half degree of a whole turn. */
  public static final int MOST_ANGLES = 720;

  /** A magnet that seems to have turned less than this has not turned half a turn more. */
  private static final double SMALL_STEP_DEGREES = 45;

  /** A stated angle may have been rounded to whole degrees. */
  private static final double ROUNDING_DEGREES = 0.6;

  private static final String DOUBT = "A gradient gives an angle only to within half a turn";

  /** A scan that shows no turn, at the one angle that the user may give. */
  public static Scan whole(Scan scan, ScanOptions options) {
    List<Double> degrees = options.anglesDeg();
    if (degrees.size() > 1) {
      throw new BadInputException(
          "%s shows one angle, and angles gives %s. Give a file for each angle, as in scan=folder/*.mdf, or a table with a column angle_deg."
              .formatted(scan.name(), degrees.size()));
    }
    return degrees.isEmpty()
        ? scan
        : new TurnedScan(
                scan,
                options.boreFor(scan.name(), scan.scanner()),
                List.of(new Stay(0, scan.trajectory().periods(), degrees.get(0))))
            .scan();
  }

  /** Whether a warning is one of {@link #unwound()}, which more angles may settle. */
  static boolean isDoubt(String warning) {
    return warning.startsWith(DOUBT);
  }

  /** Takes a scan apart. The bore counts only where the scan is not turned. */
  public static TurnedScan of(Scan scan, Axis bore) {
    Scanner scanner = scan.scanner();
    List<DriveRun> runs = new ArrayList<>();
    List<Stay> stays = new ArrayList<>();
    for (DriveRun run : scan.trajectory().runs()) {
      runs.add(
          new DriveRun(
              run.firstPeriod(), run.periods(), run.pass() % scanner.driveCount(), run.phaseRad()));
      double degrees = scanner.passes().get(run.pass()).turn().degrees();
      boolean rests = !stays.isEmpty() && stays.get(stays.size() - 1).degrees() == degrees;
      int first = rests ? stays.remove(stays.size() - 1).firstPeriod() : run.firstPeriod();
      stays.add(new Stay(first, run.endPeriod(), degrees));
    }
    return new TurnedScan(
        scan.with(
            scanner.unturned(),
            new Trajectory(scan.trajectory().focusMm(), runs, scan.trajectory().stepped())),
        scanner.turns().equals(List.of(Turn.NONE)) ? bore : scanner.bore(),
        stays);
  }

  /** The scan with a pass for each angle and drive. An angle that comes again is a repeat. */
  public Scan scan() {
    List<Turn> turns = new ArrayList<>();
    List<DriveRun> runs = new ArrayList<>();
    Trajectory path = unturned.trajectory();
    int drives = unturned.scanner().driveCount();
    int next = 0;
    for (Stay stay : stays) {
      int angle = indexOf(stay.degrees(), turns);
      for (int from = stay.firstPeriod(); from < stay.endPeriod(); ) {
        DriveRun run = path.runs().get(next);
        int to = Math.min(run.endPeriod(), stay.endPeriod());
        runs.add(new DriveRun(from, to - from, angle * drives + run.pass(), run.phaseRad()));
        next += to == run.endPeriod() ? 1 : 0;
        from = to;
      }
    }
    return unturned.with(
        unturned.scanner().turnedTo(turns), new Trajectory(path.focusMm(), runs, path.stepped()));
  }

  private int indexOf(double degrees, List<Turn> turns) {
    for (int i = 0; i < turns.size(); i++) {
      if (turns.get(i).isAt(degrees)) {
        return i;
      }
    }
    if (turns.size() == MOST_ANGLES) {
      throw new BadInputException(
          unturned.name()
              + " has over "
              + MOST_ANGLES
              + " angles, which is the limit. A line that turns continuously cannot be reconstructed.");
    }
    turns.add(new Turn(bore, degrees));
    return turns.size() - 1;
  }

  /**
   * The same fields, told in the frame whose line lies along another axis. A file at 90° looks like
   * one of a magnet that is built so. If no quarter turn leads there, nothing changes.
   */
  public TurnedScan withLineAlong(Axis line) {
    Scanner scanner = unturned.scanner();
    if (!scanner.isFieldFreeLine()
        || !scanner.encodes(line)
        || !scanner.encodes(bore)
        || line == bore
        || scanner.passes().stream().anyMatch(pass -> pass.driveAxis() == line)) {
      return this;
    }
    Axis across = scanner.lineAxis();
    UnaryOperator<Axis> swapped = axis -> axis == line ? across : axis == across ? line : axis;
    // A quarter turn forwards takes the new across axis to the old one, or to its opposite.
    float sign =
        (float)
            Math.rint(
                new Turn(bore, 90).toScanner(Vec3.of(axis -> axis == across ? 1 : 0)).get(line));
    Trajectory path = unturned.trajectory();
    float[][] focus = Axis.ALL.stream().map(swapped).map(path::along).toArray(float[][]::new);
    focus[across.index()] = focus[across.index()].clone();
    scale(focus[across.index()], 0, path.periods(), sign);
    return new TurnedScan(
        unturned.with(
            new Scanner(
                Vec3.of(axis -> scanner.gradientTeslaPerM().get(swapped.apply(axis))),
                scanner.driveFrequencyHz(),
                scanner.passes()),
            new Trajectory(focus, path.runs(), path.stepped())),
        bore,
        stays.stream().map(stay -> stay.at(stay.degrees() + 90)).toList());
  }

  /**
   * For angles that were read from a gradient, which is the same after half a turn. Each is taken
   * to be the one nearer the last, or after a large step the one at which the raster starts on the
   * same side as the first did. Only a drive or a coil across the bore tells the two apart, so only
   * then is a doubt worth a warning.
   */
  public TurnedScan unwound() {
    return unwoundFrom(firstAngle());
  }

  /** The same, where the first angle is settled. */
  TurnedScan unwoundFrom(double firstDegrees) {
    float[] across = unturned.trajectory().along(across());
    List<Double> angles = new ArrayList<>(List.of(firstDegrees));
    double side = across[0] * signAt(stays.get(0), angles.get(0));
    boolean doubt = Math.abs(angles.get(0)) > SMALL_STEP_DEGREES;
    for (Stay stay : stays.subList(1, stays.size())) {
      double last = angles.get(angles.size() - 1);
      double near = nearest(stay.degrees(), last);
      double agreement = side * across[stay.firstPeriod()] * signAt(stay, near);
      boolean large = Math.abs(near - last) > SMALL_STEP_DEGREES;
      doubt |= agreement < 0 || (large && agreement == 0);
      angles.add(large && agreement < 0 ? near + (near < 180 ? 180 : -180) : near);
    }
    TurnedScan settled = at(angles);
    boolean matters =
        unturned.scanner().passes().stream()
            .anyMatch(
                pass -> pass.driveAxis() == across() || pass.receiveAxes().contains(across()));
    return doubt && matters ? settled.warned() : settled;
  }

  /**
   * Within a quarter turn of 0°; at just that, on the side from which the magnet turns towards 0°.
   */
  private double firstAngle() {
    double first = nearest(stays.get(0).degrees(), 0);
    boolean rises = stays.size() > 1 && nearest(stays.get(1).degrees(), first) > first;
    return rises && first > 90 - Turn.SAME_DEGREES ? first - 180 : first;
  }

  /** The angle, give or take half turns, that is nearest another. A tie goes forwards. */
  private static double nearest(double degrees, double to) {
    return degrees + 180 * Math.rint((to + Turn.SAME_DEGREES - degrees) / 180);
  }

  private static float signAt(Stay stay, double degrees) {
    return Math.abs(Math.IEEEremainder(degrees - stay.degrees(), 360)) < 90 ? 1 : -1;
  }

  private TurnedScan warned() {
    String angles =
        stays.stream()
            .limit(6)
            .map(stay -> new Turn(bore, stay.degrees()).label())
            .collect(Collectors.joining(", "));
    return new TurnedScan(
        unturned.withWarnings(
            List.of(
                DOUBT
                    + ", which reverses a drive or a coil across the bore. %s is read as %s%s; if that is wrong, give angles."
                        .formatted(unturned.name(), angles, stays.size() > 6 ? " and so on" : ""))),
        bore,
        stays);
  }

  /** With the half turns that the user states. But for those, the angles must be the gradient's. */
  public TurnedScan stated(List<Double> degrees) {
    if (degrees.size() != stays.size()) {
      throw new BadInputException(
          "The gradient of %s shows %s angle(s), and angles gives %s. Leave angles out, or give one for each; several angles that the file does not show need a file each."
              .formatted(unturned.name(), stays.size(), degrees.size()));
    }
    List<Double> angles = new ArrayList<>();
    for (Stay stay : stays) {
      double given = degrees.get(angles.size());
      angles.add(nearest(stay.degrees(), given));
      if (Math.abs(angles.get(angles.size() - 1) - given) > ROUNDING_DEGREES) {
        throw new BadInputException(
            "The gradient of %s shows %s as angle number %s, and angles gives %s°. Leave angles out, or check their order and sign."
                .formatted(
                    unturned.name(),
                    new Turn(bore, stay.degrees()).label(),
                    angles.size(),
                    Numbers.brief(given)));
      }
    }
    return at(angles);
  }

  /**
   * The same fields at angles that differ from these by half turns, each of which mirrors the
   * focus.
   */
  private TurnedScan at(List<Double> angles) {
    Trajectory path = unturned.trajectory();
    float[][] focus = path.focusMm().clone();
    float[] across = path.along(across()).clone();
    focus[across().index()] = across;
    List<Stay> moved = new ArrayList<>();
    for (Stay stay : stays) {
      double degrees = angles.get(moved.size());
      scale(across, stay.firstPeriod(), stay.endPeriod(), signAt(stay, degrees));
      moved.add(stay.at(degrees));
    }
    return new TurnedScan(
        unturned.with(unturned.scanner(), new Trajectory(focus, path.runs(), path.stepped())),
        bore,
        moved);
  }

  private Axis across() {
    return unturned.scanner().turnedTo(List.of(new Turn(bore, 90))).acrossAxis();
  }

  private static void scale(float[] positions, int from, int to, float factor) {
    for (int i = from; i < to; i++) {
      // Adding zero turns -0 into 0, so that equal positions compare as equal.
      positions[i] = positions[i] * factor + 0f;
    }
  }
}
