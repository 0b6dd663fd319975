package org.mh3d.reconstruction.forward;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Signal;

class OffsetBlindTest {
  private static Planes noise(Shape shape, Random random) {
    Planes image = Planes.zeros(shape);
    for (float[] plane : image.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = (float) random.nextGaussian();
      }
    }
    return image;
  }

  @ParameterizedTest
  @EnumSource(Axis.class)
  void itIsItsOwnAdjointAndBlindToAPlaneInEachSlab(Axis slabAxis) {
    Random random = new Random(4);
    PortraitGrid grid =
        new PortraitGrid(
            new GridAxis(0, 1, 5).positions(),
            new GridAxis(0, 1, 4).positions(),
            new GridAxis(0, 1, 3).positions(),
            slabAxis);
    Planes planes = Planes.zeros(grid.shape());
    for (int i = 0; i < grid.shape().voxels(); i++) {
      Vec3 at = new Vec3(i % 5, Math.floorDiv(i, 5) % 4, Math.floorDiv(i, 20));
      planes.data()[i / 20][i % 20] =
          (float) (Math.cos(at.get(slabAxis)) * (3 + at.x() - 2 * at.y() + at.z()));
    }
    planes.set(1, 2, 1, Float.NaN);
    List<Portrait> channels =
        IntStream.of(2, 3)
            .mapToObj(k -> new Portrait(new Channel(0, 0, k), planes.times(k), null, 0, 1))
            .toList();
    OffsetBlind blind =
        new OffsetBlind(
            new Portraits(
                "",
                Simulation.small().scanner(),
                ReceiveChain.UNKNOWN,
                grid,
                channels,
                OptionalDouble.empty(),
                List.of(),
                PortraitSettings.Offset.DRIFT),
            Planes.stack(List.of(planes, planes)));

    Planes a = noise(blind.domain(), random);
    Planes b = noise(blind.range(), random);
    assertThat(blind.forward(a).dot(b)).isCloseTo(a.dot(blind.adjoint(b)), within(1e-4));
    assertThat(blind.forward(a).norm()).isGreaterThan(0.7 * a.norm());
    assertThat(blind.forward(Planes.stack(List.of(planes, planes.times(-5)))).norm())
        .isLessThan(1e-4);
  }

  @Test
  void aDriftingBackgroundCostsNoIronThroughSavedPortraitsEither(@TempDir Path folder)
      throws IOException {
    Path scan = folder.resolve("drifting.mdf");
    try (ScanFile file = ScanFiles.open(Path.of("test-data/small-vials.mdf"), ScanOptions.NONE)) {
      Signal clean = file.scan().signal();
      MdfWriter.write(
          scan,
          file.scan()
              .withSignal(
                  new Signal() {
                    @Override
                    public int samplesPerPeriod() {
                      return 16;
                    }

                    @Override
                    public List<Integer> harmonics() {
                      return clean.harmonics();
                    }

                    @Override
                    public float[][] read(int first, int count) {
                      float[][] volts = clean.read(first, count);
                      for (int i = 0; i < volts[0].length; i++) {
                        for (int k = 2; k <= 5; k++) {
                          volts[0][i] +=
                              (float)
                                  (4e-5
                                      / k
                                      * Math.cos(
                                          2 * Math.PI * k * i / 16
                                              + k * k
                                              + (first + i / 16.0) / 20_000));
                        }
                      }
                      return volts;
                    }
                  }),
          new MdfNotes("", true),
          Progress.NONE);
    }
    Path portraits = folder.resolve("portraits.tif");
    Path image = folder.resolve("iron.tif");
    Cli.ok("portraits", "scan=" + scan, "remove_offset=drift", "output=" + portraits);
    Cli.ok("deconvolve", "portraits=" + portraits, "calibration=" + Vials.POINT, "output=" + image);
    Vials.assertIn(image);
  }
}
