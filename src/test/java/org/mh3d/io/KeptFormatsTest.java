package org.mh3d.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mh3d.physics.dynamics.Dynamics.Mechanism.BROWN;
import static org.mh3d.physics.dynamics.Dynamics.Mechanism.NEEL;

import ij.ImagePlus;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Vials;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.io.json.StandardJson;
import org.mh3d.measure.Interval;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Dynamics;
import org.mh3d.physics.simulation.ImageScanner;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.report.Findings;
import org.mh3d.report.Source;
import org.mh3d.vendor.OutlineRule;
import org.mh3d.vendor.Standard;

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

  /** DICOM holds 16 bits. */
  @ParameterizedTest
  @CsvSource({"iron-1.nii.gz, 0", "iron-1-dicom, 0.01"})
  void anExportOpens(String name, float rounding) {
    CheckedIron checked = CheckedIron.read(open(name));
    Hyperstack image = checked.image();
    assertThat(image.volume(0).values().flat())
        .containsExactly(Samples.iron().volume(0).values().flat(), within(rounding));
    Vec3 place = checked.placement().toRas().apply(image.grid().at(3, 1, 2));
    assertThat(place.minus(new Vec3(-6, 13, -0.1)).length()).isLessThan(1e-4);
    assertThat(image.unit()).isEqualTo("µg");
    assertThat(image.record().get("scan")).isEqualTo(Samples.iron().record().get("scan"));
    assertThat(checked.warnings()).isEmpty();
  }

  /** A point at the centre, laid on an oblique and mirrored grid. */
  @ParameterizedTest
  @ValueSource(strings = {"overlay-1.tif", "overlay-1.nii.gz", "overlay-1-dicom"})
  void anOverlayKeepsItsAmountPlaceAndInterval(String name) {
    Findings found = Findings.found(CheckedIron.read(open(name)), OptionalDouble.empty());
    assertThat(found.checked().warnings()).isEmpty();
    assertThat(found.sources()).hasSize(1);
    Source source = found.sources().get(0);
    assertThat(source.measurement().iron())
        .isCloseTo(
            ImagePluses.read(open("iron-1-uncertainty-2.tif")).volume(0).values().sum(),
            within(0.01));
    assertThat(found.centreMm(source).length()).isLessThan(0.05);
    Interval interval = source.interval().orElseThrow();
    assertThat(100.0).isBetween(interval.low(), interval.high());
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
  void theResidualsPeaksOfVersionTwoBecomeErrorsOfTheModel() {
    assertThat(
            CheckedIron.read(open("iron-1-uncertainty-2.tif")).uncertainties().get(0).modelErrors())
        .extracting(Uncertainty.ModelError::signal)
        .contains(438.9);
  }

  @Test
  void anIronImageWithItsCovarianceGivesIntervals() {
    List<Source> sources =
        Findings.found(
                CheckedIron.read(open("iron-1-uncertainty-3.nii.gz")), OptionalDouble.empty())
            .sources();
    assertThat(sources).hasSize(3);
    for (int s = 0; s < sources.size(); s++) {
      Interval interval = sources.get(s).interval().orElseThrow();
      assertThat(Vials.IRON_UG.get(s)).isBetween(interval.low(), interval.high());
      assertThat(interval.high() / interval.low()).isLessThan(1.3);
    }
  }

  /** 200 µg of the first tracer, and 100 µg of the second. */
  @Test
  void anIronImageWithItsSharesGivesEachTracer() {
    Findings found =
        Findings.found(
            CheckedIron.read(open("iron-1-uncertainty-4.nii.gz")), OptionalDouble.empty());
    assertThat(found.tracers()).containsExactly("free", "bound");
    for (int s = 0; s < 2; s++) {
      Interval interval = found.sources().get(s).portions().get(s).interval();
      assertThat(200.0 / (s + 1)).isBetween(interval.low(), interval.high());
      assertThat(interval.high() / interval.low()).isLessThan(1.5);
    }
  }

  @Test
  void theTracersChannelsOpen() {
    ImagePlus tracers = open("tracers-1.tif");
    assertThat(tracers.getNChannels()).isEqualTo(2);
    assertThat(tracers.getStack().getSliceLabel(2)).isEqualTo("bound");
    assertThat(ImagePluses.record(tracers).holds("tracers")).isTrue();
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

  /** What calibrate made of a simulated mixture of fixed and turning particles. */
  @Test
  void aCalibrationWithDynamicsOpens() {
    Calibration kept = CalibrationJson.read(KEPT.resolve("calibration-3.json"));
    assertThat(kept.tracer().cores())
        .hasSize(6)
        .contains(
            new Tracer.Core(22, 0.21008966049681446, new Dynamics(BROWN, 8.276057040778559))
                .withSignal(0.3172501651590929),
            new Tracer.Core(22, 0.12517209165791177, new Dynamics(NEEL, 6.5))
                .withSignal(0.2717889786360808));
    assertThat(kept.tracer().relaxationUs()).isZero();
    assertThat(kept.gains().get(0).volts()).isEqualTo(1.606780276694213e-6);
    assertThat(CalibrationJson.parse(CalibrationJson.line(kept), kept.name())).isEqualTo(kept);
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

  /** The example's series, whose scanner gives 1 for a point of 1 µg. */
  @Test
  void aStandardOpens() {
    Standard kept = StandardJson.read(KEPT.resolve("standard-1.json"));
    assertThat(kept.samples())
        .extracting(Standard.Sample::ironUg)
        .isEqualTo(ImageScanner.STANDARDS_UG);
    assertThat(kept.line().slope()).isBetween(0.9, 1.0);
    assertThat(kept.blur().fwhmMm().x()).isBetween(2.4, 2.7);
    assertThat(kept.line(new OutlineRule(OutlineRule.Kind.MAX, 0.5)).rSquared())
        .isGreaterThan(0.999);
  }
}
