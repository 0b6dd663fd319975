package org.mh3d.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mh3d.experiment.ExperimentTest.AMOUNT;
import static org.mh3d.experiment.ExperimentTest.DIFFERENCE;
import static org.mh3d.experiment.ExperimentTest.run;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The longest experiment has a class of its own, so that it runs beside the others. */
@Tag("slow")
@Tag("longest")
class ComparatorExperimentTest {
  @Test
  void mh3dAndTheComparatorAgreeThroughAnObliqueCoil() {
    Outcome shapes = run(Experiment.SHAPES);
    assertThat(shapes.get("model, paper", DIFFERENCE)).isLessThan(10);
    assertThat(shapes.get("mh3d, default", AMOUNT)).isLessThan(3);
    assertThat(shapes.get("model, default", AMOUNT)).isLessThan(3);
  }
}
