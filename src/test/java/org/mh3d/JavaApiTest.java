package org.mh3d;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.real.FloatType;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.PointFit;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

/** The example of docs/architecture.md, which later releases must keep working. */
class JavaApiTest {
  static Portraits portraits(Path file) {
    try (ScanFile open = ScanFiles.open(file, ScanOptions.NONE)) {
      return PortraitBuilder.build(open.scan(), PortraitSettings.DEFAULT, Progress.NONE);
    }
  }

  @Test
  void theOfferedCallsGiveTheVials() {
    Calibration calibration =
        PointFit.calibrate(
            portraits(Path.of(Vials.POINT)),
            OptionalDouble.empty(),
            Optional.empty(),
            Progress.NONE);
    Reconstruction result =
        new Mh3d()
            .reconstruct(
                portraits(Path.of("test-data/small-vials.mdf")),
                calibration,
                Optional.empty(),
                Settings.DEFAULT,
                Progress.NONE);
    RandomAccessibleInterval<FloatType> micrograms = result.iron().img();
    assertThat(micrograms.dimensionsAsLongArray()).containsExactly(61, 61, 51);
    Vials.assertAmounts(Vials.amounts(result.iron()), 1);
  }
}
