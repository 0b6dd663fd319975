package org.mh3d.io;

import static org.assertj.core.api.Assertions.assertThat;

import ij.ImagePlus;
import java.nio.file.Path;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Interval;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.report.Findings;
import org.mh3d.report.Source;

/**
 * Files that each version of a format wrote from {@link Samples}. They must open for ever; never
 * remake them.
 */
class KeptFormatsTest {
  private static final Path KEPT = Path.of("test-data", "formats");

  private static ImagePlus open(String name) {
    return ImageFiles.open(KEPT.resolve(name)).orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"iron-1.tif", "iron-1.mdf"})
  void anIronImageOpens(String name) {
    Hyperstack image = ImagePluses.read(open(name));
    assertThat(image.volume(0).values().flat())
        .containsExactly(Samples.iron().volume(0).values().flat());
    assertThat(image.grid().at(3, 1, 2).minus(new Vec3(-6, 13, -0.1)).length()).isLessThan(1e-9);
    assertThat(image.unit()).isEqualTo("µg");
    assertThat(image.record().get("scan")).isEqualTo(Samples.iron().record().get("scan"));
  }

  @Test
  void anIronImageWithItsErrorsGivesAnInterval() {
    Source source =
        Findings.found(CheckedIron.read(open("iron-1-uncertainty-1.tif")), OptionalDouble.empty())
            .sources()
            .get(0);
    Interval interval = source.interval().orElseThrow();
    assertThat(100.0).isBetween(interval.low(), interval.high());
    // It was made with calibration_error=5.
    assertThat(interval.high() - interval.low()).isBetween(2 * 1.96 * 5, 25.0);
    assertThat(source.relaxationUs().orElseThrow()).isBetween(1.8, 2.2);
  }

  @Test
  void anIronImageWithLeftoversKeepsThem() {
    String line =
        ImagePluses.read(open("iron-1-uncertainty-2.tif"))
            .record()
            .get(UncertaintyJson.KEY)
            .orElseThrow();
    assertThat(UncertaintyJson.parse(line, "the sample").get(0).leftovers())
        .extracting(Uncertainty.Leftover::signal)
        .containsExactly(438.9);
  }

  @Test
  void portraitsOpen() {
    assertThat(new PortraitStacks(open("portraits-1.tif")).portraits())
        .usingRecursiveComparison()
        .ignoringFields("name")
        .isEqualTo(Samples.portraits());
  }

  @Test
  void psfsOpen() {
    assertThat(PsfStacks.read(open("psf-1.tif")))
        .usingRecursiveComparison()
        .ignoringFields("name", "calibration.name")
        .isEqualTo(Samples.psfs());
  }

  @Test
  void aCalibrationWithItsLawAndErrorsOpens() {
    assertThat(CalibrationJson.read(KEPT.resolve("calibration-2.json")))
        .usingRecursiveComparison()
        .ignoringFields("name")
        .isEqualTo(Samples.calibrationWithErrors());
  }

  @Test
  void aCalibrationOpens() {
    assertThat(CalibrationJson.read(KEPT.resolve("calibration-1.json")))
        .usingRecursiveComparison()
        .ignoringFields("name")
        .isEqualTo(Samples.calibration());
  }
}
