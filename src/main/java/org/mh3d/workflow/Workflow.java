package org.mh3d.workflow;

import ij.ImagePlus;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.mh3d.base.Memory;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.mdf.MdfFacts;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Prior;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.timedomain.ModelBased;
import org.mh3d.report.ScanFacts;

/**
 * The pipeline from files to iron: portraits, calibration, solve, record. One object for one run.
 */
public record Workflow(Session session, RunRecord record, Progress progress) {
  /**
   * From a recording to one image, or to one for each of its frames.
   *
   * @param tracers a request for each; they differ only in their files
   */
  public IronImage reconstruct(
      ScanRequest scan, boolean eachFrame, List<CalibrationRequest> tracers, SolveRequest solve) {
    CalibrationRequest calibration = tracers.get(0);
    // The frames of a series are meant to differ.
    PortraitSource source =
        (eachFrame ? PortraitSource.of(PortraitStage.of(scan, false, progress)) : portraits(scan))
            .withoutMissing(solve);
    Calibrated data = calibrated(source, tracers);
    List<String> warnings = new ArrayList<>(data.warningsWith(calibration.fields()));
    warnings.addAll(unusedFields(calibration.fields(), solve, false));
    IronImage.Series series = new IronImage.Series(data, fields(data, calibration), warnings);
    Guide guide = new Guide(solve.labels(), session.engine, data.portraits().scanner());
    if (eachFrame) {
      solveEachFrame(scan, data, calibration, solve, guide, series);
    } else {
      series.add(
          guide.solve(
              solve, own -> solveScan(scan, scan.frames(), data, calibration, own), progress),
          data.portraits(),
          "");
    }
    series.warn(guide.warnings());
    Path file = scan.file().path();
    return series.finish(
        Titles.of(file.toString(), "iron"),
        record.of(IronImage.CONTENT, data).with(guide.lines()).with(facts(scan, eachFrame)),
        () -> Optional.of(file).filter(Files::isRegularFile));
  }

  /** An average of frames has no one time, and neither has a frame that is spread over files. */
  private static Map<String, String> facts(ScanRequest scan, boolean eachFrame) {
    MdfFacts facts = MdfFacts.of(scan.file().parts().get(0));
    boolean timed =
        (eachFrame || scan.frames().numbers().size() == 1)
            && scan.file().parts().size() == 1
            && !facts.frameTimesS().isEmpty();
    return ScanFacts.lines(
        facts, timed ? scan.frames().of(facts.frameTimesS(), scan.file().name()) : List.of());
  }

  /** From portraits as they were edited, with PSFs from the calibration or from an image. */
  public IronImage deconvolve(
      PortraitSource edited,
      Optional<ImagePlus> psfImage,
      List<CalibrationRequest> tracers,
      SolveRequest solve) {
    CalibrationRequest calibration = tracers.get(0);
    PortraitSource source = edited.withoutMissing(solve);
    List<String> warnings = new ArrayList<>();
    Map<String, String> psfLines = new LinkedHashMap<>();
    Guide guide = new Guide(solve.labels(), session.engine, source.portraits().scanner());
    Calibrated data;
    Reconstruction result;
    if (psfImage.isPresent()) {
      ImagePlus image = psfImage.get();
      String sha256 = ImagePluses.sha256(image);
      Psfs psfs = PsfStacks.read(image);
      data = calibratedBeside(psfs, PsfStacks.hasReceiveChain(image), source, calibration);
      PsfStage.cutTails(psfs, data.portraits()).ifPresent(warnings::add);
      Psfs gained = session.psfs.withGains(psfs, sha256, data.calibration());
      result = guide.solve(solve, own -> solve(data, gained, calibration, own), progress);
      psfLines.put("psf_pixels_sha256", sha256);
      psfLines.put("psf_kind", ImagePluses.record(image).get("psf_kind").orElse(""));
    } else {
      data = calibrated(source, tracers);
      result = guide.solve(solve, own -> solve(data, calibration, own), progress);
    }
    warnings.addAll(guide.warnings());
    warnings.addAll(data.warningsWith(calibration.fields()));
    warnings.addAll(unusedFields(calibration.fields(), solve, psfImage.isPresent()));
    IronImage.Series series = new IronImage.Series(data, fields(data, calibration), warnings);
    series.add(result, data.portraits(), "");
    Optional<Path> scanFile = source.scanFile(session.fingerprints());
    Map<String, String> facts =
        scanFile.map(file -> ScanFacts.lines(MdfFacts.of(file), List.of())).orElse(Map.of());
    return series.finish(
        Titles.of(source.portraits().name().replaceFirst("-portraits(\\.\\w+)?$", ".tif"), "iron"),
        source
            .addTo(record.of(IronImage.CONTENT, data))
            .with(psfLines)
            .with(guide.lines())
            .with(facts),
        () -> scanFile);
  }

  /** Only MH3D with its exact PSFs can follow every measured field. */
  private static List<String> unusedFields(
      FieldRequest fields, SolveRequest solve, boolean psfImage) {
    boolean sampled = !solve.timeDomain() && (psfImage || solve.psfs().kind() != PsfKind.EXACT);
    String cause =
        psfImage
            ? "PSFs from an image"
            : sampled
                ? "psf_kind=" + solve.psfs().kind().name().toLowerCase(Locale.ROOT)
                : "method=model";
    List<String> warnings = new ArrayList<>();
    if (fields.drive().isPresent() && (sampled || solve.timeDomain())) {
      warnings.add(
          "With "
              + cause
              + ", drive_field is not used: the drive is taken to be even, so amounts may be wrong.");
    }
    if (fields.selection().isPresent() && sampled) {
      warnings.add("With " + cause + ", selection_field is not used, so places may be wrong.");
    }
    return warnings;
  }

  /** A scan's portraits as recorded, less the background. */
  public PortraitSource portraits(ScanRequest scan) {
    return PortraitSource.of(session.portraits.of(scan, progress));
  }

  Calibrated calibrated(PortraitSource source, CalibrationRequest request) {
    return session.calibration.of(source, request, progress);
  }

  /** With the harmonics that all the calibrations share. */
  private Calibrated calibrated(PortraitSource source, List<CalibrationRequest> tracers) {
    Calibrated first = calibrated(source, tracers.get(0));
    Portraits shared = first.portraits();
    List<Calibration> further = new ArrayList<>();
    for (int i = 1; i < tracers.size(); i++) {
      PortraitSource left = source.with(source.portraits().select(shared.harmonics()));
      Calibrated next = session.calibration(i).of(left, tracers.get(i), progress);
      shared = shared.select(next.portraits().harmonics());
      further.add(next.calibration());
    }
    return new Calibrated(shared, first.calibration(), List.copyOf(further));
  }

  /** PSFs from scanner values alone know no phases, which then come from the portraits. */
  private Calibrated calibratedBeside(
      Psfs psfs, boolean hasPhases, PortraitSource source, CalibrationRequest request) {
    Portraits portraits = source.portraits();
    Calibration own = psfs.calibration();
    portraits.scanner().requireSameAs(portraits.name(), own.scanner(), psfs.name());
    List<Integer> sampled =
        psfs.images().stream().map(image -> image.channel().harmonic()).toList();
    PortraitSource covered =
        source.with(portraits.select(request.filter().usable(portraits, sampled)));
    if (request.isGiven() || (!hasPhases && source.calibration().isPresent())) {
      return calibrated(covered, request);
    }
    return hasPhases
        ? CalibrationStage.matched(
            covered, CalibrationStage.withIron(own, request), request.filter())
        : CalibrationStage.withOwnPhases(covered, own.tracer(), request.filter());
  }

  ScannerFields fields(Calibrated data, CalibrationRequest request) {
    return session.calibration.fields(request.fields(), data);
  }

  /**
   * The average of the frames settles the harmonics and the calibration for all of them, and what
   * they share of the clock, the drive and the tracer's state.
   */
  private void solveEachFrame(
      ScanRequest scan,
      Calibrated average,
      CalibrationRequest calibration,
      SolveRequest solve,
      Guide guide,
      IronImage.Series series) {
    FilterRequest filter = scan.filter().withHarmonics(average.portraits().harmonics());
    try (ScanFile file = scan.open()) {
      boolean sharing =
          file.frameCount() > 1
              && average.further().isEmpty()
              && solve.settings().adapt()
              && !solve.timeDomain()
              && solve.psfs().kind() == PsfKind.EXACT;
      Prior shared =
          sharing
              ? Prior.ofSeries(guide.rough(solve, own -> solve(average, calibration, own)))
              : Prior.NONE;
      for (int number = 1; number <= file.frameCount(); number++) {
        Frames one = Frames.only(number);
        Portraits portraits = PortraitStage.of(file.scan(one), scan.background(), filter, progress);
        Calibrated data =
            new Calibrated(
                PortraitSource.of(portraits).withoutMissing(solve).portraits(),
                average.calibration(),
                average.further());
        Reconstruction frame =
            guide.solve(
                solve,
                own ->
                    sharing
                        ? session.engine.reconstructFrame(
                            data.portraits(),
                            data.calibration(),
                            fields(data, calibration),
                            own.settings(),
                            shared,
                            progress)
                        : solveScan(scan, one, data, calibration, own),
                progress);
        Memory.require(
            (3.0 + frame.byTracer().size())
                * Float.BYTES
                * frame.iron().grid().shape().voxels()
                * file.frameCount(),
            "A series of " + file.frameCount() + " images",
            "Raise pixel_size or voxel_depth");
        series.add(frame, portraits, "frame " + number);
      }
    }
  }

  /** By either method, since the time signal is at hand. */
  private Reconstruction solveScan(
      ScanRequest scan,
      Frames frames,
      Calibrated data,
      CalibrationRequest calibration,
      SolveRequest solve) {
    if (!solve.timeDomain()) {
      return solve(data, calibration, solve);
    }
    Calibrated driven = data.asDriven();
    FilteredScan signal = PortraitStage.timeSignal(scan, frames, driven.portraits(), progress);
    return new ModelBased(
            signal, driven.portraits(), driven.calibration(), fields(data, calibration))
        .reconstruct(solve.settings(), progress);
  }

  /** MH3D. The session's engine keeps its operator and its last result. */
  private Reconstruction solve(
      Calibrated data, CalibrationRequest calibration, SolveRequest solve) {
    if (!data.further().isEmpty()) {
      return session.engine.unmix(
          data.portraits(), data.all(), fields(data, calibration), solve.settings(), progress);
    }
    if (solve.psfs().kind() != PsfKind.EXACT) {
      return solve(
          data, session.psfs.of(data, calibration, solve.psfs(), progress), calibration, solve);
    }
    return session.engine.reconstruct(
        data.portraits(),
        data.calibration(),
        fields(data, calibration),
        solve.settings(),
        progress);
  }

  private Reconstruction solve(
      Calibrated data, Psfs psfs, CalibrationRequest calibration, SolveRequest solve) {
    return session.engine.reconstruct(
        data.portraits(), psfs, fields(data, calibration).coil(), solve.settings(), progress);
  }
}
