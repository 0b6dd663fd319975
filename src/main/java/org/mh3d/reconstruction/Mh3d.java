package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Lazy;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Disturbances;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.Sinogram;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.PortraitOperator;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/**
 * Multi-harmonic deconvolution: all of a scan's portraits, solved together for the iron.
 *
 * <p>An instance keeps its last model for further scans of the same geometry, and its last result
 * as the start for the same portraits with another λ. One thread may use it at a time.
 */
public final class Mh3d {
  /**
   * All that a model is built from. Coil maps and PSFs count as the same only if they share their
   * arrays.
   */
  private record Geometry(
      Mesh mesh,
      Scanner scanner,
      List<List<Double>> positions,
      Optional<Axis> wanderAxis,
      List<Channel> channels,
      Tracer tracer,
      List<Gain> gains,
      Optional<Psfs> psfs,
      ScannerFields fields) {}

  private record Built(Geometry geometry, PortraitOperator operator) {}

  /** The last portraits, with the disturbances that their residual bore out. */
  private record Wandering(Portraits portraits, Calibration calibration, Disturbances found) {}

  private final Inversion inversion = new Inversion();
  private @Nullable Built built;
  private @Nullable Wandering wandering;

  /**
   * Deconvolves with the calibration's exact PSFs.
   *
   * @param portraits as recorded, or already corrected by this calibration
   * @param coil the receive coil's map, if it is not uniform
   */
  public Reconstruction reconstruct(
      Portraits portraits,
      Calibration calibration,
      Optional<CoilMap> coil,
      Settings settings,
      Progress progress) {
    return reconstruct(portraits, calibration, ScannerFields.of(coil), settings, progress);
  }

  /** The same with all that is known of the scanner's fields. */
  public Reconstruction reconstruct(
      Portraits portraits,
      Calibration calibration,
      ScannerFields fields,
      Settings settings,
      Progress progress) {
    return reconstructFrame(portraits, calibration, fields, settings, Prior.NONE, progress);
  }

  /**
   * The same for one frame of a series. It keeps the clock, the drive and the state that were found
   * for all frames together, unless its own data demand others, and looks for their sources.
   */
  public Reconstruction reconstructFrame(
      Portraits portraits,
      Calibration calibration,
      ScannerFields fields,
      Settings settings,
      Prior prior,
      Progress progress) {
    return reconstruct(portraits, calibration, Optional.empty(), fields, settings, prior, progress);
  }

  /** Deconvolves with sampled PSFs, on a mesh of their steps. */
  public Reconstruction reconstruct(
      Portraits portraits,
      Psfs psfs,
      Optional<CoilMap> coil,
      Settings settings,
      Progress progress) {
    portraits.scanner().requireResting(portraits.name(), "psf");
    portraits.scanner().requireSameAs(portraits.name(), psfs.calibration().scanner(), psfs.name());
    return reconstruct(
        portraits,
        psfs.calibration(),
        Optional.of(psfs),
        ScannerFields.of(coil),
        psfs.adapt(settings, portraits),
        Prior.NONE,
        progress);
  }

  private Reconstruction reconstruct(
      Portraits given,
      Calibration calibration,
      Optional<Psfs> psfs,
      ScannerFields fields,
      Settings settings,
      Prior prior,
      Progress listener) {
    Progress progress = listener.forwards();
    progress.report("Building the model", 0);
    Portraits corrected = calibration.correct(given.withoutRim());
    fields.requireFits(given);
    Mesh mesh = Mesh.of(given.scanner(), calibration.tracer(), given.grid(), settings);
    if (!fields.equals(ScannerFields.IDEAL)) {
      given.scanner().requireResting(given.name(), "a map (coil, drive_field, selection_field)");
    }
    Portraits solved = mesh.turning().isEmpty() ? corrected : Sinogram.of(corrected);
    Function<Disturbances, Reconstruction> allowing =
        found ->
            inversion.reconstruct(
                model(solved.withDisturbances(found), mesh, calibration, psfs, fields),
                settings,
                prior,
                progress);
    Reconstruction result =
        !settings.adapt()
            ? allowing.apply(solved.disturbances())
            : wandering != null
                    && wandering.portraits.equals(given)
                    && wandering.calibration.equals(calibration)
                ? allowing.apply(wandering.found)
                : revised(solved, allowing);
    Portraits residuals = result.residuals().get();
    wandering =
        settings.adapt() ? new Wandering(given, calibration, residuals.disturbances()) : null;
    return mesh.turning().isEmpty()
        ? result
        : result.withResiduals(
            Lazy.of(
                () ->
                    Sinogram.split(
                        residuals, corrected.withDisturbances(residuals.disturbances()))));
  }

  /** A result whose residual has had the last word on wander. */
  private Reconstruction revised(
      Portraits portraits, Function<Disturbances, Reconstruction> allowing) {
    Disturbances shown = portraits.disturbances();
    if (shown.wanderAxis().isEmpty()) {
      Reconstruction first = allowing.apply(shown);
      // A subject that moves also gives each sweep a level, but levels alone do not explain it.
      return ResidualWander.in(first.residuals().get())
          .map(allowing)
          .filter(level -> !inversion.hasFailed())
          .orElse(first);
    }
    return Optional.of(shown.withoutWander())
        .filter(steady -> ResidualWander.isSlight(portraits))
        .map(allowing)
        .filter(
            steady -> ResidualWander.isAbsent(steady.residuals().get(), shown.wanderAxis().get()))
        .orElseGet(() -> allowing.apply(shown));
  }

  private PortraitModel model(
      Portraits portraits,
      Mesh mesh,
      Calibration calibration,
      Optional<Psfs> psfs,
      ScannerFields fields) {
    Geometry geometry =
        new Geometry(
            mesh,
            portraits.scanner(),
            Axis.ALL.stream()
                .map(axis -> Arrays.stream(portraits.grid().along(axis)).boxed().toList())
                .toList(),
            portraits.disturbances().wanderAxis(),
            portraits.channels().stream().map(Portrait::channel).toList(),
            calibration.tracer(),
            calibration.gains(),
            psfs,
            fields);
    if (built == null || !built.geometry.equals(geometry)) {
      built = null;
      inversion.forget();
      built = new Built(geometry, new PortraitOperator(mesh, portraits, calibration, psfs, fields));
    }
    return new PortraitModel(mesh, calibration, portraits, built.operator, fields);
  }
}
