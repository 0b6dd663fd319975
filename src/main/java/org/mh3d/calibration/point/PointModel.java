package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.PsfTable;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/** Portraits of a small sample beside what a point source gives, with the best complex gains. */
public final class PointModel {
  /**
   * One channel's best gain g, with the sums of squares over its pixels that are not missing.
   *
   * @param lagRad the phase that turns most of the PSF's energy into its real part
   * @param noiseEnergy the part of the residual energy that is noise
   */
  public record Match(
      Complex gain,
      double lagRad,
      double dataEnergy,
      double residualEnergy,
      double noiseEnergy,
      int pixels) {}

  private record Psf(float[] real, float[] imaginary) {}

  /** Where a PSF has less than this share of its mean energy, what a fit leaves is noise. */
  private static final double QUIET = 0.3;

  /** Fewer such pixels cannot tell noise from misfit, so all counts as misfit. */
  private static final int LEAST_QUIET = 50;

  /** A bend of 10% in the gains costs as much as a misfit of 2% in the weakest of its harmonics. */
  private static final double SMOOTH_GAINS = 0.2;

  private final Portraits portraits;
  private final ScannerFields fields;
  private final double[][] positions = new double[3][];
  private final float[][] real;
  private final float[][] imaginary;
  private final Levels[] levels;
  private final double density;
  private List<PsfTable> tables = List.of();
  private @Nullable Source tabulated;

  /** Takes the portraits' pixels on a lattice. */
  public PointModel(Portraits portraits, Lattice pixels, ScannerFields fields) {
    this.portraits = portraits;
    this.fields = fields;
    Axis.ALL.forEach(
        axis -> positions[axis.index()] = pixels.pick(axis, portraits.grid().along(axis)));
    real = new float[portraits.channels().size()][];
    imaginary = new float[real.length][];
    levels = new Levels[real.length];
    density =
        Axis.ALL.stream()
            .map(pixels::along)
            .mapToDouble(PointModel::density)
            .reduce(1, (a, b) -> a * b);
    Parallel.forEach(
        real.length,
        c -> {
          Portrait portrait = portraits.channels().get(c);
          Planes quadrature = portrait.quadrature();
          real[c] = pixels.pick(portrait.inPhase()).flat();
          imaginary[c] =
              quadrature == null ? new float[real[c].length] : pixels.pick(quadrature).flat();
          levels[c] = new Levels(portraits, positions, real[c], imaginary[c]);
          levels[c].removeFrom(real[c]);
          levels[c].removeFrom(imaginary[c]);
        });
  }

  /** The share of the pixels that a lattice keeps in its middle half. */
  private static double density(int[] kept) {
    int first = kept.length / 4;
    int last = kept.length - 1 - first;
    return last > first ? (last - first) / (double) (kept[last] - kept[first]) : 1;
  }

  /** Residuals and signals hold each channel in turn, as pairs of real and imaginary parts. */
  int valuesPerChannel() {
    return 2 * real[0].length;
  }

  /**
   * For each channel, the variance of a white noise that would move a smooth fit as its noise does.
   * Neighbouring pixels share their noise, and those of a thinned lattice less so.
   */
  double[] smoothVariances(List<Match> matches) {
    return IntStream.range(0, real.length)
        .mapToDouble(
            c ->
                Math.max(
                    matches.get(c).noiseEnergy / Math.max(1, 2 * matches.get(c).pixels),
                    density * Math.pow(portraits.channels().get(c).noiseVolts(), 2)))
        .toArray();
  }

  int residualCount() {
    return real.length * valuesPerChannel() + (isSingleSlab() ? real.length : 0);
  }

  /** Whether the focus kept one position along the drive. */
  boolean isSingleSlab() {
    return portraits.grid().along(portraits.scanner().firstPass().driveAxis()).length == 1;
  }

  /**
   * What a search minimises beside the residuals, whose last places take its terms. In one slab,
   * free gains can make up for almost any error in the sample's depth, but only by zigzagging from
   * harmonic to harmonic, which no receive chain does. So there the second difference of their
   * logarithms counts too.
   */
  double penalty(List<Match> matches, double[] residuals) {
    double penalty = 0;
    for (int c = 1; isSingleSlab() && c + 1 < matches.size(); c++) {
      List<Match> three = matches.subList(c - 1, c + 2);
      if (portraits.channels().get(c + 1).channel().harmonic()
          == portraits.channels().get(c - 1).channel().harmonic() + 2) {
        double bend =
            Math.log(
                three.get(0).gain.abs()
                    * three.get(2).gain.abs()
                    / Math.pow(three.get(1).gain.abs(), 2));
        double weakest =
            three.stream()
                .mapToDouble(match -> match.dataEnergy - match.residualEnergy)
                .min()
                .orElseThrow();
        double term =
            Double.isFinite(bend) ? SMOOTH_GAINS * Math.sqrt(Math.max(0, weakest)) * bend : 0;
        penalty += term * term;
        residuals[residuals.length - 1 - c] = term;
      }
    }
    return penalty;
  }

  /** Fits the gains, and writes data minus model if given room for it. */
  public List<Match> match(Source source, double @Nullable [] residuals) {
    IntFunction<Psf> psfs = psfs(source);
    Match[] matches = new Match[real.length];
    Parallel.forEach(matches.length, c -> matches[c] = match(c, psfs.apply(c), residuals));
    return List.of(matches);
  }

  /** What a source gives with the gains of another, laid out as the residuals are. */
  double[] signal(Source source, List<Match> gains) {
    IntFunction<Psf> psfs = psfs(source);
    double[] signal = new double[residualCount()];
    Parallel.forEach(
        real.length,
        c -> {
          Psf psf = psfs.apply(c);
          double cos = gains.get(c).gain.getReal();
          double sin = gains.get(c).gain.getImaginary();
          for (int i = 0, place = c * valuesPerChannel(); i < psf.real.length; i++, place += 2) {
            signal[place] = cos * psf.real[i] - sin * psf.imaginary[i];
            signal[place + 1] = cos * psf.imaginary[i] + sin * psf.real[i];
          }
        });
    return signal;
  }

  /** Each channel's PSF, in the fields at the source. */
  private IntFunction<Psf> psfs(Source source) {
    double[][] offsets = new double[3][];
    for (Axis axis : Axis.ALL) {
      double[] along = positions[axis.index()].clone();
      for (int i = 0; i < along.length; i++) {
        along[i] -= source.positionMm().get(axis);
      }
      offsets[axis.index()] = along;
    }
    Vec3 place = fields.truePosition(portraits.scanner(), source.positionMm());
    tabulate(source, offsets);
    List<List<PsfTable.Samples>> samples =
        IntStream.range(0, tables.size()).mapToObj(pass -> corners(pass, source, offsets)).toList();
    return c -> {
      Channel channel = portraits.channels().get(c).channel();
      List<PsfTable.Samples> corners = samples.get(channel.pass());
      Vec3 sensitivity =
          fields.sensitivity(portraits.scanner(), channel, place).times(1.0 / corners.size());
      DoubleFunction<float[]> part =
          phase -> levels[c].removeFrom(sum(corners, channel.harmonic(), sensitivity, phase));
      return new Psf(
          part.apply(0),
          source.tracer().lags() ? part.apply(Math.PI / 2) : new float[real[c].length]);
    };
  }

  private static float[] sum(
      List<PsfTable.Samples> corners, int harmonic, Vec3 sensitivity, double phaseRad) {
    Planes sum = corners.get(0).psf(harmonic, sensitivity, phaseRad);
    for (PsfTable.Samples corner : corners.subList(1, corners.size())) {
      sum = sum.plus(1, corner.psf(harmonic, sensitivity, phaseRad));
    }
    return sum.flat();
  }

  /**
   * The corners of a box have the spread of a small vial, and so nearly its signal. The table holds
   * the mean along the drive.
   */
  private List<PsfTable.Samples> corners(int pass, Source source, double[][] offsets) {
    List<double[][]> corners = new ArrayList<>();
    corners.add(offsets);
    for (Axis axis : portraits.scanner().passes().get(pass).driveAxis().others()) {
      double mm = source.spreadMm().get(axis);
      if (mm > 0 && portraits.scanner().encodes(axis)) {
        corners =
            corners.stream()
                .flatMap(corner -> Stream.of(shifted(corner, axis, mm), shifted(corner, axis, -mm)))
                .toList();
      }
    }
    return corners.stream().map(tables.get(pass)::at).toList();
  }

  private static double[][] shifted(double[][] offsets, Axis axis, double mm) {
    double[][] shifted = offsets.clone();
    shifted[axis.index()] = Arrays.stream(offsets[axis.index()]).map(at -> at + mm).toArray();
    return shifted;
  }

  /** A source that moved across the drive keeps its table, which has room for any place in view. */
  private void tabulate(Source source, double[][] offsets) {
    Scanner scanner = source.scanner(portraits.scanner(), fields);
    Source last = tabulated;
    Vec3 reach =
        Vec3.of(
            axis ->
                Math.max(
                    Math.abs(offsets[axis.index()][0]),
                    Math.abs(offsets[axis.index()][offsets[axis.index()].length - 1])));
    if (last != null
        && last.at(source.positionMm()).equals(source)
        && last.positionMm().minus(source.positionMm()).length() < 0.01 * reach.length()
        && scanner.passes().stream()
            .allMatch(
                pass ->
                    last.positionMm().get(pass.driveAxis())
                        == source.positionMm().get(pass.driveAxis()))) {
      return;
    }
    tabulated = source;
    Vec3 room =
        Vec3.of(axis -> reach.get(axis) + 0.02 * reach.length() + source.spreadMm().get(axis));
    tables =
        IntStream.range(0, scanner.passes().size())
            .mapToObj(pass -> table(scanner, pass, source, offsets, room))
            .toList();
  }

  private PsfTable table(Scanner scanner, int pass, Source source, double[][] offsets, Vec3 room) {
    Axis drive = scanner.passes().get(pass).driveAxis();
    DoubleFunction<PsfTable> table =
        mm ->
            new PsfTable(
                PsfKind.EXACT,
                scanner,
                pass,
                source.tracer(),
                portraits.harmonics(),
                shifted(offsets, drive, mm)[drive.index()],
                room);
    double spread = source.spreadMm().get(drive);
    return spread == 0 ? table.apply(0) : table.apply(spread).averagedWith(table.apply(-spread));
  }

  private Match match(int channel, Psf psf, double @Nullable [] residuals) {
    float[] u = real[channel];
    float[] v = imaginary[channel];
    double aa = 0;
    double bb = 0;
    double ab = 0;
    double inLine = 0;
    double crossed = 0;
    double data = 0;
    for (int i = 0; i < u.length; i++) {
      double p = psf.real[i];
      double q = psf.imaginary[i];
      aa += p * p;
      bb += q * q;
      ab += p * q;
      inLine += p * u[i] + q * v[i];
      crossed += p * v[i] - q * u[i];
      data += (double) u[i] * u[i] + (double) v[i] * v[i];
    }
    double model = Math.max(aa + bb, Double.MIN_NORMAL);
    Complex gain = new Complex(inLine / model, crossed / model);
    int pixels = u.length - levels[channel].missingCount();
    double left = Math.max(0, data - (inLine * inLine + crossed * crossed) / model);
    double[] rest = residuals != null ? residuals : new double[valuesPerChannel()];
    int first = residuals != null ? channel * valuesPerChannel() : 0;
    double quiet = subtract(channel, psf, gain, QUIET * model / Math.max(1, pixels), rest, first);
    // The recording's own figure is for smooth features, and no less than a pixel's.
    double stated = 2 * Math.pow(portraits.channels().get(channel).noiseVolts(), 2);
    double noise = pixels * Math.min(quiet, stated > 0 ? stated : scatter(rest, first));
    return new Match(gain, Math.atan2(2 * ab, aa - bb) / 2, data, left, noise, pixels);
  }

  /**
   * The noise's variance in a channel's residuals, by von Neumann's successive differences. A
   * misfit is smooth and drops out of those, even where it reaches into the PSF's tails.
   */
  private double scatter(double[] residuals, int first) {
    double squares = 0;
    for (int i = first + 2; i < first + valuesPerChannel(); i++) {
      squares += Math.pow(residuals[i] - residuals[i - 2], 2);
    }
    return squares / valuesPerChannel();
  }

  /** Returns the mean square residual of the pixels at which the PSF's square is below a level. */
  private double subtract(
      int channel, Psf psf, Complex gain, double level, double[] residuals, int first) {
    float[] u = real[channel];
    float[] v = imaginary[channel];
    float[] a = psf.real;
    float[] b = psf.imaginary;
    double c = gain.getReal();
    double s = gain.getImaginary();
    double squares = 0;
    int quiet = -levels[channel].missingCount();
    for (int i = 0, place = first; i < a.length; i++, place += 2) {
      double re = u[i] - c * a[i] + s * b[i];
      double im = v[i] - c * b[i] - s * a[i];
      if (a[i] * a[i] + b[i] * b[i] <= level) {
        squares += re * re + im * im;
        quiet++;
      }
      residuals[place] = re;
      residuals[place + 1] = im;
    }
    return quiet < LEAST_QUIET ? 0 : squares / quiet;
  }

  /** ‖data − model‖/‖data‖ over all channels. */
  public static double misfit(List<Match> matches) {
    return Math.sqrt(
        matches.stream().mapToDouble(Match::residualEnergy).sum()
            / Math.max(Double.MIN_NORMAL, matches.stream().mapToDouble(Match::dataEnergy).sum()));
  }
}
