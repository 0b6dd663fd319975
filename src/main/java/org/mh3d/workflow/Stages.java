package org.mh3d.workflow;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.RealType;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.LabelImages;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.image.RoiRegions;
import org.mh3d.measure.Region;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.StoredSignal;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.mhad.Mhad;
import org.mh3d.reconstruction.mhad.MhadSettings;
import org.mh3d.report.Findings;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;
import org.mh3d.workflow.StageImage.Made;

/** The stages from samples to amounts. The commands call these, and they are declared as ops. */
public final class Stages {
  /** A point source peaks at its iron, but a sum over voxels is no amount. */
  private static final String NATIVE_UNIT = "µg-equivalent";

  /** With no calibration the tracer sets only the phases' signs, the mesh and lines' constants. */
  private static final double USUAL_CORE_NM = 22;

  private Stages() {}

  /**
   * Describes samples that are in memory. They are copied.
   *
   * @param volts dimensions: sample within a period, period and, if there are several, receive
   *     channel
   * @param scanner the gradient and the drive
   * @param trajectory the focus and the drive in each period
   * @return the recording
   * @implNote op names="mh3d.recording", type=Function
   */
  public static Recording recording(
      RandomAccessibleInterval<? extends RealType<?>> volts,
      Scanner scanner,
      Trajectory trajectory) {
    return Recording.of(StoredSignal.scanOf(Planes.copyOf(volts), scanner, trajectory));
  }

  /**
   * Filters a recording into harmonic portraits.
   *
   * @param recording the samples or their file
   * @param setup the filter; with a calibration, the signal is turned into the in-phase channels
   * @return in volts: each harmonic in phase, and then each in quadrature
   * @implNote op names="mh3d.portraits", type=Function
   */
  public static StageImage portraits(Recording recording, StageSetup setup) {
    PortraitSource source = recording.portraits(setup);
    return StageImage.of(
        source, () -> shown(source, Titles.of(recording.name, "portraits"), setup));
  }

  private static Made shown(PortraitSource source, String title, StageSetup setup) {
    Workflow workflow = setup.workflow();
    boolean corrected = setup.tracer().isGiven();
    Portraits portraits = source.portraits();
    List<String> warnings = portraits.warnings();
    ImageRecord record;
    if (corrected) {
      Calibrated data = workflow.calibrated(source, setup.tracer());
      // With the stated drive, they can still be solved with another calibration.
      portraits = data.calibration().correct(data.portraits()).withScanner(portraits.scanner());
      warnings = data.warnings();
      record = workflow.record().of(PortraitStacks.CONTENT, data);
    } else {
      record = workflow.record().of(PortraitStacks.CONTENT, portraits);
    }
    return new Made(
        PortraitStacks.of(title, portraits, record.with(portraits.disturbances().values())),
        "%s: harmonics %s on %s slab(s), with the phases %s"
                .formatted(
                    title,
                    RunRecord.joined(portraits.harmonics(), String::valueOf),
                    portraits.grid().slabCount(),
                    corrected ? "corrected" : "as recorded")
            + portraits.disturbances().summary(),
        warnings);
  }

  /**
   * Fits the tracer and the gains to a small sample.
   *
   * @param sample its portraits; those of any scan if the setup has a core diameter
   * @param setup its iron, unless its file states that, and the maps
   * @return the calibration, with its warnings
   * @implNote op names="mh3d.calibrate", type=Function
   */
  public static Calibration calibrate(StageImage sample, StageSetup setup) {
    Workflow workflow = setup.workflow();
    return setup.tracer().isFromScan()
        ? workflow.calibrated(sample.portraits(), setup.tracer()).calibration()
        : workflow
            .session()
            .calibration
            .fit(sample.portraits().portraits(), setup.tracer(), workflow.progress());
  }

  /**
   * Samples the point-spread functions on the mesh's steps.
   *
   * @param portraits those that they are for
   * @param setup the calibration and the mesh
   * @return a channel for each harmonic, centred, in volts for a unit of iron
   * @implNote op names="mh3d.psf", type=Function
   */
  public static StageImage psf(StageImage portraits, StageSetup setup) {
    PortraitSource source = portraits.portraits();
    return psf(
        setup.workflow().calibrated(source, setup.tracer()),
        source.portraits().name(),
        true,
        setup);
  }

  /** The same for a recording; with none, for the calibration's sample or for the scanner alone. */
  public static StageImage psf(Optional<Recording> scan, StageSetup setup) {
    CalibrationRequest request = setup.tracer();
    Optional<Recording> recording =
        scan.or(
            () ->
                request
                    .sampleScan()
                    .map(file -> Recording.of(ScanRequest.whole(file, request.filter()))));
    if (recording.isPresent()) {
      Calibrated data = setup.workflow().calibrated(recording.get().portraits(setup), request);
      return psf(data, recording.get().name, true, setup);
    }
    String name = request.file().map(file -> file.path().toString()).orElse("tracer");
    return psf(
        ImaginedScan.of(request, setup.spanMm()), name, request.coreDiameterNm().isEmpty(), setup);
  }

  private static StageImage psf(
      Calibrated given, String name, boolean hasPhases, StageSetup setup) {
    List<Integer> harmonics = given.portraits().harmonics();
    Calibration all = given.calibration();
    Calibrated data =
        setup.spanMm().isPresent() ? ImaginedScan.of(all, harmonics, setup.spanMm()) : given;
    List<Gain> used =
        all.gains().stream().filter(gain -> harmonics.contains(gain.channel().harmonic())).toList();
    PsfRequest request = setup.solve().psfs();
    Psfs psfs =
        PsfStage.sampled(
            new Calibrated(data.portraits(), all.withGains(used, all.ironUg())),
            setup.tracer(),
            request,
            setup.workflow().progress());
    String title = Titles.of(name, "psf");
    return StageImage.of(
        new Made(
            PsfStacks.of(
                title, psfs, hasPhases, setup.workflow().record().of(PsfStacks.CONTENT, data)),
            "%s: %s PSFs of harmonics %s on %s voxels of %s mm"
                .formatted(
                    title,
                    request.kind().name().toLowerCase(Locale.ROOT),
                    RunRecord.joined(harmonics, String::valueOf),
                    psfs.grid().shape(),
                    psfs.grid().stepsMm()),
            data.warnings()));
  }

  /**
   * Deconvolves portraits, and corrects what the scan shows of its scanner and tracer.
   *
   * @param portraits NaN marks what is missing
   * @param setup the calibration, the maps, the mesh and the solver
   * @return iron a voxel, with what its intervals need
   * @implNote op names="mh3d.deconvolve", type=Function
   */
  public static StageImage deconvolve(StageImage portraits, StageSetup setup) {
    return StageImage.of(
        setup
            .workflow()
            .deconvolve(portraits.portraits(), setup.psfImage(), setup.tracers(), setup.solve()));
  }

  /**
   * Integrates the harmonics along the drive, with no deconvolution.
   *
   * @param portraits the portraits
   * @param setup the calibration, if there is one
   * @param settings the kernel and its regularisation
   * @return the native image
   * @implNote op names="mh3d.mhad", type=Function
   */
  public static StageImage mhad(StageImage portraits, StageSetup setup, MhadSettings settings) {
    Workflow workflow = setup.workflow();
    CalibrationRequest request = setup.tracer();
    PortraitSource source = portraits.portraits();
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
    return StageImage.of(new Made(image.seenBy(data.portraits().scanner()), "", warnings));
  }

  /**
   * Measures each source or region.
   *
   * @param image iron, or the image of a commercial scanner
   * @param setup the regions, and what turns the latter into micrograms
   * @return the amounts with their intervals, and the warnings
   * @implNote op names="mh3d.measure", type=Function
   */
  public static Findings measure(StageImage image, MeasureSetup setup) {
    ImagePlus shown = image.imagePlus();
    CheckedIron read = CheckedIron.read(shown);
    if (setup.rule().isPresent()) {
      return setup.quantifier().outlined(read, setup.rule().get());
    }
    CheckedIron checked = setup.quantifier().sharpened(read, setup.progress());
    if (setup.labels().isPresent()) {
      List<String> warnings = new ArrayList<>();
      List<Region> organs = LabelImages.regions(setup.labels().get(), checked, warnings::add);
      return Findings.within(checked.withWarnings(warnings), organs);
    }
    return setup.outlines().isEmpty()
        ? Findings.found(checked, setup.minimumUg())
        : Findings.within(
            checked, RoiRegions.of(setup.outlines(), shown, checked.image(), setup.throughStack()));
  }
}
