package org.mh3d.command;

import java.io.File;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Psfs;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** The point-spread function of each harmonic. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "psf",
    label = "Generate Harmonic PSFs...",
    description =
        "Samples each harmonic's point-spread function, for a scan or for scanner values, from a calibration or a core diameter.")
@Form(
    first = {"scan", "calibration", "core_diameter", "psf_kind"},
    without = {"background", "frames"},
    example = "scan=mouse.mdf calibration=point.json output=psf.tif")
public final class PsfCommand extends MeshCommand {
  /** With no scan, PSFs are made for a field of view over which the field changes by this much. */
  private static final double USUAL_SPAN_MT = 20;

  /** A raster this fine leaves the choice of the mesh to the tracer. */
  private static final int POSITIONS = 101;

  @Parameter(
      label = "Scan",
      required = false,
      style = Style.OPEN,
      description =
          "The scan that the PSFs are for; it sets their extent and their mesh. With none, the scanner is the calibration's, or that of gradient, drive_amplitude and drive_axis.")
  @Nullable File scan;

  @Parameter(
      label = "Save PSFs as",
      required = false,
      style = Style.RESULT + Style.TIFF,
      description = "The TIFF file for the PSFs. In ImageJ it may be left out.")
  @Nullable File output;

  @Parameter(
      label = "Field of view x,y,z (mm)",
      required = false,
      description =
          "With no scan: the field of view that the PSFs have to serve, as x,y,z in mm. Default: the calibration scan's, or as far as the selection field changes by 20 mT.")
  @Nullable String fieldOfView;

  @Parameter(
      label = "All components",
      required = false,
      description =
          "Makes the PSFs of bx, by and bz, as a coil map with three components needs them. Otherwise only the one along each receive axis is made.")
  boolean allComponents;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    if (!hasCalibration()) {
      throw noCalibration();
    }
    if (scan != null && given(fieldOfView).isPresent()) {
      throw new BadInputException("Both scan and field_of_view are given; keep one.");
    }
    if (scan == null && (given(region).isPresent() || given(flip).isPresent())) {
      throw new BadInputException(
          "region and flip are for estimating phases from a scan; give scan, or leave them out.");
    }
    spanMm();
  }

  @Override
  protected void execute(Door door) {
    hashInputs();
    boolean sampleIsScan = calibration != null && !CalibrationJson.isJson(calibration.toPath());
    File recording = scan == null && sampleIsScan ? calibration : scan;
    Calibrated data =
        recording == null ? withoutScan() : calibrated(portraitsOf(recording.toPath(), door), door);
    if (recording == null || given(fieldOfView).isPresent()) {
      data =
          new Calibrated(
              outline(data.calibration(), data.portraits().harmonics()), data.calibration());
    }
    Psfs psfs =
        psfsFor(
            new Calibrated(
                data.portraits(), only(data.portraits().harmonics(), data.calibration())),
            allComponents || given(coil).isPresent(),
            door);
    String source =
        recording == null
            ? calibration == null ? "tracer" : calibration.getPath()
            : recording.getPath();
    Hyperstack image =
        PsfStacks.of(
            title(source, "psf"),
            psfs,
            recording != null || calibration != null,
            record(PsfStacks.CONTENT, data));
    deliver(image, output, door);
    door.text(
        image.title()
            + ": "
            + psfKind
            + " PSFs of harmonics "
            + Values.joined(data.portraits().harmonics())
            + " on "
            + psfs.grid().shape()
            + " voxels of "
            + psfs.grid().stepsMm()
            + " mm");
    data.warnings().forEach(door::warn);
  }

  private Calibrated withoutScan() {
    List<Integer> named = portraitSettings().harmonics();
    Calibration known;
    if (calibration != null) {
      known = withIron(CalibrationJson.read(calibration.toPath()));
      PortraitSource.refuseScannerValues(scannerValues(), known.name(), known.scanner());
    } else {
      ScanOptions values = scannerValues();
      known =
          Calibration.ideal(
              values.scannerFor(
                  "With no scan, core_diameter", Math.max(1, values.receiveAxes().size())),
              Tracer.ideal(Objects.requireNonNull(coreDiameter)),
              named.isEmpty() ? PortraitSource.USUAL_HARMONICS : named);
    }
    return new Calibrated(outline(known, named.isEmpty() ? known.harmonics() : named), known);
  }

  private static Calibration only(List<Integer> harmonics, Calibration all) {
    List<Gain> gains =
        all.gains().stream().filter(gain -> harmonics.contains(gain.channel().harmonic())).toList();
    return all.withGains(gains, all.ironUg());
  }

  private Optional<Vec3> spanMm() {
    Optional<Vec3> span = given(fieldOfView).map(text -> Values.vector("field_of_view", text));
    if (span.isPresent() && Axis.ALL.stream().anyMatch(axis -> span.get().get(axis) < 0)) {
      throw Values.refusal(
          "field_of_view", String.valueOf(fieldOfView), "give lengths of 0 or more");
    }
    return span;
  }

  /** Portraits with a grid and no pixels, to stand for a scan. */
  private Portraits outline(Calibration known, List<Integer> harmonics) {
    org.mh3d.scan.Scanner scanner = known.scanner();
    double[][] positions = new double[Axis.ALL.size()][];
    for (Axis axis : Axis.ALL) {
      double span =
          spanMm()
              .map(given -> given.get(axis))
              .orElse(USUAL_SPAN_MT / Math.abs(scanner.gradientTeslaPerM().get(axis)));
      positions[axis.index()] =
          scanner.encodes(axis) && span > 0
              ? GridAxis.centred(0, span / (POSITIONS - 1), POSITIONS).positions()
              : new double[1];
    }
    Axis slabAxis =
        Axis.ALL.stream()
            .filter(axis -> !scanner.encodes(axis))
            .findFirst()
            .orElse(scanner.passes().get(0).driveAxis());
    Planes none = Planes.zeros(new Shape(0, 0, 0));
    return new Portraits(
            known.name(),
            scanner,
            known.chain(),
            new PortraitGrid(positions[0], positions[1], positions[2], slabAxis),
            known.gains().stream()
                .map(gain -> new Portrait(gain.channel(), none, null, 0, 0))
                .toList(),
            OptionalDouble.empty(),
            List.of())
        .select(harmonics);
  }
}
