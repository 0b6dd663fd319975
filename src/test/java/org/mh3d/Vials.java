package org.mh3d;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImagePluses;

/** The simulated scan in test-data, and what its phantom holds. */
public final class Vials {
  public static final String SCAN = "scan=test-data/small-vials.mdf";
  public static final String POINT = "test-data/small-point.mdf";
  public static final List<Vec3> CENTRES_MM =
      List.of(new Vec3(-31, -22.5, -9.3), new Vec3(28.4, -11, 3.7), new Vec3(-6, 33.2, 12.1));
  public static final List<Double> IRON_UG = List.of(200.0, 100.0, 50.0);

  private static final double REACH_MM = 12;

  private Vials() {}

  public static Hyperstack open(Path file) {
    return ImagePluses.read(ImageFiles.open(file).orElseThrow());
  }

  /** The sum of the voxels around each vial. */
  public static List<Double> amounts(Volume image) {
    Shape shape = image.grid().shape();
    return CENTRES_MM.stream()
        .map(
            centre -> {
              double sum = 0;
              for (int z = 0; z < shape.nz(); z++) {
                for (int i = 0; i < shape.planeSize(); i++) {
                  sum +=
                      image.grid().at(i % shape.nx(), i / shape.nx(), z).minus(centre).length()
                              < REACH_MM
                          ? image.values().data()[z][i]
                          : 0;
                }
              }
              return sum;
            })
        .toList();
  }

  /** Holds the amounts to 5% of the phantom's, times a factor. */
  public static void assertAmounts(List<Double> amounts, double factor) {
    assertThat(amounts).hasSameSizeAs(IRON_UG);
    for (int i = 0; i < IRON_UG.size(); i++) {
      assertThat(amounts.get(i))
          .as("%s", amounts)
          .isCloseTo(factor * IRON_UG.get(i), withinPercentage(5));
    }
  }

  public static void assertIn(Path file) {
    Hyperstack image = open(file);
    assertThat(image.unit()).isEqualTo("µg");
    assertAmounts(amounts(image.volume(0)), 1);
  }
}
