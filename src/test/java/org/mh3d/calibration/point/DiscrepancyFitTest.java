package org.mh3d.calibration.point;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Lattice;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.portrait.Portraits;

/** The model's cores follow the field at once, and the simulated ones lag. */
class DiscrepancyFitTest {
  private static final Tracer MODEL = new Tracer(List.of(Tracer.Core.fixed(22, 1, 100)), 0);

  private static Portraits scan(Tracer tracer, Vec3 at) {
    return Lab.portraits(
            Lab.SCANNER.slabs(11, 4).tracer(tracer), Phantom.point(at.x(), at.y(), at.z(), 1000))
        .withoutRim();
  }

  private static PointModel model(Portraits portraits) {
    return new PointModel(portraits, Lattice.all(portraits.grid().shape()), ScannerFields.IDEAL);
  }

  private static Optional<DiscrepancyFit.Found> fitted(Tracer truth) {
    Vec3 at = new Vec3(0.4, -0.3, 0.7);
    Portraits sample = scan(truth, at);
    TracerSearch search =
        new TracerSearch(
            sample, Spot.of(sample, Optional.empty()), ScannerFields.IDEAL, Progress.NONE);
    return DiscrepancyFit.of(sample, model(sample), search, new Source(MODEL, at));
  }

  @Test
  void itHoldsBetweenTheSamplesSlabs() {
    Tracer truth = Tracer.ideal(22).withRelaxation(4);
    Tracer corrected = fitted(truth).orElseThrow().source().tracer();
    Vec3 elsewhere = new Vec3(3, 2, -2.2);
    PointModel other = model(scan(truth, elsewhere));
    assertThat(PointModel.misfit(other.match(new Source(MODEL, elsewhere), null)))
        .isGreaterThan(0.06);
    assertThat(PointModel.misfit(other.match(new Source(corrected, elsewhere), null)))
        .isLessThan(0.02);
    Calibration saved = Calibration.ideal(Lab.SCANNER.scanner(), corrected, List.of(2, 3));
    assertThat(CalibrationJson.parse(CalibrationJson.line(saved), "saved").tracer())
        .isEqualTo(corrected);
  }

  @Test
  void aModelThatFitsGetsNone() {
    assertThat(fitted(Tracer.ideal(22))).isEmpty();
  }
}
