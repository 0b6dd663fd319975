package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.forward.OffsetBlind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Solution;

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
      List<Channel> channels,
      Tracer tracer,
      List<Gain> gains,
      Optional<Psfs> psfs,
      Optional<CoilMap> coil) {}

  private record Built(Geometry geometry, PortraitModel model) {}

  private record Posed(PortraitModel model, Portraits portraits, Inversion inversion) {}

  private @Nullable Built built;
  private @Nullable Posed posed;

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
    return reconstruct(portraits, calibration, Optional.empty(), coil, settings, progress);
  }

  /** Deconvolves with sampled PSFs, on a mesh of their steps. */
  public Reconstruction reconstruct(
      Portraits portraits,
      Psfs psfs,
      Optional<CoilMap> coil,
      Settings settings,
      Progress progress) {
    portraits.scanner().requireSameAs(portraits.name(), psfs.calibration().scanner(), psfs.name());
    return reconstruct(
        portraits,
        psfs.calibration(),
        Optional.of(psfs),
        coil,
        psfs.adapt(settings, portraits),
        progress);
  }

  private Reconstruction reconstruct(
      Portraits given,
      Calibration calibration,
      Optional<Psfs> psfs,
      Optional<CoilMap> coil,
      Settings settings,
      Progress progress) {
    progress.report("Building the model", 0);
    Portraits portraits = calibration.correct(given.withoutRim());
    coil.ifPresent(map -> map.requireCovers(given));
    Mesh mesh = Mesh.of(given.scanner(), calibration.tracer(), given.grid(), settings);
    PortraitModel model = model(mesh, portraits, calibration, psfs, coil);
    Inversion.Outcome outcome =
        inversion(model, portraits, mesh, settings).solve(settings.lambda(), progress);
    Solution solution = outcome.solution();
    Portraits residuals =
        residuals(portraits, withOffsets(portraits, model.operator().forward(solution.image())));
    Misfits misfits = Misfits.of(portraits, residuals);
    Set<String> warnings = new LinkedHashSet<>(given.warnings());
    warnings.addAll(calibration.warnings());
    warnings.addAll(outcome.warnings());
    misfits.warning(given.name()).ifPresent(warnings::add);
    return new Reconstruction(
        outcome.iron(),
        calibration.isQuantitative(),
        outcome.resolved(),
        mesh.grid().shape(),
        solution.iterations(),
        solution.stopReason(),
        misfits.overall(),
        misfits.byChannel(),
        outcome.shareInPadding(),
        () -> residuals,
        List.copyOf(warnings));
  }

  /** A = P·H·B, from iron on the mesh to the stacked in-phase portraits in volts. */
  public static LinearOperator operator(
      Mesh mesh, Portraits portraits, Calibration calibration, Optional<CoilMap> coil) {
    return new PortraitModel(mesh, portraits, calibration, Optional.empty(), coil).operator();
  }

  private PortraitModel model(
      Mesh mesh,
      Portraits portraits,
      Calibration calibration,
      Optional<Psfs> psfs,
      Optional<CoilMap> coil) {
    Geometry geometry =
        new Geometry(
            mesh,
            portraits.scanner(),
            Axis.ALL.stream()
                .map(axis -> Arrays.stream(portraits.grid().along(axis)).boxed().toList())
                .toList(),
            portraits.channels().stream().map(Portrait::channel).toList(),
            calibration.tracer(),
            calibration.gains(),
            psfs,
            coil);
    if (built == null || !built.geometry.equals(geometry)) {
      built = null;
      posed = null;
      built = new Built(geometry, new PortraitModel(mesh, portraits, calibration, psfs, coil));
    }
    return built.model;
  }

  private Inversion inversion(
      PortraitModel model, Portraits portraits, Mesh mesh, Settings settings) {
    if (posed != null
        && posed.inversion.serves(settings)
        && haveSameData(posed.portraits, portraits)) {
      return posed.inversion;
    }
    posed = null;
    if (portraits.channels().stream()
        .anyMatch(portrait -> Float.isInfinite(portrait.inPhase().largestSize()))) {
      throw new BadInputException(
          portraits.name()
              + " holds infinite values; set them to NaN, which marks them as missing.");
    }
    double[] noise = ChannelNoise.of(portraits);
    PortraitModel.Weighted weighted =
        model.weighted(
            portraits, Arrays.stream(noise).map(volts -> volts > 0 ? 1 / volts : 0).toArray());
    Inversion inversion = new Inversion(weighted.model(), weighted.data(), 1, mesh, settings);
    posed = new Posed(model, portraits, inversion);
    return inversion;
  }

  private static boolean haveSameData(Portraits a, Portraits b) {
    return a.removedOffset() == b.removedOffset()
        && IntStream.range(0, a.channels().size())
            .allMatch(
                c ->
                    a.channels().get(c).noiseVolts() == b.channels().get(c).noiseVolts()
                        && Arrays.deepEquals(
                            a.channels().get(c).inPhase().data(),
                            b.channels().get(c).inPhase().data()));
  }

  /** The model with the offsets that fit best, where those are unknown. */
  private static Planes withOffsets(Portraits portraits, Planes modelled) {
    if (portraits.removedOffset() == PortraitSettings.Offset.NONE) {
      return modelled;
    }
    Planes data = Planes.stack(portraits.channels().stream().map(Portrait::inPhase).toList());
    return data.plus(-1, new OffsetBlind(portraits).forward(data.plus(-1, modelled)));
  }

  private static Portraits residuals(Portraits portraits, Planes modelled) {
    int count = portraits.channels().size();
    return portraits.withChannels(
        IntStream.range(0, count)
            .mapToObj(
                c -> {
                  Portrait portrait = portraits.channels().get(c);
                  return new Portrait(
                      portrait.channel(),
                      portrait.inPhase().plus(-1, modelled.part(c, count)),
                      null,
                      portrait.rotationRad(),
                      portrait.noiseVolts());
                })
            .toList());
  }
}
