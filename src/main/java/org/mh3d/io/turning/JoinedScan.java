package org.mh3d.io.turning;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.io.ScanOptions;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;
import org.mh3d.scan.Turn;

/** Puts scans of a field-free line end to end, at the angles that they show or the user gives. */
final class JoinedScan {
  private final String name;
  private final List<Scan> scans;
  private final List<Double> stated;
  private final Axis bore;
  private final List<Pass> drives = new ArrayList<>();
  private final List<DriveRun> runs = new ArrayList<>();
  private final List<Stay> stays = new ArrayList<>();
  private final float[][] focus;

  /** For each stay, the file that it is from. */
  private final List<Scan> sources = new ArrayList<>();

  JoinedScan(String name, List<Scan> scans, ScanOptions options) {
    this.name = name;
    this.scans = scans;
    stated = options.anglesDeg();
    Scan first = scans.get(0);
    if (!first.scanner().isFieldFreeLine()) {
      throw new BadInputException(
          "%s names %s files, and only the angles of a field-free line make one scan. Give one file, or use batch for an image of each."
              .formatted(name, scans.size()));
    }
    bore =
        scans.stream()
            .map(Scan::scanner)
            .filter(scanner -> !scanner.turns().equals(List.of(Turn.NONE)))
            .map(Scanner::bore)
            .findFirst()
            .orElseGet(
                () ->
                    options.boreFor(
                        name,
                        scans.stream()
                            .map(Scan::scanner)
                            .max(Comparator.comparing(scanner -> scanner.firstPass().driveAxis()))
                            .orElseThrow()));
    long periods = scans.stream().mapToLong(scan -> scan.trajectory().periods()).sum();
    Memory.require(3.0 * Float.BYTES * periods, "The trajectory of " + name, "Give fewer files");
    focus = new float[3][Math.toIntExact(periods)];
    for (Scan scan : scans) {
      requireAlike(scan, first);
      append(TurnedScan.of(scan, bore).withLineAlong(first.scanner().lineAxis()));
    }
  }

  private static void requireAlike(Scan scan, Scan first) {
    if (scan.signal().samplesPerPeriod() != first.signal().samplesPerPeriod()) {
      throw differ(scan, first, "samples a period, or their highest harmonic");
    }
    if (scan.scanner().receiverCount() != first.scanner().receiverCount()
        || !scan.chain().equals(first.chain())) {
      throw differ(scan, first, "receive channels, transfer function or background correction");
    }
    if (scan.trajectory().stepped() != first.trajectory().stepped()) {
      throw differ(scan, first, "focus, which is stepped in one only");
    }
  }

  static BadInputException differ(Scan scan, Scan first, String what) {
    return new BadInputException(
        "%s and %s differ in their %s. Give only the files of one scan, recorded alike."
            .formatted(first.name(), scan.name(), what));
  }

  private void append(TurnedScan part) {
    Scan scan = part.unturned();
    int start = runs.isEmpty() ? 0 : runs.get(runs.size() - 1).endPeriod();
    int[] driveOf =
        scan.scanner().passes().stream().mapToInt(pass -> indexOf(pass, scan)).toArray();
    for (DriveRun run : scan.trajectory().runs()) {
      runs.add(
          new DriveRun(
              start + run.firstPeriod(), run.periods(), driveOf[run.pass()], run.phaseRad()));
    }
    for (Stay stay : part.stays()) {
      stays.add(new Stay(start + stay.firstPeriod(), start + stay.endPeriod(), stay.degrees()));
      sources.add(scan);
    }
    for (Axis axis : Axis.ALL) {
      System.arraycopy(
          scan.trajectory().along(axis),
          0,
          focus[axis.index()],
          start,
          scan.trajectory().periods());
    }
  }

  /** Each drive must be the same as the earlier one on its axis, in the same magnet. */
  private int indexOf(Pass pass, Scan scan) {
    if (drives.stream().noneMatch(known -> known.driveAxis() == pass.driveAxis())) {
      drives.add(pass);
    }
    int index = drives.stream().map(Pass::driveAxis).toList().indexOf(pass.driveAxis());
    driving(scans.get(0), List.of(drives.get(index)))
        .requireSameAs(scans.get(0).name(), driving(scan, List.of(pass)), scan.name());
    return index;
  }

  private static Scanner driving(Scan scan, List<Pass> passes) {
    return new Scanner(
        scan.scanner().gradientTeslaPerM(), scan.scanner().driveFrequencyHz(), passes);
  }

  Scan scan() {
    Scan first = scans.get(0);
    Scan unturned =
        new Scan(
            name,
            driving(first, drives),
            new Trajectory(focus, runs, first.trajectory().stepped()),
            JoinedSignal.of(scans, scans.stream().map(Scan::signal).toList()),
            first.chain(),
            first.ironUg(),
            warnings());
    if (!stated.isEmpty() && stated.size() != stays.size()) {
      throw new BadInputException(
          "%s names %s files with %s projections, from %s to %s, and angles gives %s. Give one angle for each, with decimal points."
              .formatted(
                  name,
                  scans.size(),
                  stays.size(),
                  first.name(),
                  scans.get(scans.size() - 1).name(),
                  stated.size()));
    }
    TurnedScan shown = new TurnedScan(unturned, bore, stays);
    if (stated.isEmpty()) {
      return withoutTwins(shown.unwoundFrom(stays.get(0).degrees())).scan();
    }
    if (stays.stream().allMatch(stay -> stay.degrees() == stays.get(0).degrees())) {
      return new TurnedScan(
              unturned,
              bore,
              IntStream.range(0, stays.size())
                  .mapToObj(i -> stays.get(i).at(stated.get(i)))
                  .toList())
          .scan();
    }
    return shown.stated(stated).scan();
  }

  /**
   * Unless the user says so, a second file at one angle and drive is another scan and no repeat.
   */
  private TurnedScan withoutTwins(TurnedScan found) {
    for (int later = 1; later < stays.size(); later++) {
      Turn turn = new Turn(bore, found.stays().get(later).degrees());
      for (int earlier = 0; earlier < later; earlier++) {
        Scan one = sources.get(earlier);
        Scan other = sources.get(later);
        if (!one.name().equals(other.name())
            && turn.isAt(found.stays().get(earlier).degrees())
            && one.scanner().firstPass().driveAxis() == other.scanner().firstPass().driveAxis()) {
          throw new BadInputException(
              "%s and %s show the same angle, %s. Give angles, one for each file in degrees; or use batch for an image of each file."
                  .formatted(one.name(), other.name(), turn.label()));
        }
      }
    }
    return found;
  }

  /** What all files warn of is said once. */
  private List<String> warnings() {
    Map<String, List<String>> alike = new LinkedHashMap<>();
    for (Scan scan : scans) {
      scan.warnings().stream()
          .filter(warning -> !TurnedScan.isDoubt(warning))
          .forEach(
              warning ->
                  alike
                      .computeIfAbsent(warning.replace(scan.name(), ""), key -> new ArrayList<>())
                      .add(warning));
    }
    return alike.values().stream()
        .map(
            same ->
                same.get(0)
                    + (same.size() > 1
                        ? " So it is with " + (same.size() - 1) + " more file(s)."
                        : ""))
        .toList();
  }
}
