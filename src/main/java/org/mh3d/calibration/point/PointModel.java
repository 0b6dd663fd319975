package org.mh3d.calibration.point;

import java.util.List;
import java.util.stream.IntStream;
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
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/** Portraits of a small sample beside what a point source gives, with the best complex gains. */
public final class PointModel {
  /** A tracer at a place. */
  public record Source(Tracer tracer, Vec3 positionMm) {}

  /**
   * One channel's best gain g, with the sums of squares over its pixels that are not missing.
   *
   * @param lagRad the phase that turns most of the PSF's energy into its real part
   */
  public record Match(
      Complex gain, double lagRad, double dataEnergy, double residualEnergy, int pixels) {}

  /** A bend of 10% in the gains costs as much as a misfit of 2% in the weakest of its harmonics. */
  private static final double SMOOTH_GAINS = 0.2;

  private final Portraits portraits;
  private final ScannerFields fields;
  private final double[][] positions = new double[3][];
  private final float[][] real;
  private final float[][] imaginary;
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
    Parallel.forEach(
        real.length,
        c -> {
          Portrait portrait = portraits.channels().get(c);
          Planes quadrature = portrait.quadrature();
          real[c] = pixels.pick(portrait.inPhase()).flat();
          imaginary[c] =
              quadrature == null ? new float[real[c].length] : pixels.pick(quadrature).flat();
        });
  }

  int residualCount() {
    return 2 * real.length * real[0].length + (isSingleSlab() ? real.length : 0);
  }

  /** Whether the focus kept one position along the drive. */
  boolean isSingleSlab() {
    return portraits.grid().along(portraits.scanner().firstPass().driveAxis()).length == 1;
  }

  /**
   * The misfit that a search minimises. In one slab, free gains can make up for almost any error in
   * the sample's depth, but only by zigzagging from harmonic to harmonic, which no receive chain
   * does. So there the second difference of their logarithms counts too.
   */
  double cost(Source source, double @Nullable [] residuals) {
    List<Match> matches = match(source, residuals);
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
        if (residuals != null) {
          residuals[residuals.length - 1 - c] = term;
        }
      }
    }
    return Math.sqrt(
        Math.pow(misfit(matches), 2)
            + penalty
                / Math.max(
                    Double.MIN_NORMAL, matches.stream().mapToDouble(Match::dataEnergy).sum()));
  }

  /** Fits the gains, and writes data minus model if given room for it. */
  public List<Match> match(Source source, double @Nullable [] residuals) {
    double[][] offsets = new double[3][];
    for (Axis axis : Axis.ALL) {
      double[] along = positions[axis.index()].clone();
      for (int i = 0; i < along.length; i++) {
        along[i] -= source.positionMm().get(axis);
      }
      offsets[axis.index()] = along;
    }
    tabulate(source, offsets);
    List<PsfTable.Samples> samples = tables.stream().map(table -> table.at(offsets)).toList();
    Match[] matches = new Match[real.length];
    Parallel.forEach(
        matches.length,
        c -> {
          Channel channel = portraits.channels().get(c).channel();
          Vec3 sensitivity = fields.sensitivity(portraits.scanner(), channel, source.positionMm());
          PsfTable.Samples pass = samples.get(channel.pass());
          float[] a = pass.psf(channel.harmonic(), sensitivity, 0).flat();
          float[] b =
              source.tracer().relaxationUs() > 0
                  ? pass.psf(channel.harmonic(), sensitivity, Math.PI / 2).flat()
                  : new float[a.length];
          matches[c] = match(c, a, b);
          if (residuals != null) {
            subtract(c, a, b, matches[c].gain, residuals);
          }
        });
    return List.of(matches);
  }

  /** A source that moved across the drive keeps its table, which has room for any place in view. */
  private void tabulate(Source source, double[][] offsets) {
    Scanner scanner = portraits.scanner();
    Source last = tabulated;
    Vec3 reach =
        Vec3.of(
            axis ->
                Math.max(
                    Math.abs(offsets[axis.index()][0]),
                    Math.abs(offsets[axis.index()][offsets[axis.index()].length - 1])));
    if (last != null
        && last.tracer.equals(source.tracer)
        && last.positionMm.minus(source.positionMm).length() < 0.01 * reach.length()
        && scanner.passes().stream()
            .allMatch(
                pass ->
                    last.positionMm.get(pass.driveAxis())
                        == source.positionMm.get(pass.driveAxis()))) {
      return;
    }
    tabulated = source;
    Vec3 room = Vec3.of(axis -> reach.get(axis) + 0.02 * reach.length());
    tables =
        IntStream.range(0, scanner.passes().size())
            .mapToObj(
                pass ->
                    new PsfTable(
                        PsfKind.EXACT,
                        scanner,
                        pass,
                        source.tracer,
                        portraits.harmonics(),
                        offsets[scanner.passes().get(pass).driveAxis().index()],
                        room))
            .toList();
  }

  private Match match(int channel, float[] a, float[] b) {
    float[] u = real[channel];
    float[] v = imaginary[channel];
    double aa = 0;
    double bb = 0;
    double ab = 0;
    double inLine = 0;
    double crossed = 0;
    double data = 0;
    int pixels = 0;
    for (int i = 0; i < a.length; i++) {
      if (!Float.isNaN(u[i] + v[i])) {
        double p = a[i];
        double q = b[i];
        aa += p * p;
        bb += q * q;
        ab += p * q;
        inLine += p * u[i] + q * v[i];
        crossed += p * v[i] - q * u[i];
        data += (double) u[i] * u[i] + (double) v[i] * v[i];
        pixels++;
      }
    }
    double model = Math.max(aa + bb, Double.MIN_NORMAL);
    return new Match(
        new Complex(inLine / model, crossed / model),
        Math.atan2(2 * ab, aa - bb) / 2,
        data,
        Math.max(0, data - (inLine * inLine + crossed * crossed) / model),
        pixels);
  }

  private void subtract(int channel, float[] a, float[] b, Complex gain, double[] residuals) {
    float[] u = real[channel];
    float[] v = imaginary[channel];
    double c = gain.getReal();
    double s = gain.getImaginary();
    for (int i = 0, place = 2 * channel * a.length; i < a.length; i++, place += 2) {
      if (!Float.isNaN(u[i] + v[i])) {
        residuals[place] = u[i] - c * a[i] + s * b[i];
        residuals[place + 1] = v[i] - c * b[i] - s * a[i];
      }
    }
  }

  /** ‖data − model‖/‖data‖ over all channels. */
  public static double misfit(List<Match> matches) {
    return Math.sqrt(
        matches.stream().mapToDouble(Match::residualEnergy).sum()
            / Math.max(Double.MIN_NORMAL, matches.stream().mapToDouble(Match::dataEnergy).sum()));
  }
}
