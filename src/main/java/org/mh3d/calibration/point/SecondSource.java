package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;

/** Looks for more iron in a calibration scan than its one sample. */
public final class SecondSource {
  /** Each of two sources pulls the other's fit aside, so they are fitted in turn, this often. */
  private static final int ROUNDS = 6;

  /** In ℓ. A source that is nearer belongs to the sample. */
  private static final double APART = 2;

  private SecondSource() {}

  /**
   * About where a point of the sample's tracer lies that explains most of what the sample leaves
   * beyond noise.
   */
  public static Optional<Vec3> in(
      Portraits portraits, Source sample, ScannerFields fields, Progress progress) {
    Vec3 lengths = Vec3.of(axis -> sample.tracer().lengthMm(portraits.scanner(), axis));
    Source first = sample;
    Rest withoutFirst = Rest.of(portraits, portraits, first, fields);
    double excess = withoutFirst.excess;
    for (int round = 0; round < ROUNDS; round++) {
      Source second =
          search(withoutFirst.portraits, fields, progress).locate(first.tracer()).source();
      if (second.positionMm().minus(first.positionMm()).lengthIn(lengths) < APART) {
        break;
      }
      Rest withoutSecond = Rest.of(portraits, withoutFirst.portraits, second, fields);
      first = search(withoutSecond.portraits, fields, progress).refit(first).source();
      withoutFirst = Rest.of(portraits, withoutSecond.portraits, first, fields);
      if (withoutFirst.excess < excess / 3) {
        return Optional.of(second.positionMm());
      }
    }
    return Optional.empty();
  }

  private static TracerSearch search(Portraits portraits, ScannerFields fields, Progress progress) {
    return new TracerSearch(portraits, Spot.of(portraits, Optional.empty()), fields, progress);
  }

  /**
   * Portraits less one source's signal, with the gains that fit some others.
   *
   * @param excess what it leaves of those others, beyond noise
   */
  private record Rest(Portraits portraits, double excess) {

    static Rest of(Portraits all, Portraits fitted, Source source, ScannerFields fields) {
      PointModel model = new PointModel(fitted, Lattice.all(all.grid().shape()), fields);
      List<PointModel.Match> matches = model.match(source, null);
      double[] signal = model.signal(source, matches);
      List<Portrait> channels = new ArrayList<>();
      for (Portrait own : all.channels()) {
        int first = channels.size() * model.valuesPerChannel();
        Planes quadrature = own.quadrature();
        channels.add(
            new Portrait(
                own.channel(),
                less(own.inPhase(), signal, first),
                quadrature == null ? null : less(quadrature, signal, first + 1),
                own.rotationRad(),
                own.noiseVolts()));
      }
      return new Rest(
          all.withChannels(channels),
          matches.stream().mapToDouble(each -> each.residualEnergy() - each.noiseEnergy()).sum());
    }

    /** The signal's real and imaginary parts alternate. */
    private static Planes less(Planes part, double[] signal, int first) {
      Planes rest = part.copy();
      for (int pixel = 0; pixel < rest.shape().voxels(); pixel++) {
        rest.add(pixel, -signal[first + 2 * pixel]);
      }
      return rest;
    }
  }
}
