package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.math.Matrices;
import org.mh3d.calibration.point.PointModel.Match;
import org.mh3d.calibration.point.SourceFit.Fitted;
import org.mh3d.physics.PsfTable;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Dynamics;
import org.mh3d.scan.Scanner;

/**
 * Fits a tracer as a mixture from a dictionary of populations with real dynamics, together with the
 * receive chain. Neighbours in the dictionary stand for the sizes and barriers between them.
 */
final class MixtureSearch {
  private static final double[] FIXED_NM = {13, 16, 19, 22, 25.5, 30};
  private static final double[] BARRIERS = {1, 4, 6.5, 8.5, 10.5, 13};
  private static final double[] TURNING_NM = {19, 22, 25.5, 30};

  /** Brownian times, as angles of the drive. */
  private static final double[] TURNING_RAD = {0.5, 1.3, 3, 8};

  private final TracerSearch search;
  private final PointModel model;
  private final List<Tracer.Core> dictionary = new ArrayList<>();

  MixtureSearch(TracerSearch search, PointModel model, Scanner scanner) {
    this.search = search;
    this.model = model;
    for (double barrier : BARRIERS) {
      add(FIXED_NM, new Dynamics(Dynamics.Mechanism.NEEL, barrier));
    }
    double usPerRad = 1e6 / (2 * Math.PI * scanner.driveFrequencyHz().orElse(PsfTable.NOMINAL_HZ));
    for (double angle : TURNING_RAD) {
      add(
          TURNING_NM,
          new Dynamics(
              Dynamics.Mechanism.BROWN,
              Math.min(angle * usPerRad, Dynamics.largest(Dynamics.Mechanism.BROWN))));
    }
  }

  private void add(double[] sizesNm, Dynamics dynamics) {
    Arrays.stream(sizesNm).forEach(nm -> dictionary.add(new Tracer.Core(nm, 1, dynamics)));
  }

  /** Starts in the place, and with the drive, of another fit. */
  Fitted from(Source other) {
    return search.asItIs(mixed(search.placed(mixed(other)).source()));
  }

  private static Source alone(Source source, Tracer.Core core) {
    return source.with(new Tracer(List.of(core.withShare(1)), 0));
  }

  /** A source with the best mixture of the dictionary's populations in its place. */
  private Source mixed(Source source) {
    double[] data = new double[model.residualCount()];
    List<Match> gains = model.match(source, data);
    Matrices.add(data, 1, model.signal(source, gains), data.length);
    double[] shares =
        Shares.of(
            dictionary.stream().map(core -> model.signal(alone(source, core), gains)).toList(),
            data,
            gains.size(),
            model.valuesPerChannel(),
            Arrays.stream(model.smoothVariances(gains)).max().orElseThrow(),
            gains.stream().mapToDouble(Match::noiseEnergy).sum());
    return source.with(
        new Tracer(
            Tracer.normalised(
                IntStream.range(0, shares.length)
                    .filter(p -> shares[p] > 0)
                    .mapToObj(p -> dictionary.get(p).withShare(shares[p]))
                    .toList()),
            0));
  }

  /** The source with each population's share of the signal noted, the largest first. */
  Source withSignals(Source source) {
    List<Match> gains = model.match(source, null);
    List<Tracer.Core> cores = new ArrayList<>();
    for (Tracer.Core core : source.tracer().cores()) {
      double[] signal = model.signal(alone(source, core), gains);
      cores.add(core.withSignal(core.share() * Math.sqrt(Span.dot(signal, signal))));
    }
    double sum = cores.stream().mapToDouble(core -> core.signal().orElseThrow()).sum();
    cores.replaceAll(core -> core.withSignal(core.signal().orElseThrow() / sum));
    cores.sort(Comparator.comparingDouble(core -> -core.signal().orElseThrow()));
    return source.with(new Tracer(cores, 0));
  }
}
