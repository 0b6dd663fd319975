package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.mhad.Mhad;
import org.mh3d.reconstruction.mhad.MhadSettings;

/** Runs that leave the {@link Workflow} before the iron, to show or save one of its stages. */
public record PartialRuns(Workflow workflow) {
  /** A point source peaks at its iron, but a sum over voxels is no amount. */
  private static final String NATIVE_UNIT = "µg-equivalent";

  /** With no calibration the tracer sets only the phases' signs, the mesh and lines' constants. */
  private static final double USUAL_CORE_NM = 22;

  /** An image, with what the user is told of it. */
  public record Shown(Hyperstack image, String summary, List<String> warnings) {}

  /** With a calibration, the signal is turned into the in-phase channels. */
  public Shown portraits(ScanRequest scan, CalibrationRequest request) {
    PortraitSource source = workflow.portraits(scan);
    Portraits portraits = source.portraits();
    List<String> warnings = portraits.warnings();
    ImageRecord record;
    if (request.isGiven()) {
      Calibrated data = workflow.calibrated(source, request);
      // With the stated drive, they can still be solved with another calibration.
      portraits = data.calibration().correct(data.portraits()).withScanner(portraits.scanner());
      warnings = data.warnings();
      record = workflow.record().of(PortraitStacks.CONTENT, data);
    } else {
      record = workflow.record().of(PortraitStacks.CONTENT, portraits);
    }
    String title = Titles.of(scan.file().path().toString(), "portraits");
    return new Shown(
        PortraitStacks.of(title, portraits, record.with(portraits.disturbances().values())),
        "%s: harmonics %s on %s slab(s), with the phases %s"
                .formatted(
                    title,
                    RunRecord.joined(portraits.harmonics(), String::valueOf),
                    portraits.grid().slabCount(),
                    request.isGiven() ? "corrected" : "as recorded")
            + portraits.disturbances().summary(),
        warnings);
  }

  /** Fits a small sample; with a core diameter, estimates the phases of any scan. */
  public Calibrated calibration(PortraitSource source, CalibrationRequest request) {
    return request.isFromScan()
        ? workflow.calibrated(source, request)
        : new Calibrated(
            source.portraits(),
            workflow.session().calibration.fit(source.portraits(), request, workflow.progress()));
  }

  /** For a scan, or else for the calibration's sample, or else for the scanner alone. */
  public Shown psfs(
      Optional<ScanRequest> scan,
      Optional<Vec3> spanMm,
      CalibrationRequest request,
      PsfRequest psf) {
    Optional<ScanRequest> recording =
        scan.or(() -> request.sampleScan().map(file -> ScanRequest.whole(file, request.filter())));
    Calibrated data =
        recording.isPresent()
            ? workflow.calibrated(workflow.portraits(recording.get()), request)
            : ImaginedScan.of(request, spanMm);
    List<Integer> harmonics = data.portraits().harmonics();
    Calibration all = data.calibration();
    if (spanMm.isPresent()) {
      data = ImaginedScan.of(all, harmonics, spanMm);
    }
    List<Gain> used =
        all.gains().stream().filter(gain -> harmonics.contains(gain.channel().harmonic())).toList();
    Psfs psfs =
        PsfStage.sampled(
            new Calibrated(data.portraits(), all.withGains(used, all.ironUg())),
            request,
            psf,
            workflow.progress());
    Optional<InputFile> source = recording.map(ScanRequest::file).or(request::file);
    String title = Titles.of(source.map(file -> file.path().toString()).orElse("tracer"), "psf");
    return new Shown(
        PsfStacks.of(
            title, psfs, source.isPresent(), workflow.record().of(PsfStacks.CONTENT, data)),
        "%s: %s PSFs of harmonics %s on %s voxels of %s mm"
            .formatted(
                title,
                psf.kind().name().toLowerCase(Locale.ROOT),
                RunRecord.joined(harmonics, String::valueOf),
                psfs.grid().shape(),
                psfs.grid().stepsMm()),
        data.warnings());
  }

  /** The harmonics integrated along the drive, with no deconvolution. It has no summary. */
  public Shown nativeImage(
      PortraitSource source, CalibrationRequest request, MhadSettings settings) {
    List<String> warnings = new ArrayList<>();
    Calibrated data;
    if (request.isGiven() || request.ironUg().isPresent() || source.calibration().isPresent()) {
      data = workflow.calibrated(source, request);
    } else {
      data = CalibrationStage.withOwnPhases(source, Tracer.ideal(USUAL_CORE_NM), request.filter());
      warnings.add(
          "With no calibration, the phases are estimated from the scan and the cores are taken to be "
              + Numbers.brief(USUAL_CORE_NM)
              + " nm. Give calibration or core_diameter to do better.");
    }
    warnings.addAll(data.warnings());
    Calibration known = data.calibration();
    Volume volume =
        Mhad.nativeImage(known.correct(data.portraits()), known, settings, workflow.progress());
    Hyperstack image =
        Hyperstack.of(
            Titles.of(source.portraits().name(), "native"),
            volume,
            known.isQuantitative() ? NATIVE_UNIT : Hyperstack.ARBITRARY,
            source.addTo(workflow.record().of("native image", data)));
    return new Shown(image.seenBy(data.portraits().scanner()), "", warnings);
  }
}
