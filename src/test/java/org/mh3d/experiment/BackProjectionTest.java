package org.mh3d.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.measure.Region;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Turn;

@Tag("slow")
class BackProjectionTest {
  /** A Gaussian of 100 µg at (3, −2) mm with σ = 2 mm, whose projections are Gaussians too. */
  @ParameterizedTest
  @ValueSource(ints = {180, 360})
  void aGaussianComesBackInItsPlaceWithItsHeight(int range) {
    double step = 0.2;
    Grid flat =
        new Grid(GridAxis.centred(0, step, 141), new GridAxis(0, 1, 1), new GridAxis(0, 1, 1));
    List<BackProjection.View> views = new ArrayList<>();
    for (int degrees = 0; degrees < range; degrees += 4) {
      double angle = Math.toRadians(degrees);
      Volume view = Volume.zeros(flat);
      for (int i = 0; i < 141; i++) {
        double off = flat.x().at(i) - 3 * Math.cos(angle) + 2 * Math.sin(angle);
        view.values()
            .set(i, 0, 0, (float) (100 * step * Math.exp(-off * off / 8) / Math.sqrt(8 * Math.PI)));
      }
      views.add(new BackProjection.View(new Turn(Axis.Z, degrees), view));
    }
    Volume image = BackProjection.of(views);
    double peak = 100 * step * step / (8 * Math.PI);
    for (int i = 0; i < 141 * 141; i++) {
      double off = image.grid().at(i % 141, i / 141, 0).minus(new Vec3(3, -2, 0)).length();
      assertThat((double) image.values().data()[0][i])
          .isCloseTo(peak * Math.exp(-off * off / 8), within(0.01 * peak));
    }
  }

  @Test
  void aScannedDotComesBackWithItsIron() {
    Simulation setup =
        Turning.SCANNER
            .noise(0.5e-6, 1)
            .angles(Axis.Z, IntStream.range(0, 12).mapToDouble(i -> 15 * i).toArray());
    Volume image =
        BackProjection.of(
            BackProjection.views(
                Lab.portraits(setup, Turning.DOT),
                Lab.calibrate(setup.angles(Axis.Z, 0)),
                Settings.DEFAULT,
                Progress.NONE));
    float[] values = image.values().flat();
    Region dot = Region.around("", image.grid(), new Vec3(3, -2, 1), new Vec3(2, 2, 2));
    assertThat(Arrays.stream(dot.voxels()).mapToDouble(voxel -> values[voxel]).sum())
        .isCloseTo(100, within(5.0));
  }
}
