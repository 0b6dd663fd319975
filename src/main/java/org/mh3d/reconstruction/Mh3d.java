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
    return reconstruct(portraits, calibration, Optional.empty(), fields, settings, progress);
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
        progress);
  }

  private Reconstruction reconstruct(
      Portraits given,
      Calibration calibration,
      Optional<Psfs> psfs,
      ScannerFields fields,
      Settings settings,
      Progress progress) {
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
            solve(
                solved.withDisturbances(found),
                mesh,
                calibration,
                psfs,
                fields,
                settings,
                progress);
    Reconstruction result =
        !settings.adapt()
            ? allowing.apply(solved.disturbances())
            : wandering != null
                    && wandering.portraits.equals(given)
                    && wandering.calibration.equals(calibration)
                ? allowing.apply(wandering.found)
                : revised(allowing.apply(solved.disturbances()), allowing);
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

  /** A result, or a second one if its residual shows other wander than the recording did. */
  private static Reconstruction revised(
      Reconstruction first, Function<Disturbances, Reconstruction> allowing) {
    Portraits residuals = first.residuals().get();
    if (!ResidualWander.isDoubtful(first)) {
      return ResidualWander.in(residuals).map(allowing).orElse(first);
    }
    Reconstruction steady = allowing.apply(residuals.disturbances().withoutWander());
    return ResidualWander.isAbsent(
            steady.residuals().get(), residuals.disturbances().wanderAxis().orElseThrow())
        ? steady
        : first;
  }

  private Reconstruction solve(
      Portraits portraits,
      Mesh mesh,
      Calibration calibration,
      Optional<Psfs> psfs,
      ScannerFields fields,
      Settings settings,
      Progress progress) {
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
    return inversion.reconstruct(
        new PortraitModel(mesh, calibration, portraits, built.operator, fields),
        settings,
        progress);
  }
}
