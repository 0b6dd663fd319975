package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.mh3d.base.Lazy;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.forward.ExcessResidual;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.solve.Problem;

/**
 * What one image says of its sites' states.
 *
 * @param values the present ones, by site and parameter
 * @param left the residual Aρ − d, less what iron at the sites could give
 * @param turned what of that, turned by a right angle, would pass for a point
 */
record Verdict(
    Sites sites,
    List<Parameter> parameters,
    double[][] values,
    Planes left,
    Supplier<Matches> turned,
    Linearisation local,
    Estimate estimate) {
  /** No ghost's signal was seen to pass this share of the error that raised it. */
  private static final double LARGEST_GHOST = 1.5;

  /** Up to so many sites whose states are fitted are probed, which knows their true shapes. */
  private static final int FEW = 8;

  /**
   * Looks at an image, whose residual is Aρ − d.
   *
   * @param noise that which every site sees
   * @param known the responses of like sites in like states
   */
  static Verdict at(
      States states,
      Sites sites,
      Planes image,
      Planes residual,
      double noise,
      Optional<Responses> known) {
    WhitenedPortraits portraits = states.portraits;
    Mesh mesh = states.mesh();
    double[][] values = states.at(sites);
    Problem problem = states.untilted();
    boolean few = states.fitted && sites.count() <= FEW;
    boolean probed = known.isEmpty() && (few || mesh.turning().isPresent());
    List<List<Integer>> groups =
        few ? List.of(IntStream.range(0, sites.count()).boxed().toList()) : sites.groups(mesh);
    SiteOperator model = SiteOperator.of(problem.model(), sites, image);
    FreeIron free =
        new FreeIron(
            problem,
            sites,
            probed ? 4 * groups.stream().mapToInt(List::size).max().orElseThrow() : 1,
            states.pulse);
    Responses responses =
        probed
            ? new Probing(
                    portraits,
                    model,
                    states.slopes(sites, values).atSites(portraits, sites, image),
                    free,
                    sites,
                    groups)
                .responses()
            : known.orElseGet(
                () ->
                    new Spots(
                            portraits,
                            states.slopes(sites, values),
                            sites.all(),
                            image.shape(),
                            states.fitted)
                        .responses());
    double[] shrunk = model.overlaps(residual);
    double[] irons = new double[sites.count()];
    Arrays.setAll(
        irons, s -> sites.all().get(s).iron() + Math.max(0, -shrunk[s] / responses.squares()[s]));
    Planes left = free.remainder(residual, 0, sites.count() * noise * noise);
    ExcessResidual around = portraits.excess(left);
    double[] excesses = new double[irons.length];
    Arrays.setAll(
        excesses, s -> around.within(sites.all().get(s).centreMm(), sites.signalReachMm(s, mesh)));
    Linearisation local =
        new Linearisation(
            responses,
            irons,
            responses.products().apply(left),
            excesses,
            Elementwise.dotAll(left.data(), left.data()),
            left.shape().voxels());
    return new Verdict(
        sites,
        states.parameters,
        values,
        left,
        Lazy.of(() -> Matches.turned(states, left)),
        local,
        states.estimate(local, values, noise));
  }

  /** The sites that are too bright to be ghosts of those whose state is far more wrong. */
  int[] trusted(Mesh mesh) {
    double[] changes = IntStream.range(0, sites.count()).mapToDouble(estimate::change).toArray();
    return IntStream.range(0, changes.length)
        .filter(
            s ->
                s == 0
                    || IntStream.range(0, changes.length)
                        .filter(other -> changes[other] > 2 * changes[s])
                        .allMatch(
                            other ->
                                local.signals[s]
                                    > LARGEST_GHOST
                                        * changes[other]
                                        * sites.nearness(s, other, mesh)))
        .toArray();
  }
}
