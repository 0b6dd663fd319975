package org.mh3d.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.physics.simulation.Phantom;

class TissueStudyTest {
  private static final Grid GRID = Grid.of(axis -> GridAxis.centred(0, 1, 41));
  private static final Phantom TRUTH = Phantom.point(0, 0, 0, 50);

  /** Between two equal Gaussians. */
  private static double errorPercent(double apartMm, double deviationMm) {
    return 100 * Math.sqrt(2 - 2 * Math.exp(-Math.pow(apartMm / deviationMm, 2) / 4));
  }

  @Test
  void theErrorsAreThoseOfTheTotalAndOfBothBlurs() {
    Outcome outcome = new Outcome();
    TissueStudy.note("moved", Phantom.point(2, 0, 0, 50).render(GRID), TRUTH, outcome);
    TissueStudy.note("faint", TRUTH.holding(40).render(GRID), TRUTH, outcome);
    assertThat(outcome.get("moved", "picture_error_percent"))
        .isCloseTo(errorPercent(2, 3.5), within(0.1));
    assertThat(outcome.get("moved", "fine_error_percent"))
        .isCloseTo(errorPercent(2, 3.5 / 3), within(0.1));
    assertThat(outcome.get("faint", "total_error_percent")).isCloseTo(-20, within(1e-3));
    assertThat(outcome.get("faint", "picture_error_percent")).isCloseTo(20, within(1e-3));
  }
}
