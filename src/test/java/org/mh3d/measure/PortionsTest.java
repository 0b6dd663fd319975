package org.mh3d.measure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Affine;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.Uncertainty.Share;
import org.mh3d.reconstruction.Uncertainty.Site;

class PortionsTest {
  private static final Grid GRID = Grid.of(axis -> GridAxis.centred(0, 2, 21));

  /** 300 µg of the first tracer, and a site with 50 µg of each in two voxels. */
  private static final Volume IMAGE =
      Phantom.point(-16, 0, 0, 300)
          .plus(Phantom.point(14, 0, 0, 50))
          .plus(Phantom.point(16, 0, 0, 50))
          .render(GRID);

  private static Site site(double x, double iron, double first, List<Double> covariances) {
    List<Share> shares = List.of(new Share(first, 0.01), new Share(1 - first, 0.01));
    return new Site(new Vec3(x, 0, 0), Vec3.ZERO, iron, 0, Double.NaN, 0.1, covariances, shares);
  }

  private static List<Share> sharesBeyond(double xMm) {
    Uncertainty known =
        new Uncertainty(
            0,
            0,
            new Vec3(2, 2, 2),
            5,
            Vec3.ZERO,
            new Vec3(21, 21, 21),
            Collections.nCopies(27, 0.1),
            List.of(site(-16, 300, 1, List.of(0.0)), site(15, 100, 0.5, List.of(0.0, 0.0))),
            List.of());
    int[] voxels =
        IntStream.range(0, (int) GRID.shape().voxels())
            .filter(voxel -> GRID.at(voxel).x() > xMm)
            .toArray();
    return new ErrorBudget(IMAGE, known, 1, Affine.IDENTITY)
        .ofRegion(new Region("part", voxels))
        .orElseThrow()
        .shares();
  }

  @Test
  void aRegionIsApportionedByItsSites() {
    Share second = sharesBeyond(-30).get(1);
    assertThat(second.value()).isCloseTo(50 / 400.0, within(1e-6));
    assertThat(second.error()).isCloseTo(0.01, within(1e-6));
  }

  @Test
  void halfOfAnEvenMixtureMayBeEitherTracer() {
    assertThat(sharesBeyond(15).get(0).error())
        .isCloseTo(Math.hypot(0.01, 1 / Math.sqrt(12)), within(1e-6));
  }

  private static Doubt doubt(List<Share> shares) {
    return new Doubt(100, 10, 1, 0, 1, OptionalDouble.empty(), shares);
  }

  @Test
  void theSharesErrorAndTheRegionsAddInSquares() {
    Portion first =
        doubt(List.of(new Share(0.4, 0.03), new Share(0.6, 0.03))).portions(2, 0).get(0);
    assertThat(first.iron()).isCloseTo(40, within(1e-9));
    assertThat(first.interval().low()).isCloseTo(40 - 1.96 * 5, within(1e-9));
    assertThat(first.interval().high()).isCloseTo(40 + 1.96 * 5, within(1e-9));
  }

  @Test
  void ironOfNoSiteMayAllBeAnyTracers() {
    Portion any = doubt(List.of()).portions(2, 0).get(1);
    assertThat(any.iron()).isNaN();
    assertThat(any.interval().low()).isZero();
    assertThat(any.interval().high()).isCloseTo(119.6, within(1e-9));
  }
}
