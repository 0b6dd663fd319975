package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.calibration.PointFit;
import org.mh3d.calibration.phase.PhaseCalibration;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.blind.BlindFit;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/** Finds the tracer, the gains and the scanner's fields that go with a scan's portraits. */
final class CalibrationStage {
  private record Fitted(
      CalibrationRequest request, List<Integer> harmonics, ScannerFields fields) {}

  private record Mapped(FieldRequest request, Scanner scanner) {}

  private record Scaled(ScannerFields fields, Calibration calibration) {}

  private record Blind(Portraits portraits, ScannerFields fields) {}

  private final Memo<Blind, Calibration> lastBlind = new Memo<>();
  private final Memo<Scaled, ScannerFields> lastScaled = new Memo<>();
  private final Memo<Fitted, Calibration> lastFit = new Memo<>();
  private final Memo<Mapped, ScannerFields> lastFields = new Memo<>();

  /** The calibration that is asked for, or else the one that the portraits were built with. */
  Calibrated of(PortraitSource source, CalibrationRequest request, Progress progress) {
    Portraits portraits = source.portraits();
    if (request.fitsTracer()) {
      Blind key = new Blind(portraits, fields(request.fields(), portraits.scanner()));
      return new Calibrated(
          portraits, lastBlind.get(key, () -> BlindFit.calibrate(portraits, key.fields, progress)));
    }
    if (request.coreDiameterNm().isPresent()) {
      progress.report("Estimating the phases", 0);
      Tracer tracer = Tracer.ideal(request.coreDiameterNm().getAsDouble());
      return new Calibrated(
          portraits,
          PhaseCalibration.estimate(
              portraits, tracer, request.region().map(source::mask), request.flipped()));
    }
    Calibration known =
        request.file().isPresent()
            ? fromFile(portraits, request, progress)
            : withIron(
                request.known().or(source::calibration).orElseThrow(CalibrationRequest::missing),
                request);
    return matched(source, known, request.filter());
  }

  /** The same maps for as long as they stay the same, so that what was built on them is kept. */
  ScannerFields fields(FieldRequest request, Calibrated data) {
    ScannerFields mapped = fields(request, data.portraits().scanner());
    return lastScaled.get(
        new Scaled(mapped, data.calibration()), () -> data.calibration().scaled(mapped));
  }

  private ScannerFields fields(FieldRequest request, Scanner scanner) {
    return request.isIdeal()
        ? ScannerFields.IDEAL
        : lastFields.get(new Mapped(request, scanner), () -> request.read(scanner));
  }

  /** Fits the portraits of a small sample. */
  Calibration fit(Portraits sample, CalibrationRequest request, Progress progress) {
    return withIronError(
        PointFit.calibrate(
            sample, request.ironUg(), fields(request.fields(), sample.scanner()), progress),
        request);
  }

  private Calibration fromFile(Portraits portraits, CalibrationRequest request, Progress progress) {
    if (request.sampleScan().isEmpty()) {
      return saved(request);
    }
    ScannerFields fields = fields(request.fields(), portraits.scanner());
    return lastFit.get(
        new Fitted(request, portraits.harmonics(), fields),
        () ->
            withIronError(
                PointFit.calibrate(
                    sample(portraits, request, progress), request.ironUg(), fields, progress),
                request));
  }

  /** The calibration at hand, or in a JSON file. */
  static Calibration saved(CalibrationRequest request) {
    return withIron(
        request.known().orElseGet(() -> CalibrationJson.read(request.file().orElseThrow().path())),
        request);
  }

  /** The portraits of the calibration sample, with the harmonics of these. */
  static Portraits sample(Portraits portraits, CalibrationRequest request, Progress progress) {
    FilterRequest filter = request.filter();
    try (ScanFile file = ScanRequest.whole(request.file().orElseThrow(), filter).open()) {
      Scan scan = Screening.of(file, Frames.ALL, filter.isMending(), progress);
      portraits
          .scanner()
          .requireSameAs(portraits.name(), scan.scanner().facing(portraits.scanner()), scan.name());
      return PortraitBuilder.build(
          scan,
          filter.settings().withHarmonics(filter.usable(portraits, scan.signal().harmonics())),
          progress);
    }
  }

  /** For a tracer with no sample: the phases that the portraits themselves show. */
  static Calibrated withOwnPhases(PortraitSource source, Tracer tracer, FilterRequest filter) {
    return matched(
        source,
        PhaseCalibration.estimate(source.portraits(), tracer, Optional.empty(), Set.of()),
        filter);
  }

  /** The portraits of those harmonics that a calibration has. */
  static Calibrated matched(PortraitSource source, Calibration given, FilterRequest filter) {
    Portraits portraits = source.portraits();
    Calibration known = given.facing(portraits.scanner());
    portraits.scanner().requireSameAs(portraits.name(), known.scanner(), known.name());
    Portraits kept = portraits.select(filter.usable(portraits, known.harmonics()));
    return new Calibrated(
        source.isInPhaseOnly() && !holdsSignsOnly(known) ? takenAsCorrected(kept, known) : kept,
        known);
  }

  /**
   * Such a calibration was made from in-phase portraits too; its signs still have to be applied.
   */
  private static boolean holdsSignsOnly(Calibration known) {
    return known.gains().stream().allMatch(gain -> Math.abs(Math.sin(gain.rotationRad())) < 1e-5);
  }

  private static Portraits takenAsCorrected(Portraits plain, Calibration known) {
    return plain.withChannels(
        plain.channels().stream()
            .map(
                portrait ->
                    new Portrait(
                        portrait.channel(),
                        portrait.inPhase(),
                        null,
                        known.gain(plain.scanner().unturned(portrait.channel())).rotationRad(),
                        portrait.noiseVolts()))
            .toList());
  }

  private static Calibration withIronError(Calibration known, CalibrationRequest request) {
    if (request.ironErrorPercent().isEmpty()) {
      return known;
    }
    if (!known.isQuantitative()) {
      throw new BadInputException(
          "calibration_error is the uncertainty of the sample's iron, which "
              + known.name()
              + " does not state. Give calibration_ug too, or leave it out.");
    }
    return known.withIronError(request.ironErrorPercent().getAsDouble() / 100);
  }

  /** A saved calibration, rescaled if the user has since learnt the sample's iron. */
  static Calibration withIron(Calibration saved, CalibrationRequest request) {
    if (request.ironUg().isEmpty()) {
      return withIronError(saved, request);
    }
    if (saved.samplePositionMm().isEmpty()) {
      throw new BadInputException(
          saved.name()
              + " holds phases alone and no sample, so calibration_ug cannot scale it. Leave that out, or calibrate with a small sample.");
    }
    double factor = saved.ironUg().orElse(1) / request.ironUg().getAsDouble();
    List<Gain> gains = new ArrayList<>();
    for (Gain gain : saved.gains()) {
      gains.add(
          new Gain(
              gain.channel(),
              gain.volts() * factor,
              gain.phaseRad(),
              gain.lagRad(),
              gain.misfit()));
    }
    return withIronError(saved.withGains(gains, request.ironUg()), request);
  }
}
