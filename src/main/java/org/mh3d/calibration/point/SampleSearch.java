package org.mh3d.calibration.point;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.point.SourceFit.Fitted;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * Asks whether a sample is more than a point, and whether the drive there is other than stated. A
 * tracer and its gains can make up for either, but then describe no other source. The two are freed
 * together, since a vial's length passes for a stronger drive.
 */
final class SampleSearch {
  private static final double SAME_DRIVE = 0.015;

  /** What the model lacks of a wider sample's shape passes for a stronger drive. */
  private static final double WIDEST_FOR_A_DRIVE_MT = 1.5;

  /** Both show in the lobes along the drive, which take so many pixels to see. */
  private static final int LEAST_PIXELS = 5;

  /** Where the search for a vial's spread starts, in ℓ. */
  private static final double FIRST_SPREAD = 0.1;

  private final TracerSearch search;
  private final Scanner scanner;
  private final Lattice pixels;

  SampleSearch(TracerSearch search, Scanner scanner, Lattice pixels) {
    this.search = search;
    this.scanner = scanner;
    this.pixels = pixels;
  }

  /** The best fit of a point in the stated drive, or one that is clearly better. */
  Fitted from(Fitted point) {
    if (!showsLobes()) {
      return point;
    }
    double firstMm =
        FIRST_SPREAD * point.source().tracer().lengthMm(scanner, scanner.firstPass().driveAxis());
    Fitted best =
        search.refit(
            point.source().withDrives(statedDrives()).withSpread(Vec3.of(axis -> firstMm)));
    if (!best.improvesOn(point)) {
      return point;
    }
    best = withoutWhatIsNeedless(withSimplestTracer(elongated(best)));
    return best.improvesOn(point) ? best : point;
  }

  /** A point in the drive that it shows, if that is clearly not the stated one. */
  Optional<Source> inAnotherDrive(Fitted point, Map<Axis, Double> guess) {
    return Optional.of(point)
        .filter(any -> showsLobes() && !point.isDownToNoise())
        .map(
            any ->
                search.refit(point.source().withDrives(guess.isEmpty() ? statedDrives() : guess)))
        .filter(driven -> driven.improvesOn(point) && hasAnotherDrive(driven.source()))
        .map(Fitted::source);
  }

  private static boolean hasAnotherDrive(Source source) {
    return source.drives().values().stream().anyMatch(factor -> Math.abs(factor - 1) > SAME_DRIVE);
  }

  private boolean showsLobes() {
    return scanner.passes().stream().map(Pass::driveAxis).allMatch(this::isResolved);
  }

  /** For each axis that one pass drives. */
  private Map<Axis, Double> statedDrives() {
    List<Axis> driven = scanner.passes().stream().map(Pass::driveAxis).toList();
    Map<Axis, Double> stated = new EnumMap<>(Axis.class);
    driven.stream()
        .filter(axis -> Collections.frequency(driven, axis) == 1)
        .forEach(axis -> stated.put(axis, 1.0));
    return stated;
  }

  private boolean isResolved(Axis axis) {
    return pixels.along(axis).length >= LEAST_PIXELS;
  }

  private Fitted elongated(Fitted round) {
    if (!Axis.ALL.stream().filter(scanner::encodes).allMatch(this::isResolved)) {
      return round;
    }
    Vec3 spread = round.source().spreadMm();
    Fitted uneven =
        search.refit(
            round
                .source()
                .withSpread(Vec3.of(axis -> spread.get(axis) * (1 + 0.01 * axis.index()))));
    return uneven.improvesOn(round) ? uneven : round;
  }

  /** The point's tracer may have cores and a law that only made up for the rest. */
  private Fitted withSimplestTracer(Fitted found) {
    Tracer tracer = found.source().tracer();
    if (tracer.cores().size() == 1 && tracer.law().equals(Tracer.Law.USUAL)) {
      return found;
    }
    Tracer plain =
        Tracer.ideal(Tracer.Core.ofBeta(tracer.detailBetaPerMt(), 1).diameterNm())
            .withRelaxation(tracer.relaxationUs());
    Fitted anew = search.refined(search.refit(found.source().with(plain)));
    return found.improvesOn(anew) ? found : anew;
  }

  private Fitted withoutWhatIsNeedless(Fitted full) {
    Fitted trusting = search.refit(full.source().withDrives(Map.of()));
    Fitted kept =
        full.improvesOn(trusting)
                && full.source().widthMt(scanner) < WIDEST_FOR_A_DRIVE_MT
                && hasAnotherDrive(full.source())
            ? full
            : trusting;
    Fitted point = search.refit(kept.source().withSpread(Vec3.ZERO));
    return kept.improvesOn(point) ? kept : point;
  }
}
