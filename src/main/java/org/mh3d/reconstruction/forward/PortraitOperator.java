package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.calibration.Calibration;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.LocalState;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.band.BandConvolution;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.band.Synthesis;
import org.mh3d.reconstruction.turning.LineProjection;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Gram;

/**
 * A = P·H·B: from iron on the mesh to portraits. Its outputs are the channels' in-phase parts, and
 * then their quadrature parts if it is given weights for those. A line that turns projects the iron
 * before H, and its portraits are a {@link org.mh3d.portrait.Sinogram}.
 */
public final class PortraitOperator {
  private final Grid mesh;
  private final Grid convolved;
  private final Optional<Scanner> turning;
  private final PortraitGrid raster;
  private final Scanner scanner;
  private final int channels;
  private final FrequencyBand band;
  private final CoilInputs coil;
  private final PsfKernels kernels;
  private final ZonedPsfs nominal;
  private final List<PsfProfiles> tracers = new ArrayList<>();
  private final Optional<List<BandConvolution.Term>> sampled;
  private final Map<Integer, LinearOperator> analyses = new HashMap<>();

  /** Takes the PSFs given, or else the calibration's exact ones. */
  public PortraitOperator(
      Mesh mesh,
      Portraits portraits,
      Calibration calibration,
      Optional<Psfs> psfs,
      ScannerFields fields) {
    this(mesh, portraits, List.of(calibration), psfs, fields);
  }

  /** With the PSFs of further tracers too, whose gains are for the same portraits. */
  public PortraitOperator(
      Mesh mesh,
      Portraits portraits,
      List<Calibration> calibrations,
      Optional<Psfs> psfs,
      ScannerFields fields) {
    this.mesh = mesh.grid();
    convolved = mesh.convolved();
    turning = mesh.turning();
    raster = portraits.grid();
    scanner = portraits.scanner();
    List<Channel> names = portraits.channels().stream().map(Portrait::channel).toList();
    channels = names.size();
    band =
        mesh.bandTo(
            Axis.ALL.stream().map(portraits.grid()::along).toArray(double[][]::new),
            portraits.disturbances().wanderAxis());
    Memory.require(
        Float.BYTES
            * (fields.coil().isPresent() || psfs.isPresent() ? 24.0 : 10.0)
            * band.shape().voxels()
            * channels,
        "A model of " + band.shape() + " frequencies in " + channels + " channels",
        "Lower padding, ask for fewer harmonics");
    coil = new CoilInputs(scanner, fields, mesh.grid());
    double beta =
        calibrations.stream()
            .mapToDouble(each -> each.tracer().sharpestBetaPerMt())
            .max()
            .orElseThrow();
    kernels = new PsfKernels(calibrations.get(0), beta, scanner, names, coil, band);
    nominal = everywhere(profiles(LocalState.nominal(scanner)));
    tracers.add(nominal.profiles().get(0));
    for (Calibration other : calibrations.subList(1, calibrations.size())) {
      tracers.add(
          new PsfKernels(other, beta, other.driven(scanner), names, coil, band)
              .profiles(LocalState.nominal(scanner)));
    }
    sampled = psfs.map(images -> PsfSpectra.sampled(images, names, coil, band));
  }

  FrequencyBand band() {
    return band;
  }

  /** Whether its PSFs were given as images, which know no state and no quadrature part. */
  public boolean isSampled() {
    return sampled.isPresent();
  }

  /** The calibration's PSFs. */
  public ZonedPsfs nominal() {
    return nominal;
  }

  /** Those of each calibration. */
  public List<PsfProfiles> tracers() {
    return List.copyOf(tracers);
  }

  public PsfProfiles profiles(LocalState state) {
    return kernels.profiles(state);
  }

  public ZonedPsfs everywhere(PsfProfiles profiles) {
    return new ZonedPsfs(Zones.whole(mesh), List.of(profiles));
  }

  /** Whether some PSFs give any quadrature part. */
  public boolean hasQuadrature(ZonedPsfs psfs) {
    return IntStream.range(0, kernels.slots().size())
        .filter(s -> kernels.slots().get(s).output() >= channels)
        .anyMatch(s -> psfs.profiles().stream().anyMatch(zone -> zone.slots()[s].length > 0));
  }

  /** The same without the parts that a tilt adds, and ten times less exact. */
  public ZonedPsfs untilted(ZonedPsfs psfs) {
    return new ZonedPsfs(
        psfs.zones(),
        psfs.times(s -> kernels.slots().get(s).tilt().isPresent() ? 0 : 1).profiles(),
        10 * psfs.negligible(),
        psfs.axis());
  }

  /** To the channels' in-phase portraits in volts, stacked. */
  public LinearOperator operator(ZonedPsfs psfs) {
    double[] ones = new double[channels];
    Arrays.fill(ones, 1);
    return operator(psfs, ones, band.synthesis());
  }

  /** To so many outputs as there are weights, each times its own. */
  LinearOperator operator(ZonedPsfs psfs, double[] weights, Synthesis synthesis) {
    List<BandConvolution.Term> terms = new ArrayList<>();
    List<ZonedPsfs.Basis> bases = weighted(psfs, weights).bases(kernels.slots());
    if (sampled.isPresent()) {
      for (BandConvolution.Term term : sampled.get()) {
        terms.add(
            new BandConvolution.Term(
                term.input(), term.output(), term.spectrum().times(weights[term.output()])));
      }
    } else {
      for (int b = 0; b < bases.size(); b++) {
        terms.addAll(terms(bases.get(b).profiles(), b * coil.count()));
      }
    }
    int inputs = bases.size() * coil.count();
    LinearOperator analysis =
        analyses.computeIfAbsent(
            inputs, count -> band.analysis(count, turning.map(Scanner::acrossAxis)));
    if (turning.isPresent()) {
      analysis =
          analysis.after(
              new LineProjection(
                  mesh,
                  convolved,
                  turning.get(),
                  band.along(turning.get().acrossAxis()),
                  psfs.axis(),
                  inputs));
    }
    if (psfs.zones().count() > 1 || !coil.maps().isEmpty()) {
      List<double[]> byZone = bases.stream().map(ZonedPsfs.Basis::weights).toList();
      analysis = analysis.after(new WeightedInputs(mesh.shape(), psfs.zones(), byZone, coil));
    }
    return synthesis.of(terms, inputs, weights.length).after(analysis);
  }

  private List<BandConvolution.Term> terms(PsfProfiles profiles, int firstInput) {
    int[] filled =
        IntStream.range(0, kernels.slots().size())
            .filter(s -> profiles.slots()[s].length > 0)
            .toArray();
    BandConvolution.Term[] terms = new BandConvolution.Term[filled.length];
    Parallel.forEach(
        terms.length,
        t -> {
          PsfKernels.Slot slot = kernels.slots().get(filled[t]);
          terms[t] =
              new BandConvolution.Term(
                  firstInput + slot.input().index(),
                  slot.output(),
                  band.spectrum(kernels.kernel(slot, profiles.slots()[filled[t]])));
        });
    return List.of(terms);
  }

  /** AᵀA for the same outputs. */
  Gram gram(ZonedPsfs psfs, double[] weights) {
    return turning.isPresent()
        ? new TurningGram(mesh, turning.get(), raster, band, kernels, weighted(psfs, weights))
        : new KernelGram(mesh, band, kernels, coil, weighted(psfs, weights));
  }

  /** The signals of some spots that lie around one voxel, in the same outputs. */
  SpotSignals signals(List<SpotSignals.Spot> spots, int voxel, double[] weights) {
    IntToDoubleFunction weight = slotWeights(weights);
    return new SpotSignals(
        SlotFamily.of(kernels, band, s -> weight.applyAsDouble(s) != 0),
        spots,
        s -> weight.applyAsDouble(s) * coil.at(kernels.slots().get(s).input(), voxel));
  }

  private ZonedPsfs weighted(ZonedPsfs psfs, double[] weights) {
    return psfs.times(slotWeights(weights));
  }

  private IntToDoubleFunction slotWeights(double[] weights) {
    return s -> {
      int output = kernels.slots().get(s).output();
      return output < weights.length ? weights[output] : 0;
    };
  }
}
