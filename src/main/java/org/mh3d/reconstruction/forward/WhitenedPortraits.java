package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Planes;
import org.mh3d.operator.LinearOperator;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.band.Synthesis;
import org.mh3d.solve.Problem;

/**
 * Portraits as least squares sees them: each channel over its noise, without missing pixels and
 * unknown offsets, and in as few numbers as give the same fit.
 */
public final class WhitenedPortraits {
  private final Mesh mesh;
  private final PortraitOperator operator;
  private final double[] weights;
  private final Synthesis synthesis;
  private final Optional<LinearOperator> mask;
  private final Planes data;

  /** Takes the in-phase parts, and then the quadrature parts if there are two {@code parts}. */
  WhitenedPortraits(
      Mesh mesh, PortraitOperator operator, Portraits portraits, double[] noise, int parts) {
    this.mesh = mesh;
    this.operator = operator;
    int count = noise.length;
    weights = new double[parts * count];
    Arrays.setAll(weights, output -> noise[output % count] > 0 ? 1 / noise[output % count] : 0);
    List<Planes> outputs = new ArrayList<>();
    for (int output = 0; output < weights.length; output++) {
      Portrait portrait = portraits.channels().get(output % count);
      Planes quadrature = portrait.quadrature();
      // Zero times NaN is NaN, so a pixel that one part lacks is missing in both.
      outputs.add(
          parts == 1 || quadrature == null
              ? portrait.inPhase().times(weights[output])
              : portrait
                  .inPhase()
                  .combined(
                      output < count ? weights[output] : 0,
                      output < count ? 0 : weights[output],
                      quadrature));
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

  /** The outputs, stacked. */
  public Planes data() {
    return data;
  }

  /** From iron on the mesh to the {@link #data}. */
  public LinearOperator operator(ZonedPsfs psfs) {
    LinearOperator model = operator.operator(psfs, weights, synthesis);
    return mask.isPresent() ? mask.get().after(model) : model;
  }

  /** The least-squares problem for data of this shape. */
  public Problem problem(ZonedPsfs psfs, Planes values) {
    return new Problem(
        operator(psfs),
        values,
        operator.gram(psfs, weights),
        mesh.grid().stepsMm(),
        mesh.lengthsMm());
  }
}
