package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Cli;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.SourceFinder;

/** mhad, sweep, synthesize and method=model, on one simulated vial of 100 µg. */
@Tag("slow")
class ComparisonCommandsTest {
  private static final String SCANNER = "field_of_view=56,56 sweeps=14 positions=28 slabs=7 ";
  private static final String VIAL = "phantom=point iron_ug=100 shift=6,-4,2 seed=2 ";
  private static final Vec3 PLACE = new Vec3(6, -4, 2);
  @TempDir static Path folder;

  /** An @ stands for the folder. */
  private static String[] words(String line) {
    return Arrays.stream(line.split(" "))
        .map(word -> word.replace("@", folder + "/"))
        .toArray(String[]::new);
  }

  private static Hyperstack open(String name) {
    return ImagePluses.read(ImageFiles.open(folder.resolve(name)).orElseThrow());
  }

  private static Measurement brightest(String name) {
    Volume image = open(name).volume(0);
    return Measurement.of(image, SourceFinder.find(image, OptionalDouble.empty())).get(0);
  }

  private static void assertHoldsTheVial(String name) {
    assertThat(brightest(name).iron()).isCloseTo(100, withinPercentage(8));
    assertThat(brightest(name).centreMm().minus(PLACE).length()).isLessThan(0.5);
  }

  @BeforeAll
  static void simulate() {
    Cli.ok(words("simulate " + SCANNER + "phantom=point output=@point.mdf"));
    Cli.ok(words("simulate " + SCANNER + VIAL + "output=@vial.mdf"));
    Cli.ok(words("portraits scan=@vial.mdf calibration=@point.mdf output=@portraits.tif"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"method=mh3d", "method=model", "psf_kind=measured"})
  void aMisstatedDriveIsTakenFromTheSample(String way) {
    String name = way.replace('=', '-') + ".tif";
    assertThat(
            Cli.ok(
                    words(
                        "reconstruct scan=@vial.mdf calibration=@point.mdf drive_amplitude=4 "
                            + way
                            + " output=@"
                            + name))
                .err())
        .contains("4 mT was expected");
    assertHoldsTheVial(name);
  }

  @Test
  void theNativeImageOfAPointPeaksAtItsIron() {
    Cli.ok(words("mhad scan=@vial.mdf calibration=@point.mdf output=@native.tif"));
    assertThat(brightest("native.tif").peak()).isCloseTo(100, withinPercentage(8));
    Cli.ok(words("mhad portraits=@portraits.tif output=@again.tif"));
    assertThat(brightest("again.tif").peak())
        .isCloseTo(brightest("native.tif").peak(), withinPercentage(0.1));
    assertThat(Cli.refused(words("measure image=@native.tif"))).contains("native image");
  }

  @Test
  void mhadNeedsNoCalibrationAndThenGivesArbitraryUnits() {
    assertThat(Cli.ok(words("mhad scan=@vial.mdf output=@plain.tif")).err())
        .contains("no calibration");
    Volume image = open("plain.tif").volume(0);
    assertThat(open("plain.tif").unit()).isEqualTo(Hyperstack.ARBITRARY);
    int[] at =
        Axis.ALL.stream()
            .mapToInt(axis -> (int) Math.round(image.grid().get(axis).indexOf(PLACE.get(axis))))
            .toArray();
    assertThat(image.values().get(at[0], at[1], at[2]))
        .isGreaterThan(0.9f * image.values().largestSize());
  }

  @Test
  void theComparatorSubtractsAnEmptyBore() {
    Cli.ok(
        words("simulate " + SCANNER + VIAL + "interference=20 feed_through=500 output=@dirty.mdf"));
    Cli.ok(words("simulate " + SCANNER + "phantom=empty seed=3 interference=20 output=@empty.mdf"));
    Cli.ok(
        words(
            "reconstruct method=model scan=@dirty.mdf background=@empty.mdf calibration=@point.mdf output=@model.tif"));
    assertHoldsTheVial("model.tif");
    assertThat(open("model.tif").record().get("method")).contains("model");
  }

  @Test
  void aScanSynthesizedFromPortraitsReconstructsWithTheSameCalibration() {
    Cli.ok(words("synthesize portraits=@portraits.tif scan=@vial.mdf output=@back.mdf"));
    Cli.ok(
        words("reconstruct method=model scan=@back.mdf calibration=@point.mdf output=@back.tif"));
    assertHoldsTheVial("back.tif");
  }

  @Test
  void aSweepGivesAFrameAndARowForEachMethodAndLambdaAndWidthGrowsWithLambda() throws IOException {
    Cli.ok(
        words(
            "sweep scan=@vial.mdf calibration=@point.mdf methods=mh3d,third,model lambdas=0.1,1e-6 tolerance=1 output=@sweep.csv"));
    List<String> lines = Files.readAllLines(folder.resolve("sweep.csv"));
    assertThat(lines.get(0)).startsWith("method,lambda,fwhm_mm,snr_mean,snr_peak,");
    List<String[]> rows = lines.stream().skip(1).map(line -> line.split(",", -1)).toList();
    assertThat(rows)
        .extracting(row -> row[0])
        .containsExactly("mh3d", "mh3d", "third", "third", "model", "model");
    for (int i = 0; i < rows.size(); i += 2) {
      assertThat(Double.parseDouble(rows.get(i)[1])).isEqualTo(1e-6);
      assertThat(Double.parseDouble(rows.get(i + 1)[2]))
          .isGreaterThan(1.2 * Double.parseDouble(rows.get(i)[2]));
    }
    assertThat(open("sweep.tif").layers())
        .extracting(Hyperstack.Layer::label)
        .hasSize(6)
        .endsWith("model, lambda 0.1");
    assertThat(javax.imageio.ImageIO.read(folder.resolve("sweep.png").toFile()).getWidth())
        .isGreaterThan(600);
  }

  @Test
  void wrongCombinationsAreRefused() {
    String sweep = "sweep scan=@vial.mdf calibration=@point.mdf output=@no.tif ";
    assertThat(Cli.refused(words(sweep + "methods=mh3d,fourth"))).contains("fourth", "third");
    assertThat(Cli.refused(words(sweep + "lambdas=0,1"))).contains("decimal points");
    assertThat(Cli.refused(words(sweep + "harmonics=2,4"))).contains("harmonic 3");
    assertThat(
            Cli.refused(
                words(
                    "reconstruct scan=@vial.mdf calibration=@point.mdf output=@no.tif method=model psf_kind=langevin")))
        .contains("psf_kind", "method=model");
    assertThat(folder.resolve("no.tif")).doesNotExist();
  }
}
