package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Lazy;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Disturbances;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.Sinogram;
import org.mh3d.reconstruction.forward.MixtureModel;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.PortraitOperator;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.StopReason;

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
      List<Tracer> tracers,
      List<List<Gain>> gains,
      Optional<Psfs> psfs,
      ScannerFields fields) {}

  private interface Outlining {
    Reconstruction solve(Volume labels, Settings settings, Progress progress);
  }

  private record Built(Geometry geometry, PortraitOperator operator) {}

  /** The last portraits, with the disturbances that their residual bore out. */
  private record Wandering(
      Portraits portraits, List<Calibration> calibrations, Disturbances found) {}

  private final Inversion inversion = new Inversion();
  private @Nullable Outlining outlining;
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
    return reconstruct(
        portraits, List.of(calibration), Optional.empty(), fields, settings, prior, progress);
  }

  /**
   * Solves for an image of each of several tracers, or of one in several states. The result's iron
   * is their sum.
   *
   * @param portraits as recorded, or already corrected by the first calibration
   */
  public Reconstruction unmix(
      Portraits portraits,
      List<Calibration> calibrations,
      ScannerFields fields,
      Settings settings,
      Progress progress) {
    for (Calibration each : calibrations) {
      if (!each.isQuantitative()) {
        throw new BadInputException(
            each.name()
                + " does not say how much iron its sample held, so its tracer cannot be added to another. Calibrate it with calibration_ug.");
      }
      calibrations
          .get(0)
          .scanner()
          .requireSameAs(calibrations.get(0).name(), each.scanner(), each.name());
    }
    return reconstruct(
        portraits, calibrations, Optional.empty(), fields, settings, Prior.NONE, progress);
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
        List.of(psfs.calibration()),
        Optional.of(psfs),
        ScannerFields.of(coil),
        psfs.adapt(settings, portraits),
        Prior.NONE,
        progress);
  }

  private Reconstruction reconstruct(
      Portraits given,
      List<Calibration> calibrations,
      Optional<Psfs> psfs,
      ScannerFields fields,
      Settings settings,
      Prior prior,
      Progress listener) {
    Progress progress = listener.forwards();
    progress.report("Building the model", 0);
    Portraits corrected = calibrations.get(0).correct(given.withoutRim());
    fields.requireFits(given);
    Tracer sharpest =
        calibrations.stream()
            .map(Calibration::tracer)
            .max(Comparator.comparingDouble(Tracer::detailBetaPerMt))
            .orElseThrow();
    Mesh mesh = Mesh.of(given.scanner(), sharpest, given.grid(), settings);
    if (!fields.equals(ScannerFields.IDEAL)) {
      given.scanner().requireResting(given.name(), "a map (coil, drive_field, selection_field)");
    }
    Portraits solved = mesh.turning().isEmpty() ? corrected : Sinogram.of(corrected);
    Function<Disturbances, Reconstruction> allowing =
        found ->
            inversion.reconstruct(
                model(solved.withDisturbances(found), mesh, calibrations, psfs, fields),
                settings,
                prior,
                progress);
    Reconstruction result =
        !settings.adapt()
            ? allowing.apply(solved.disturbances())
            : wandering != null
                    && wandering.portraits.equals(given)
                    && wandering.calibrations.equals(calibrations)
                ? allowing.apply(wandering.found)
                : revised(solved, allowing);
    Portraits residuals = result.residuals().get();
    wandering =
        settings.adapt() ? new Wandering(given, calibrations, residuals.disturbances()) : null;
    UnaryOperator<Reconstruction> asRecorded =
        own -> mesh.turning().isEmpty() ? own : split(own, corrected);
    outlining =
        (labels, asked, later) -> {
          // The engine may last have tried other disturbances than those that were kept.
          Reconstruction rough = allowing.apply(residuals.disturbances());
          return asRecorded.apply(
              rough.stopReason() == StopReason.NO_SIGNAL
                  ? rough
                  : inversion.outlined(labels, asked, later.forwards()));
        };
    return asRecorded.apply(result);
  }

  /** With a residual for each angle of a turning line. */
  private static Reconstruction split(Reconstruction result, Portraits corrected) {
    Portraits residuals = result.residuals().get();
    return result.withResiduals(
        Lazy.of(
            () -> Sinogram.split(residuals, corrected.withDisturbances(residuals.disturbances()))));
  }

  /**
   * Solves the last scan again, with the outlines of organs as a guide. That scan's solver must
   * have been the default one.
   *
   * @param labels on the grid of its image: each voxel's organ from 1, and 0 outside all
   * @param settings for the weights and the stop; the mesh stays
   */
  public Reconstruction outlined(Volume labels, Settings settings, Progress progress) {
    return Objects.requireNonNull(outlining, "No scan has been solved")
        .solve(labels, settings, progress);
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

  private ForwardModel model(
      Portraits portraits,
      Mesh mesh,
      List<Calibration> given,
      Optional<Psfs> psfs,
      ScannerFields fields) {
    List<Calibration> calibrations =
        Stream.concat(
                given.stream().limit(1),
                given.stream().skip(1).map(other -> other.seenIn(portraits)))
            .toList();
    Geometry geometry =
        new Geometry(
            mesh,
            portraits.scanner(),
            Axis.ALL.stream()
                .map(axis -> Arrays.stream(portraits.grid().along(axis)).boxed().toList())
                .toList(),
            portraits.disturbances().wanderAxis(),
            portraits.channels().stream().map(Portrait::channel).toList(),
            calibrations.stream().map(Calibration::tracer).toList(),
            calibrations.stream().map(Calibration::gains).toList(),
            psfs,
            fields);
    if (built == null || !built.geometry.equals(geometry)) {
      built = null;
      inversion.forget();
      built =
          new Built(geometry, new PortraitOperator(mesh, portraits, calibrations, psfs, fields));
    }
    PortraitModel first =
        new PortraitModel(mesh, calibrations.get(0), portraits, built.operator, fields);
    return calibrations.size() == 1 ? first : new MixtureModel(first, calibrations);
  }
}
