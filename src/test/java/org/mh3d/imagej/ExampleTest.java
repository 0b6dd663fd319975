package org.mh3d.imagej;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.mh3d.Turning;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.PointFit;
import org.mh3d.io.ScanOptions;
import org.mh3d.measure.Score;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Settings;

@Tag("slow")
class ExampleTest {
  @Test
  void theTurningExampleHoldsTheIronThatItAnnounces() {
    Path folder = Example.simulateTurning();
    Portraits point = Turning.portraits(folder.resolve("turning-point.mdf"), ScanOptions.NONE);
    Portraits scan = Turning.portraits(folder.resolve("turning-dots.mdf"), ScanOptions.NONE);
    assertThat(scan.scanner().turns()).hasSize(21);
    Volume image =
        new Mh3d()
            .reconstruct(
                scan,
                PointFit.calibrate(point, OptionalDouble.empty(), Optional.empty(), Progress.NONE),
                Optional.empty(),
                Settings.DEFAULT,
                Progress.NONE)
            .iron();
    List<Phantom> dots =
        List.of(
            Phantom.point(-6, 3, -5, 20), Phantom.point(5, 6, 1, 10), Phantom.point(2, -7, 6, 5));
    assertThat(Score.of(image, dots, new Vec3(2, 2, 2)).worstAmountError()).isLessThan(0.05);
  }
}
