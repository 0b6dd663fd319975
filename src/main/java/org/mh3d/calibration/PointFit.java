package org.mh3d.calibration;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Lattice;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Significance;
import org.mh3d.calibration.point.DiscrepancyFit;
import org.mh3d.calibration.point.PointModel;
import org.mh3d.calibration.point.PointModel.Match;
import org.mh3d.calibration.point.SecondSource;
import org.mh3d.calibration.point.Source;
import org.mh3d.calibration.point.SourceFit;
import org.mh3d.calibration.point.Spot;
import org.mh3d.calibration.point.TracerSearch;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;

/** Calibration from a scan of a small sample: its tracer, its place, and each channel's gain. */
public final class PointFit {
  /** Real scanners fit to 10–20%; a second source of half the iron leaves 45%. */
  private static final double WORST_MISFIT = 0.35;

  private static final double USUAL_MISFIT = 0.2;

  /** A second source that leaves less moves no amount by a percent, and is not looked for. */
  private static final double SUSPECT_MISFIT = 0.02;

  /** A wide sample passes for a point of tiny cores; cores this small give no harmonics at all. */
  private static final double SMALLEST_CORE_NM = 11;

  /**
   * A sample of some centimetres passes for cores below this, but a high harmonic gives it away.
   */
  private static final double SUSPECT_CORE_NM = 17;

  private static final double WORST_HARMONIC_MISFIT = 0.5;
  private static final double USUAL_HARMONIC_MISFIT = 0.35;

  /** The fitted signal, in standard deviations of the noise, below which no sample was seen. */
  private static final double LEAST_SIGNAL = 20;

  /** A coil's field varies by this much over the places where a sample is put. */
  private static final double USUAL_DRIVE_ERROR = 0.1;

  private PointFit() {}

  /**
   * Fits the portraits of a small sample.
   *
   * @param ironUg the iron in the sample; if empty, what its scan says, or else an arbitrary unit
   * @param coil the receive coil's map, if it is not uniform
   * @throws BadInputException if the portraits are plainly not those of one small sample
   */
  public static Calibration calibrate(
      Portraits sample, OptionalDouble ironUg, Optional<CoilMap> coil, Progress progress) {
    return calibrate(sample, ironUg, ScannerFields.of(coil), progress);
  }

  /** The same with all that is known of the scanner's fields. */
  public static Calibration calibrate(
      Portraits scanned, OptionalDouble ironUg, ScannerFields fields, Progress progress) {
    Portraits sample = AngleView.clearest(scanned);
    OptionalDouble iron = ironUg.isPresent() ? ironUg : sample.ironUg();
    if (!(iron.orElse(1) > 0) || !Double.isFinite(iron.orElse(1))) {
      throw new BadInputException(
          "The calibration sample holds "
              + Numbers.brief(iron.orElse(1))
              + " µg of iron; give a positive calibration_ug.");
    }
    fields.requireFits(sample);
    Portraits portraits = sample.withoutRim();
    TracerSearch search =
        new TracerSearch(portraits, Spot.of(portraits, Optional.empty()), fields, progress);
    PointModel everywhere =
        new PointModel(
            portraits,
            Lattice.of(axis -> IntStream.range(0, portraits.grid().along(axis).length).toArray()),
            fields);
    SourceFit.Fitted point = search.bestPoint();
    Source modelled = search.onLikelierSide(search.withDynamics(search.bestSample(point)));
    Optional<DiscrepancyFit.Found> corrected =
        DiscrepancyFit.of(portraits, everywhere, search, modelled);
    Source source = corrected.map(DiscrepancyFit.Found::source).orElse(modelled);
    List<String> warnings = new ArrayList<>(sample.warnings());
    boolean tooWide = source.isTooWide(portraits.scanner());
    if (tooWide || !source.drives().isEmpty()) {
      // A sample of some centimetres passes for a point in a much stronger drive.
      requireSmallSample(
          portraits, point.source().tracer(), everywhere.match(point.source(), null));
    }
    if (tooWide) {
      warnings.add(tooLarge(sample));
    }
    List<Match> matches = everywhere.match(source, null);
    double beyondNoise = requireSmallSample(portraits, source.tracer(), matches);
    List<Gain> gains =
        IntStream.range(0, matches.size())
            .mapToObj(c -> gain(portraits.channels().get(c), matches.get(c), iron.orElse(1)))
            .toList();
    misfitWarning(portraits, matches, beyondNoise).ifPresent(warnings::add);
    if (beyondNoise > SUSPECT_MISFIT) {
      SecondSource.in(portraits, point.source(), fields, progress)
          .ifPresent(other -> warnings.add(secondSample(sample, other)));
    }
    if (search.isSingleSlab()) {
      requireOffTheSlab(portraits, matches);
      warnings.add(oneSlab(sample));
    }
    Map<Axis, Double> shown = shownDrives(sample, source, fields, warnings);
    return new Calibration(
        sample.name(),
        sample.scanner(),
        sample.chain(),
        source.tracer(),
        gains,
        iron,
        Optional.of(fields.truePosition(sample.scanner(), source.positionMm())),
        PointModel.misfit(matches),
        warnings,
        fields.coil().isPresent(),
        OptionalDouble.of(
            Math.hypot(
                search.gainError(source),
                corrected.map(DiscrepancyFit.Found::unseenMisfit).orElse(0.0)
                    / Math.sqrt(Significance.LOBES))),
        OptionalDouble.empty(),
        shown);
  }

  /** The drives at the sample in mT, where they were fitted; a large change adds a warning. */
  private static Map<Axis, Double> shownDrives(
      Portraits sample, Source source, ScannerFields fields, List<String> warnings) {
    Map<Axis, Double> shown = new EnumMap<>(Axis.class);
    for (Pass pass : source.scanner(sample.scanner(), fields).passes()) {
      Double factor = source.drives().get(pass.driveAxis());
      if (factor == null) {
        continue;
      }
      shown.put(pass.driveAxis(), pass.amplitudeMt());
      if (Math.abs(factor - 1) > USUAL_DRIVE_ERROR) {
        warnings.add(
            "The drive on %s is %s mT at the sample of %s, where %s mT was expected; the former is used. Check drive_amplitude, which is the peak, and the gradient, whose error would look the same and would scale all positions."
                .formatted(
                    pass.driveAxis(),
                    Numbers.brief(pass.amplitudeMt()),
                    sample.name(),
                    Numbers.brief(pass.amplitudeMt() / factor)));
      }
    }
    return shown;
  }

  private static String tooLarge(Portraits sample) {
    return "The sample of "
        + sample.name()
        + " is too large for its tracer to be told from its shape, so amounts may be wrong. Calibrate with a smaller one.";
  }

  private static String oneSlab(Portraits sample) {
    return sample.name()
        + " is one slab, so the side on which its sample lay is inferred from the phases of its harmonics. If that is wrong, images are mirrored along the drive; a calibration scan of several slabs settles it.";
  }

  private static String secondSample(Portraits sample, Vec3 placeMm) {
    return "%s holds a second sample near %s mm, so amounts may be wrong. Calibrate with one sample alone."
        .formatted(sample.name(), Vec3.of(axis -> Math.rint(placeMm.get(axis))));
  }

  private static Optional<String> misfitWarning(
      Portraits portraits, List<Match> matches, double beyondNoise) {
    double worst = worstHarmonicMisfit(portraits, matches);
    return beyondNoise > USUAL_MISFIT || worst > USUAL_HARMONIC_MISFIT
        ? Optional.of(
            "A point source fits %s only to %s, and its worst harmonic to %s. Check that the sample is small and that the gradient and drive amplitude are right."
                .formatted(
                    portraits.name(),
                    Numbers.percent(PointModel.misfit(matches)),
                    Numbers.percent(worst)))
        : Optional.empty();
  }

  static Gain gain(Portrait portrait, Match match, double ironUg) {
    return new Gain(
        portrait.channel(),
        match.gain().abs() / ironUg,
        Math.IEEEremainder(match.gain().getArgument() + portrait.rotationRad(), 2 * Math.PI),
        match.lagRad(),
        PointModel.misfit(List.of(match)));
  }

  /** Returns the misfit that noise does not account for. */
  private static double requireSmallSample(
      Portraits portraits, Tracer tracer, List<Match> matches) {
    double explained = 0;
    double unexplained = 0;
    double variance = 0;
    for (int c = 0; c < matches.size(); c++) {
      Match match = matches.get(c);
      double noise = portraits.channels().get(c).noiseVolts();
      explained += match.dataEnergy() - match.residualEnergy();
      variance = Math.max(variance, noise * noise);
      unexplained += Math.max(0, match.residualEnergy() - 2.0 * match.pixels() * noise * noise);
    }
    String misfit = Numbers.percent(PointModel.misfit(matches));
    if (!(explained > LEAST_SIGNAL * LEAST_SIGNAL * variance)) {
      throw new BadInputException(
          "The calibration "
              + portraits.name()
              + " shows no sample above the noise (misfit "
              + (explained > 0 ? misfit : "100%")
              + "). Scan a small sample with more iron.");
    }
    double beyondNoise = Math.sqrt(unexplained / (explained + unexplained));
    double coreNm = Tracer.Core.ofBeta(tracer.detailBetaPerMt(), 1).diameterNm();
    if (beyondNoise > WORST_MISFIT
        || coreNm < SMALLEST_CORE_NM
        || (coreNm < SUSPECT_CORE_NM
            && worstHarmonicMisfit(portraits, matches) > WORST_HARMONIC_MISFIT)) {
      throw new BadInputException(
          "The calibration "
              + portraits.name()
              + " is not a scan of one small sample: a point source fits it with a misfit of "
              + misfit
              + " (10-20% is ordinary; its worst harmonic has "
              + Numbers.percent(worstHarmonicMisfit(portraits, matches))
              + ") and cores of "
              + Numbers.brief(coreNm)
              + " nm (18-30 is ordinary). Use a sample of a few millimetres; check that scan and calibration are not swapped, and that the gradient and drive amplitude are right."
              // What its reader had to guess may be the cause, and would else never be shown.
              + (portraits.warnings().isEmpty()
                  ? ""
                  : " Also: " + String.join(" ", portraits.warnings())));
    }
    return beyondNoise;
  }

  /**
   * A sample in the plane of a single slab gives no even harmonics, and only those tell its two
   * sides apart.
   */
  private static void requireOffTheSlab(Portraits portraits, List<Match> matches) {
    Axis drive = portraits.scanner().firstPass().driveAxis();
    List<Match> along =
        IntStream.range(0, matches.size())
            .filter(
                c -> {
                  Channel channel = portraits.channels().get(c).channel();
                  return channel.harmonic() == 2
                      && portraits.scanner().receiveAxis(channel) == drive;
                })
            .mapToObj(matches::get)
            .toList();
    if (PointModel.misfit(along) > 2 * WORST_MISFIT) {
      throw new BadInputException(
          "The sample of "
              + portraits.name()
              + " lay in the plane of its only slab, where it gives no even harmonics to calibrate. Scan it a millimetre or two further along "
              + drive
              + ".");
    }
  }

  /**
   * The largest misfit that noise does not account for, among the usual harmonics that rise above
   * it.
   */
  private static double worstHarmonicMisfit(Portraits portraits, List<Match> matches) {
    double worst = 0;
    for (int c = 0; c < matches.size(); c++) {
      Match match = matches.get(c);
      double variance = Math.pow(portraits.channels().get(c).noiseVolts(), 2);
      double explained = match.dataEnergy() - match.residualEnergy();
      double unexplained = Math.max(0, match.residualEnergy() - 2.0 * match.pixels() * variance);
      if (variance > 0
          && explained > LEAST_SIGNAL * LEAST_SIGNAL * variance
          && portraits.channels().get(c).channel().harmonic() <= 5) {
        worst = Math.max(worst, Math.sqrt(unexplained / (explained + unexplained)));
      }
    }
    return worst;
  }
}
