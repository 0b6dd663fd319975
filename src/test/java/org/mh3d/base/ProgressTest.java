package org.mh3d.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.PointFit;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Settings;

class ProgressTest {
  @Test
  void noStageOfACorrectedScanRunsBackwards() {
    Map<String, Double> reached = new HashMap<>();
    Progress checked =
        (stage, fraction) -> {
          assertThat(fraction).as(stage).isGreaterThanOrEqualTo(reached.getOrDefault(stage, 0.0));
          reached.put(stage, fraction);
        };
    Calibration calibration =
        PointFit.calibrate(
            Lab.portraits(Lab.SCANNER, Phantom.point(0.4, -0.3, 0.2, 1000).relaxing(2)),
            OptionalDouble.of(1000),
            Optional.empty(),
            checked);
    new Mh3d()
        .reconstruct(
            Lab.portraits(Lab.SCANNER, Phantom.point(9, 5, -4, 200).relaxing(5)),
            calibration,
            Optional.empty(),
            Settings.DEFAULT,
            checked);
    assertThat(reached).containsKeys("Fitting the calibration", "Deconvolving");
  }
}
