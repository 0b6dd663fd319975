package org.mh3d.reconstruction.band;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.mh3d.base.GridAxis;
import org.mh3d.base.math.Matrices;

class BandAxisTest {
  private static final BandAxis AXIS =
      new BandAxis(GridAxis.centred(3, 1, 41), new double[] {-17, 23}, 2, 0, 2.5);

  @Test
  void aSpreadIsTheMeanOfItsPoints() {
    double[] mean = new double[AXIS.size()];
    for (double[] waves : AXIS.waves(GridAxis.centred(7, 0.01, 400).positions())) {
      Matrices.add(mean, 1 / 400.0, waves, mean.length);
    }

    assertThat(AXIS.waves(new Spread(7, 2, 0))).containsExactly(mean, within(1e-4));
  }

  @Test
  void itsDerivativesAreThoseByItsCentre() {
    for (int order = 0; order < 2; order++) {
      double[] slope = new double[AXIS.size()];
      Matrices.add(slope, 500, AXIS.waves(new Spread(7.001, 2, order)), slope.length);
      Matrices.add(slope, -500, AXIS.waves(new Spread(6.999, 2, order)), slope.length);

      assertThat(AXIS.waves(new Spread(7, 2, order + 1))).containsExactly(slope, within(1e-5));
    }
  }
}
