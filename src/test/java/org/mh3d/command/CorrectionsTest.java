package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.Vials;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.measure.Interval;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.report.CorrectionWords;
import org.mh3d.report.Findings;
import org.mh3d.report.Source;

/** What the user is told of a scan that differs from its calibration. */
@Tag("slow")
class CorrectionsTest {
  private static final String SCANNER =
      "simulate scanner=small field_of_view=72,72 sweeps=20 positions=36 slabs=9 relaxation=2 ";

  @TempDir static Path folder;

  private static String[] words(String line) {
    return Arrays.stream(line.split(" "))
        .map(word -> word.replace("@", folder + File.separator))
        .toArray(String[]::new);
  }

  @BeforeAll
  static void scan() throws IOException {
    Volume two =
        Phantom.point(-18, -16, -6, 200)
            .plus(Phantom.point(18, 16, 6, 100))
            .render(Grid.of(axis -> GridAxis.centred(0, 2, 21)));
    TiffWriter.write(
        Hyperstack.of("two", two, Hyperstack.MICROGRAMS, ImageRecord.of("phantom")),
        folder.resolve("two.tif"));
    Cli.ok(words(SCANNER + "phantom=point output=@point.mdf"));
    Cli.ok(words("calibrate scan=@point.mdf output=@point.json"));
    Cli.ok(
        words(
            SCANNER
                + "phantom=@two.tif source_relaxation=2,5 clock_delay=0.1 seed=2 output=@bound.mdf"));
  }

  @Test
  void theLogTheRecordAndTheMapTellTheClockAndEachSourcesRelaxation() {
    Cli run =
        Cli.ok(
            words(
                "reconstruct scan=@bound.mdf calibration=@point.json output=@bound.tif relaxation=@times.tif"));
    assertThat(run.out())
        .containsPattern("The signal comes 3[56].* later than the calibration's; corrected.")
        .containsPattern(
            "2 µs in the calibration, is (4.[7-9]|5|5.[1-3]) µs at source 2; corrected.")
        .contains("detection limit");
    ImageRecord record = Vials.open(folder.resolve("bound.tif")).record();
    assertThat(record.numbers("delay_periods")[0]).isCloseTo(0.1, within(0.002));
    assertThat(record.get("corrections_json").orElseThrow())
        .contains("\"source\":2", "\"relaxation_us\":");
    Hyperstack times = Vials.open(folder.resolve("times.tif"));
    assertThat(times.unit()).isEqualTo("µs");
    assertThat(at(times, new Vec3(-18, -16, -6))).isCloseTo(2, within(0.2));
    assertThat(at(times, new Vec3(18, 16, 6))).isCloseTo(5, within(0.3));
    assertThat(at(times, Vec3.ZERO)).isNaN();
    for (Source source : Findings.of(Vials.open(folder.resolve("bound.tif"))).sources()) {
      Interval interval = source.interval().orElseThrow();
      assertThat(200.0 - 100 * source.region()).isBetween(interval.low(), interval.high());
      assertThat(interval.high() / interval.low()).isLessThan(1.2);
      assertThat(source.relaxationUs().orElseThrow())
          .isCloseTo(2 + 3 * source.region(), within(0.3));
    }
    assertThat(Cli.refused(words("measure image=@times.tif"))).contains("no amounts");
  }

  @Test
  void aScanOfReversedPolarityGivesItsIronAndSaysSo() throws IOException {
    Simulation usual = Simulation.small().fieldOfView(56, 56).sweeps(14, 28).slabs(7, 5);
    Turning.write(
        folder.resolve("forward.mdf"), usual.noise(2e-7, 1).scan(Phantom.point(0, 0, 0, 1000)));
    Turning.write(
        folder.resolve("reversed.mdf"),
        usual
            .chain(new ChainFilter(-1, Double.POSITIVE_INFINITY, 0, 0))
            .noise(2e-7, 2)
            .scan(Phantom.point(6, -4, 2, 100)));
    String line =
        "reconstruct scan=@reversed.mdf calibration=@forward.mdf calibration_ug=1000 output=@reversed.tif";
    assertThat(Cli.ok(words(line)).out())
        .contains("polarity is the reverse")
        .doesNotContain("later");
    Hyperstack image = Vials.open(folder.resolve("reversed.tif"));
    assertThat(image.volume(0).values().sum()).isCloseTo(100, within(2.0));
    assertThat(at(image, new Vec3(6, -4, 2))).isEqualTo(image.volume(0).values().largestSize());
    assertThat(image.record().get("polarity")).contains("reversed");
  }

  private static double at(Hyperstack image, Vec3 positionMm) {
    Vec3 index = Vec3.of(axis -> Math.round(image.grid().get(axis).indexOf(positionMm.get(axis))));
    return image.volume(0).values().get((int) index.x(), (int) index.y(), (int) index.z());
  }

  @Test
  void whatCannotBeUsedOrToldIsWarnedOf() throws IOException {
    List<String> rows = new ArrayList<>(List.of("x_mm,y_mm,z_mm,bz_mt"));
    Grid probes = Grid.of(axis -> GridAxis.centred(0, 40, 3));
    for (int probe = 0; probe < 27; probe++) {
      Vec3 at = probes.at(probe);
      rows.add(at.x() + "," + at.y() + "," + at.z() + ",5");
    }
    Files.write(folder.resolve("drive.csv"), rows);
    Cli run =
        Cli.ok(
            words(
                "reconstruct scan=@point.mdf calibration=@point.json method=model iterations=5 drive_field=@drive.csv output=@model.tif relaxation=@none.tif"));
    assertThat(run.out() + run.err())
        .contains("With method=model, drive_field is not used", "The relaxation map is empty");
  }

  @Test
  void withoutCorrectionsAChangedStateIsWarnedOfAndWidensTheInterval() {
    Cli.ok(words(SCANNER + "phantom=@two.tif source_relaxation=3.5,2 seed=3 output=@slow.mdf"));
    Cli run =
        Cli.ok(
            words("reconstruct scan=@slow.mdf calibration=@point.json adapt=off output=@off.tif"));
    assertThat(run.out() + run.err())
        .contains("adapt=auto corrects that")
        .doesNotContain("corrected.");
    Source slow = Findings.of(Vials.open(folder.resolve("off.tif"))).sources().get(0);
    assertThat(slow.measurement().iron()).isLessThan(190);
    assertThat(slow.interval().orElseThrow().high()).isGreaterThan(200);
    assertThat(slow.relaxationUs()).isEmpty();
  }

  @Test
  void anOrgansPiecesGiveARangeAndAPlaceWithNoSourceItsPosition() {
    Function<Vec3, OptionalInt> sourceAt =
        at -> at.x() < 0 ? OptionalInt.empty() : OptionalInt.of((int) at.x());
    List<Corrections.Change> changes =
        Stream.of(
                new Vec3(-3, 0, 0.95),
                new Vec3(2, 0, 1.07),
                new Vec3(1, 0, 1.02),
                new Vec3(1, 0, 1.04))
            .map(
                at ->
                    new Corrections.Change(
                        Corrections.Quantity.DRIVE_STRENGTH, Optional.empty(), at, at.z()))
            .toList();
    assertThat(
            new CorrectionWords(Lab.SCANNER.scanner(), 0, sourceAt)
                .of(new Corrections(0, true, changes, List.of(), List.of())))
        .containsExactly(
            "The signal's polarity is the reverse of the calibration's; corrected.",
            "The drive is 2% stronger to 4% stronger at source 1, 7% stronger at source 2 and 5% weaker at (-3, 0, 1) mm; corrected.");
  }
}
