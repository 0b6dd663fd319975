package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mh3d.base.Planes;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Repeated;
import org.mh3d.operator.SideBySide;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.band.Synthesis;
import org.mh3d.solve.Gram;
import org.mh3d.solve.Problem;

/**
 * Portraits as least squares sees them: each channel over its noise, without missing pixels and
 * unknown offsets, and in as few numbers as give the same fit.
 */
public final class WhitenedPortraits {

  private final Mesh mesh;
  private final PortraitOperator operator;
  private final Portraits portraits;
  private final double[] weights;
  private final Synthesis synthesis;
  private final Optional<LinearOperator> mask;
  private final Planes data;

  /** Takes the in-phase parts, or else the quadrature parts in their place. */
  WhitenedPortraits(
      Mesh mesh,
      PortraitOperator operator,
      Portraits portraits,
      double[] noise,
      boolean quadrature) {
    this.mesh = mesh;
    this.operator = operator;
    this.portraits = portraits;
    weights = Arrays.stream(noise).map(volts -> volts > 0 ? 1 / volts : 0).toArray();
    List<Planes> outputs = new ArrayList<>();
    for (int c = 0; c < weights.length; c++) {
      Portrait portrait = portraits.channels().get(c);
      Planes other = portrait.quadrature();
      // Zero times NaN is NaN, so a pixel that one part lacks is missing in both.
      outputs.add(
          other == null
              ? portrait.inPhase().times(weights[c])
              : portrait
                  .inPhase()
                  .combined(quadrature ? 0 : weights[c], quadrature ? weights[c] : 0, other));
    }
    Planes pixels = Planes.stack(outputs);
    if (portraits.removedOffset() != PortraitSettings.Offset.NONE || Double.isNaN(pixels.sum())) {
      mask = Optional.of(new OffsetBlind(portraits, pixels));
      synthesis = operator.band().synthesis();
      data = mask.get().forward(pixels);
    } else {
      mask = Optional.empty();
      synthesis = operator.band().compressedSynthesis();
      data = operator.band().compression(weights.length).forward(pixels);
    }
  }

  private WhitenedPortraits(WhitenedPortraits first, WhitenedPortraits second) {
    mesh = first.mesh;
    operator = first.operator;
    portraits = first.portraits;
    weights =
        DoubleStream.concat(Arrays.stream(first.weights), Arrays.stream(second.weights)).toArray();
    synthesis = first.synthesis;
    mask = first.mask.map(half -> new Repeated(half, 2));
    data = Planes.stack(List.of(first.data, second.data));
  }

  /** These in-phase parts, and then the quadrature parts if every channel has one. */
  public WhitenedPortraits withQuadrature() {
    return portraits.channels().stream().anyMatch(portrait -> portrait.quadrature() == null)
        ? this
        : new WhitenedPortraits(
            this,
            new WhitenedPortraits(
                mesh,
                operator,
                portraits,
                Arrays.stream(weights).map(weight -> weight > 0 ? 1 / weight : 0).toArray(),
                true));
  }

  public boolean hasQuadrature() {
    return weights.length > portraits.channels().size();
  }

  /** The outputs, stacked. */
  public Planes data() {
    return data;
  }

  /** From iron on the mesh to the {@link #data}. */
  public LinearOperator operator(ZonedPsfs psfs) {
    LinearOperator model = operator.operator(psfs, weights, synthesis);
    return mask.isPresent() ? mask.get().after(model) : model;
  }

  public Problem problem(ZonedPsfs psfs) {
    return new Problem(operator(psfs), data, gram(psfs), mesh.grid().stepsMm(), mesh.lengthsMm());
  }

  /** With an image for each of some PSFs, times its factor. */
  public Problem problem(List<PsfProfiles> layers, double[] factors) {
    List<PsfProfiles> scaled =
        IntStream.range(0, factors.length)
            .mapToObj(i -> layers.get(i).times(slot -> factors[i]))
            .toList();
    return new Problem(
        new SideBySide(scaled.stream().map(own -> operator(operator.everywhere(own))).toList()),
        data,
        gram(new ZonedPsfs(Zones.layers(mesh.grid(), factors.length), scaled)),
        mesh.grid().stepsMm(),
        mesh.lengthsMm(),
        factors.length);
  }

  public Gram gram(ZonedPsfs psfs) {
    return operator.gram(psfs, weights);
  }

  /** The signals of some spots that lie around one voxel. */
  public SpotSignals signals(List<SpotSignals.Spot> spots, int voxel) {
    return operator.signals(spots, voxel, weights);
  }

  /** For each set of spots, each one's product with a signal of the {@link #data}. */
  public double[][] products(List<SpotSignals> spots, Planes signal) {
    return SpotSignals.products(
        spots,
        mask.isEmpty() ? signal : operator.band().compression(weights.length).forward(signal),
        weights.length);
  }

  /** What a residual of the {@link #data} holds beyond noise, pixel by pixel. */
  public ExcessResidual excess(Planes residual) {
    Planes pixels =
        mask.isPresent()
            ? residual.copy()
            : operator.band().compression(weights.length).adjoint(residual);
    return new ExcessResidual(
        portraits.grid(),
        mesh.turning(),
        pixels,
        (double) residual.shape().voxels() / pixels.shape().voxels());
  }
}
