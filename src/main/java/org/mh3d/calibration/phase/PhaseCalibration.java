package org.mh3d.calibration.phase;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.calibration.point.PointModel;
import org.mh3d.calibration.point.SourceFit;
import org.mh3d.calibration.point.Spot;
import org.mh3d.calibration.point.TracerSearch;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;

/**
 * The paper's calibration, for want of a point scan: each harmonic's phase from a region of the
 * portraits themselves. It gives no absolute scale.
 */
public final class PhaseCalibration {
  /**
   * Pixels above this share of the peak's energy have the best SNR, and make the default region.
   */
  private static final double BRIGHT = 0.05;

  /** A feature that a point source fits this well tells the gains' sizes and signs too. */
  private static final double POINT_LIKE = 0.12;

  private PhaseCalibration() {}

  /**
   * Estimates the phases.
   *
   * @param region an image of the portraits' shape, positive where they should be read; if empty,
   *     their brightest pixels
   * @param flipped harmonics whose automatic sign is to be reversed
   */
  public static Calibration estimate(
      Portraits scanned, Tracer tracer, Optional<Planes> region, Set<Integer> flipped) {
    Portraits portraits = AngleView.clearest(scanned);
    if (!portraits.harmonics().containsAll(flipped)) {
      throw new BadInputException(
          portraits.name()
              + " holds harmonics "
              + portraits.harmonics()
              + "; asked to flip "
              + new TreeSet<>(flipped)
              + ".");
    }
    Planes energy = Spot.energy(portraits, region);
    int[] peak = Spot.peak(energy);
    if (region.isPresent() && !(energy.get(peak[0], peak[1], peak[2]) > 0)) {
      throw new BadInputException(
          "The region holds no signal of "
              + portraits.name()
              + "; draw it around a bright feature.");
    }
    double level = region.isPresent() ? 0 : BRIGHT * energy.get(peak[0], peak[1], peak[2]);
    Portraits turned =
        portraits.withChannels(
            portraits.channels().stream()
                .map(
                    portrait ->
                        portrait.rotatedTo(
                            portrait.rotationRad() + axisOf(portrait, energy, level)))
                .toList());
    Optional<List<PointModel.Match>> point = asPoint(turned, tracer, region);
    boolean[] reversed = point.isPresent() ? new boolean[0] : Signs.reversed(turned, tracer);
    List<Gain> gains = new ArrayList<>();
    for (int c = 0; c < turned.channels().size(); c++) {
      Portrait portrait = turned.channels().get(c);
      Channel channel = portrait.channel();
      Optional<Complex> known = portraits.chain().response(channel.receiver(), channel.harmonic());
      boolean negative = point.isPresent() ? point.get().get(c).gain().getReal() < 0 : reversed[c];
      double size =
          point.isPresent()
              ? point.get().get(c).gain().abs()
                  / point.get().stream()
                      .mapToDouble(match -> match.gain().abs())
                      .max()
                      .orElseThrow()
              : known.map(Complex::abs).orElse(1.0);
      double phase =
          portrait.rotationRad() + (negative != flipped.contains(channel.harmonic()) ? Math.PI : 0);
      gains.add(
          new Gain(
              channel,
              size,
              Math.IEEEremainder(phase, 2 * Math.PI),
              0,
              quadratureShare(List.of(portrait), energy, level)));
    }
    List<String> warnings =
        point.isEmpty() && portraits.chain().response(0, portraits.harmonics().get(0)).isEmpty()
            ? List.of(
                "With no point scan, transfer function or point-like feature, the receive chain is taken to pass all harmonics equally.")
            : List.of();
    return new Calibration(
        portraits.name(),
        portraits.scanner(),
        portraits.chain(),
        tracer,
        gains,
        OptionalDouble.empty(),
        Optional.empty(),
        quadratureShare(turned.channels(), energy, level),
        warnings);
  }

  private static Optional<List<PointModel.Match>> asPoint(
      Portraits portraits, Tracer tracer, Optional<Planes> region) {
    Spot spot = Spot.of(portraits, region);
    TracerSearch search = new TracerSearch(portraits, spot, ScannerFields.IDEAL, Progress.NONE);
    SourceFit.Fitted fitted = search.locate(tracer);
    List<PointModel.Match> matches =
        new PointModel(portraits, spot.pixels(), ScannerFields.IDEAL)
            .match(search.onLikelierSide(fitted.source()), null);
    return fitted.misfit() < POINT_LIKE
            && matches.stream().anyMatch(match -> match.gain().abs() > 0)
        ? Optional.of(matches)
        : Optional.empty();
  }

  /** The direction, up to π, along which the region's complex values lie. */
  private static double axisOf(Portrait portrait, Planes energy, double level) {
    double[] sums = moments(portrait, energy, level);
    return Math.atan2(2 * sums[2], sums[0] - sums[1]) / 2;
  }

  private static double quadratureShare(List<Portrait> portraits, Planes energy, double level) {
    double quadrature = 0;
    double all = Double.MIN_NORMAL;
    for (Portrait portrait : portraits) {
      double[] sums = moments(portrait, energy, level);
      quadrature += sums[1];
      all += sums[0] + sums[1];
    }
    return Math.sqrt(quadrature / all);
  }

  /** Σa², Σb² and Σab of d = a + ib, where the energy is above the level. */
  private static double[] moments(Portrait portrait, Planes energy, double level) {
    double[] sums = new double[3];
    Planes quadrature = portrait.quadrature();
    for (int z = 0; z < energy.data().length; z++) {
      for (int i = 0; i < energy.data()[z].length; i++) {
        double a = portrait.inPhase().data()[z][i];
        double b = quadrature == null ? 0 : quadrature.data()[z][i];
        if (energy.data()[z][i] > level && !Double.isNaN(a + b)) {
          sums[0] += a * a;
          sums[1] += b * b;
          sums[2] += a * b;
        }
      }
    }
    return sums;
  }
}
