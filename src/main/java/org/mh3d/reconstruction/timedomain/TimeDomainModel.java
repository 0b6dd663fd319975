package org.mh3d.reconstruction.timedomain;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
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
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.ChannelNoise;
import org.mh3d.reconstruction.ForwardModel;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.PortraitOperator;
import org.mh3d.scan.Channel;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Problem;

/** s = V·E·H·B·ρ, with both sides filtered to the calibrated harmonics. */
final class TimeDomainModel implements ForwardModel {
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
  private final Portraits corrected;
  private final Calibration calibration;
  private final ScannerFields fields;
  private final Mesh mesh;
  private final LinearOperator operator;

  TimeDomainModel(
      FilteredScan bands,
      Portraits recorded,
      Calibration calibration,
      ScannerFields fields,
      Mesh mesh) {
    this.bands = bands;
    this.recorded = recorded;
    this.calibration = calibration;
    this.fields = fields;
    this.mesh = mesh;
    operator = operator(fields);
    corrected = calibration.correct(recorded.withoutRim());
  }

  @Override
  public Mesh mesh() {
    return mesh;
  }

  @Override
  public Calibration calibration() {
    return calibration;
  }

  @Override
  public ScannerFields fields() {
    return fields;
  }

  @Override
  public Portraits portraits() {
    return corrected;
  }

  @Override
  public Problem problem() {
    LinearOperator whitening = new Diagonal(List.of(weights(operator.range())));
    // The portraits hold the same signal, so their overlaps serve to steer the solver.
    PortraitOperator gridded =
        new PortraitOperator(mesh, corrected, calibration, Optional.empty(), fields);
    return new Problem(
        whitening.after(operator),
        whitening.forward(new Planes(operator.range(), bands.parts())),
        new PortraitModel(mesh, calibration, corrected, gridded, fields).problem().gram(),
        mesh.grid().stepsMm(),
        mesh.lengthsMm());
  }

  @Override
  public Portraits residuals(Planes iron, Progress progress) {
    Planes left = new Planes(operator.range(), bands.parts()).plus(-1, operator.forward(iron));
    return calibration.correct(
        withGaps(bands.withParts(left.data()).gridded(progress)).withoutRim());
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (recorded.removedOffset() != PortraitSettings.Offset.NONE) {
      warnings.add(
          "method=model takes the offset as estimated, which may hold some of the iron's own signal. method=mh3d fits it with the iron.");
    }
    if (calibration.tracer().lags()) {
      warnings.add(
          "The tracer relaxes"
              + (calibration.tracer().hasDynamics()
                  ? ""
                  : " (" + Numbers.brief(calibration.tracer().relaxationUs()) + " µs)")
              + ", and method=model knows only its mean lag at each harmonic. method=mh3d models it in full.");
    }
    return warnings;
  }

  /** From iron on the mesh to {@link FilteredScan#parts()}. */
  LinearOperator operator(ScannerFields fields) {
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
        .after(Moments.of(mesh, grid, scanner, calibration.tracer(), fields));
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
    double[] noise = ChannelNoise.of(corrected);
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
