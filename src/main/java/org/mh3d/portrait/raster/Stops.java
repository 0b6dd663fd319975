package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.math.Robust;
import org.mh3d.scan.DriveRun;

/** The places where a stepped focus rests. */
public final class Stops {
  /** A focus that is this much faster between its rests than within them is stepped. */
  private static final double STEP_CONTRAST = 8;

  private static final int LEAST_SWEEP_PERIODS = 4;

  private final List<DriveRun> rests;
  private final FocusTrack track;

  private Stops(FocusTrack periods, List<DriveRun> rests) {
    this.rests = rests;
    float[][] positions = new float[3][rests.size()];
    List<DriveRun> runs = new ArrayList<>();
    for (int i = 0, first = 0; i < rests.size(); i++) {
      DriveRun rest = rests.get(i);
      for (Axis axis : Axis.ALL) {
        positions[axis.index()][i] =
            (float) periods.mean(axis, rest.firstPeriod(), rest.endPeriod());
      }
      if (i + 1 == rests.size() || rests.get(i + 1).pass() != rest.pass()) {
        runs.add(new DriveRun(first, i + 1 - first, rest.pass(), 0));
        first = i + 1;
      }
    }
    track = new FocusTrack(positions, runs, periods.toleranceMm());
  }

  /** Empty if the focus moves continuously. */
  public static Optional<Stops> find(FocusTrack periods, boolean declaredStepped) {
    // The lower quartile, since with two periods at each stop every other step is a move.
    double jitter = Robust.quantile(periods.size() - 1, i -> periods.distance(i, i + 1), 0.25);
    if (jitter > 1 && !declaredStepped) {
      return Optional.empty();
    }
    if (declaredStepped) {
      return Optional.of(new Stops(periods, rests(periods, 0)));
    }
    double move =
        Robust.median(
            periods.size() - 1,
            i ->
                periods.distance(i, i + 1) > STEP_CONTRAST * jitter
                    ? periods.distance(i, i + 1)
                    : Double.NaN);
    double largestJitter =
        Math.max(STEP_CONTRAST * jitter / 2, Math.min(STEP_CONTRAST * jitter, move / 2));
    List<DriveRun> pieces = rests(periods, largestJitter);
    List<DriveRun> rests = new ArrayList<>();
    long resting = 0;
    for (int i = 0; i < pieces.size(); i++) {
      DriveRun piece = pieces.get(i);
      if (piece.periods() > 1 && isStill(periods, piece, STEP_CONTRAST * jitter)) {
        resting += piece.periods();
        // Where the way to the next stop was recorded, it begins during this stop's last period.
        boolean leaves = i + 1 < pieces.size() && pieces.get(i + 1).periods() == 1;
        rests.add(
            new DriveRun(
                piece.firstPeriod(),
                piece.periods() - (leaves ? 1 : 0),
                piece.pass(),
                piece.phaseRad()));
      }
    }
    return resting < 0.75 * periods.size()
        ? Optional.empty()
        : Optional.of(new Stops(periods, rests))
            .filter(stops -> !stops.areEndsOfSweeps(periods.size()));
  }

  private static boolean isStill(FocusTrack periods, DriveRun piece, double largestJitter) {
    return periods.distance(piece.firstPeriod(), (piece.firstPeriod() + piece.endPeriod()) / 2)
            <= largestJitter
        && periods.distance(piece.firstPeriod(), piece.endPeriod() - 1) <= largestJitter;
  }

  /** Whether the focus only waits at the edges, and the image lies on the way between them. */
  private boolean areEndsOfSweeps(int periods) {
    Axis busiest =
        Collections.max(
            Axis.ALL,
            Comparator.comparingDouble(
                axis ->
                    IntStream.range(1, track.size())
                        .mapToDouble(i -> Math.abs(track.along(axis)[i] - track.along(axis)[i - 1]))
                        .sum()));
    long moving = periods - rests.stream().mapToLong(DriveRun::periods).sum();
    return moving >= (long) LEAST_SWEEP_PERIODS * rests.size()
        && LatticeFinder.levels(track, busiest).count() <= 2;
  }

  private static List<DriveRun> rests(FocusTrack periods, double largestJitter) {
    List<DriveRun> rests = new ArrayList<>();
    periods.runs().forEach(run -> rests.addAll(periods.splitAtSteps(run, largestJitter)));
    return rests;
  }

  FocusTrack track() {
    return track;
  }

  /** Whether each stop has repeats to tell its noise from. */
  public boolean hasRepeats() {
    return rests.stream().allMatch(rest -> rest.periods() > 1);
  }

  /** The periods spent at each stop. */
  public List<DriveRun> rests() {
    return rests;
  }
}
