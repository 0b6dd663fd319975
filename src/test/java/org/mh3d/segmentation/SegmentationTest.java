package org.mh3d.segmentation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.measure.SourceFinder;
import org.mh3d.physics.simulation.Phantom;

class SegmentationTest {
  private static final Vec3 LENGTHS_MM = new Vec3(6, 6, 3);

  private static Grid grid(double fineness) {
    return Grid.of(
        axis -> GridAxis.centred(0, LENGTHS_MM.get(axis) / fineness, (int) (12 * fineness) + 1));
  }

  @Property(tries = 200, seed = "2")
  void everySourceOfASpeckledImageHoldsIron(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Volume image =
        Volume.zeros(
            Grid.of(
                axis -> GridAxis.centred(0, LENGTHS_MM.get(axis) / 3, axis == Axis.Y ? 1 : 40)));
    double filled = random.nextDouble();
    for (int voxel = 0; voxel < image.grid().shape().voxels(); voxel++) {
      image
          .values()
          .add(voxel, random.nextDouble() < filled ? Math.exp(3 * random.nextGaussian()) : 0);
    }
    assertThat(Segmentation.ofSparse(image, LENGTHS_MM)).allMatch(source -> source.length > 0);
  }

  @Property(tries = 10, seed = "1")
  void theFitAndTheMeasurementSeeTheSameSources(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Phantom points = Phantom.EMPTY;
    for (int i = 0; i < 8; i++) {
      points =
          points.plus(
              Phantom.point(
                  random.nextDouble(-30, 30),
                  random.nextDouble(-30, 30),
                  random.nextDouble(-15, 15),
                  random.nextDouble(5, 100)));
    }
    Volume image = points.render(grid(3));
    List<int[]> listed =
        SourceFinder.find(image, LENGTHS_MM, OptionalDouble.of(0)).stream()
            .map(
                source ->
                    Arrays.stream(source.voxels())
                        .filter(voxel -> image.values().get(voxel) > 0)
                        .toArray())
            .toList();
    assertThat(Segmentation.ofSparse(image, LENGTHS_MM)).containsExactlyElementsOf(listed);
  }

  @ParameterizedTest
  @ValueSource(doubles = {3, 9})
  void whetherTwoPointsAreOneSourceHangsOnTheTracerAndNotOnTheMesh(double fineness) {
    for (double lengths : new double[] {0.6, 1.8}) {
      Volume pair =
          Phantom.point(0, 0, 0, 50)
              .plus(Phantom.point(6 * lengths, 0, 0, 50))
              .render(grid(fineness));
      assertThat(Segmentation.ofSparse(pair, LENGTHS_MM)).hasSize(lengths < 1 ? 1 : 2);
    }
  }
}
