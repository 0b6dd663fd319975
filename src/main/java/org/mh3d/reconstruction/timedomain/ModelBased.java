package org.mh3d.reconstruction.timedomain;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.calibration.Calibration;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.CoilMap;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.ChannelNoise;
import org.mh3d.reconstruction.Inversion;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Misfits;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Channel;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * Fits s = V·E·H·B·ρ to the recording itself, with no gridding and no harmonic PSF, through the
 * same solvers and penalties as {@link Mh3d}. Both sides are filtered to the calibrated harmonics.
 *
 * <p>An instance keeps its model, and its last result as the start for another λ. One thread may
 * use it at a time.
 */
public final class ModelBased {
  /** The step of the moment's images, in the tracer's length scales. */
  private static final double STEP = 0.4;

  /** Harmonics that alias onto the highest one in use are weaker than it by e to this power. */
  private static final double ALIAS_DECAY = 6;

  private static final int MOST_STEPS = 1024;

  /** What the solver's levels and this operator hold at once, with room to spare. */
  private static final double IMAGE_COPIES = 16;

  private static final double SIGNAL_COPIES = 16;
  private static final double MESH_COPIES = 14;

  private final FilteredScan bands;
  private final Portraits recorded;
  private final Calibration calibration;
  private final Optional<CoilMap> coil;
  private @Nullable Posed posed;

  private record Posed(Mesh mesh, LinearOperator model, Inversion inversion) {}

  /**
   * Prepares the fit.
   *
   * @param recorded the same bands, gridded. They give the mesh and the weights that MH3D would
   *     choose, and samples near a NaN pixel are left out
   */
  public ModelBased(
      FilteredScan bands, Portraits recorded, Calibration calibration, Optional<CoilMap> coil) {
    this.bands = bands;
    this.recorded = recorded;
    this.calibration = calibration;
    this.coil = coil;
  }

  /** The misfits and residuals are those of the in-phase portraits, as for {@link Mh3d}. */
  public Reconstruction reconstruct(Settings settings, Progress progress) {
    if (posed == null || !posed.inversion.serves(settings)) {
      posed = null;
      posed = pose(settings, progress);
    }
    Posed problem = posed;
    Inversion.Outcome outcome = problem.inversion.solve(settings.lambda(), progress);
    Planes left =
        new Planes(problem.model.range(), bands.parts())
            .plus(-1, problem.model.forward(outcome.solution().image()));
    Portraits residuals =
        calibration.correct(withGaps(bands.withParts(left.data()).gridded(progress)).withoutRim());
    Misfits misfits = Misfits.of(calibration.correct(recorded.withoutRim()), residuals);
    Set<String> warnings = new LinkedHashSet<>(recorded.warnings());
    warnings.addAll(calibration.warnings());
    warnings.addAll(outcome.warnings());
    misfits.warning(residuals.name()).ifPresent(warnings::add);
    if (recorded.removedOffset() != PortraitSettings.Offset.NONE) {
      warnings.add(
          "method=model takes the offset as estimated, which may hold some of the iron's own signal. method=mh3d fits it with the iron.");
    }
    if (calibration.tracer().relaxationUs() > 0) {
      warnings.add(
          "The tracer relaxes ("
              + Numbers.brief(calibration.tracer().relaxationUs())
              + " µs), and method=model knows only its mean lag at each harmonic. method=mh3d models it in full.");
    }
    return new Reconstruction(
        outcome.iron(),
        calibration.isQuantitative(),
        outcome.resolved(),
        problem.mesh.grid().shape(),
        outcome.solution().iterations(),
        outcome.solution().stopReason(),
        misfits.overall(),
        misfits.byChannel(),
        outcome.shareInPadding(),
        () -> residuals,
        List.copyOf(warnings));
  }

  private Posed pose(Settings settings, Progress progress) {
    recorded.scanner().requireSameAs(recorded.name(), calibration.scanner(), calibration.name());
    coil.ifPresent(map -> map.requireCovers(recorded));
    progress.report("Building the model", 0);
    Mesh mesh = Mesh.of(recorded.scanner(), calibration.tracer(), recorded.grid(), settings);
    LinearOperator model = operator(mesh);
    LinearOperator whitening = new Diagonal(List.of(weights(model.range())));
    return new Posed(
        mesh,
        model,
        new Inversion(
            whitening.after(model),
            whitening.forward(new Planes(model.range(), bands.parts())),
            1,
            mesh,
            settings));
  }

  /** From iron on the mesh to {@link FilteredScan#parts()}. */
  LinearOperator operator(Mesh mesh) {
    Scanner scanner = bands.scanner();
    Grid grid =
        RegionPath.enclosing(
            bands, Vec3.of(axis -> scanner.encodes(axis) ? STEP * mesh.lengthsMm().get(axis) : 1));
    double images =
        (double) grid.shape().voxels() * scanner.passes().size() * scanner.receiverCount();
    Memory.require(
        Float.BYTES
            * ((IMAGE_COPIES + Math.min(Readout.MOST_WORKERS, Parallel.threads())) * images
                + SIGNAL_COPIES * bands.size() * bands.parts().length
                + MESH_COPIES * mesh.grid().shape().voxels()),
        "A time-domain model on " + grid.shape() + " points",
        "Use method=mh3d");
    Map<Channel, Complex> gains = ChainGains.of(recorded, calibration, mesh);
    return new Readout(
            bands, grid, stepsPerPeriod(), channel -> Objects.requireNonNull(gains.get(channel)))
        .after(Moments.of(mesh, grid, scanner, calibration.tracer(), coil));
  }

  /** Harmonic k falls as exp(−k·asinh(π/βB)), set by the Langevin function's first pole. */
  private int stepsPerPeriod() {
    double amplitude =
        bands.scanner().passes().stream().mapToDouble(Pass::amplitudeMt).max().orElseThrow();
    double decay =
        org.apache.commons.math3.util.FastMath.asinh(
            Math.PI / (calibration.tracer().sharpestBetaPerMt() * amplitude));
    return (int)
        Math.min(MOST_STEPS, 2 * Collections.max(bands.harmonics()) + 2 + ALIAS_DECAY / decay);
  }

  /** One over each sample's noise; zero where it is missing. */
  private Planes weights(Shape shape) {
    double[] noise = ChannelNoise.of(calibration.correct(recorded.withoutRim()));
    Planes weights = Planes.zeros(shape);
    for (int c = 0; c < noise.length; c++) {
      Portrait portrait = recorded.channels().get(c);
      Channel channel = portrait.channel();
      double volts =
          noise[c]
              * calibration.excess(recorded, channel).abs()
              / Math.sqrt(bands.pixelsPerSample());
      float[] real = weights.data()[bands.partOf(channel)];
      for (DriveRun stretch : bands.stretches()) {
        for (int i = stretch.firstPeriod();
            stretch.pass() == channel.pass() && i < stretch.endPeriod();
            i++) {
          real[i] =
              volts > 0 && !Float.isNaN(bands.nearestPixel(portrait.inPhase(), i))
                  ? (float) (1 / volts)
                  : 0;
        }
      }
      weights.data()[bands.partOf(channel) + 1] = real;
    }
    return weights;
  }

  /** Zero times NaN is NaN, so the recording's missing pixels carry over. */
  private Portraits withGaps(Portraits whole) {
    return whole.withChannels(
        IntStream.range(0, whole.channels().size())
            .mapToObj(
                c ->
                    whole
                        .channels()
                        .get(c)
                        .map(part -> part.plus(0, recorded.channels().get(c).inPhase())))
            .toList());
  }
}
