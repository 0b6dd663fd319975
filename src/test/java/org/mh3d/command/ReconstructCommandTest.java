package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.cli.Main;
import org.mh3d.command.option.Argument;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.io.mdf.Series;
import org.mh3d.workflow.Session;

@Tag("slow")
class ReconstructCommandTest {
  @TempDir static Path kept;
  private static String calibration;
  private static Path first;

  @TempDir Path folder;

  @BeforeAll
  static void calibrateAndReconstruct() {
    calibration = "calibration=" + kept.resolve("point.json");
    first = kept.resolve("first µ [1].tif");
    Cli.ok("calibrate", "scan=" + Vials.POINT, "output=" + kept.resolve("point.json"));
    Cli.ok(
        "reconstruct",
        Vials.SCAN,
        calibration,
        "output=" + first,
        "harmonics=2-4",
        "projections=" + kept.resolve("first.png"),
        "residuals=" + kept.resolve("rest.tif"));
  }

  private String output(String name) {
    return "output=" + folder.resolve(name);
  }

  @Test
  void theReadmesFirstCommandFindsTheThreeVials() {
    Cli run = Cli.ok("reconstruct", Vials.SCAN, "calibration=" + Vials.POINT, output("vials.tif"));
    Vials.assertIn(folder.resolve("vials.tif"));
    assertThat(run.out()).contains("µg of iron", "converged", "h5 ");
    assertThat(run.err()).isEmpty();
  }

  @Test
  void theRecordHoldsTheInputsAndEveryOptionAsResolved() throws IOException {
    Map<String, String> record = ImageFiles.record(first).entries();
    String hash =
        HexFormat.of()
            .formatHex(
                Fingerprints.digest()
                    .digest(Files.readAllBytes(Path.of("test-data/small-vials.mdf"))));
    assertThat(record)
        .containsEntry("scan_sha256", hash)
        .containsEntry("harmonics", "2,3,4")
        .containsEntry("stop_reason", "converged")
        .containsEntry("solver", "fast");
    assertThat(record.get("mesh")).matches("\\d+x\\d+x\\d+");
    assertThat(Double.parseDouble(record.get("calibration_ug"))).isCloseTo(1000, within(0.01));
    for (String key :
        List.of(
            "pixel_size",
            "voxel_depth",
            "padding",
            "lambda",
            "alpha",
            "sparsity",
            "tolerance",
            "iterations",
            "misfit",
            "misfit_h3",
            "drive_amplitude")) {
      assertThat(Double.parseDouble(record.get(key))).as(key).isPositive();
    }
  }

  @Test
  void projectionsAndResidualsAreSavedOnRequest() throws IOException {
    BufferedImage figure = ImageIO.read(kept.resolve("first.png").toFile());
    assertThat(figure.getWidth()).isGreaterThan(2 * figure.getHeight());
    Cli.ok("portraits", Vials.SCAN, calibration, output("p.tif"));
    Hyperstack rest = Vials.open(kept.resolve("rest.tif"));
    assertThat(rest.layers().get(0).label()).startsWith("h2 in-phase");
    assertThat(peak(rest))
        .isBetween(Double.MIN_VALUE, 0.1 * peak(Vials.open(folder.resolve("p.tif"))));
  }

  private static double peak(Hyperstack image) {
    float[] values = image.volume(0).values().flat();
    return IntStream.range(0, values.length)
        .mapToDouble(i -> Math.abs(values[i]))
        .filter(Double::isFinite)
        .max()
        .orElseThrow();
  }

  @Test
  void settingsRepeatsAResultOnOtherThreadsAndIntoMdf() {
    Cli.ok("reconstruct", "settings=" + first, "threads=3", output("again.mdf"));
    Hyperstack again = Vials.open(folder.resolve("again.mdf"));
    Planes before = Vials.open(first).volume(0).values();
    assertThat(again.record().get("harmonics")).contains("2,3,4");
    assertThat(again.volume(0).values().plus(-1, before).norm()).isLessThan(1e-3 * before.norm());
  }

  @Test
  void anOptionGivenBesideSettingsWins() {
    Cli.ok(
        "reconstruct",
        "settings=" + first,
        "calibration_ug=500",
        "harmonics=auto",
        output("half.tif"));
    Hyperstack half = Vials.open(folder.resolve("half.tif"));
    assertThat(half.record().get("harmonics")).contains("2,3,4,5");
    Vials.assertAmounts(Vials.amounts(half.volume(0)), 0.5);
  }

  @Test
  void eachFrameBecomesATimePointWithIntervalsOfItsOwn() throws IOException {
    Path series =
        Series.write(Path.of("test-data/small-vials.mdf"), folder.resolve("series.mdf"), 1, 3);
    Cli.ok("reconstruct", "scan=" + series, calibration, "frames=each", output("series.tif"));
    Hyperstack image = Vials.open(folder.resolve("series.tif"));
    assertThat(image.frames()).isEqualTo(2);
    Vials.assertAmounts(Vials.amounts(image.volume(0)), 1);
    Vials.assertAmounts(Vials.amounts(image.volume(1)), 3);

    Path table = folder.resolve("series.csv");
    Cli.ok("measure", "image=" + folder.resolve("series.tif"), "output=" + table);
    List<List<String>> rows =
        Files.readAllLines(table).stream()
            .filter(line -> !line.startsWith("#"))
            .map(line -> List.of(line.split(",")))
            .toList();
    ToDoubleBiFunction<Integer, String> cell =
        (row, column) -> Double.parseDouble(rows.get(row).get(rows.get(0).indexOf(column)));
    assertThat(rows).hasSize(7);
    assertThat(200.0)
        .isBetween(cell.applyAsDouble(1, "iron_low_ug"), cell.applyAsDouble(1, "iron_high_ug"));
    assertThat(600.0)
        .isBetween(cell.applyAsDouble(4, "iron_low_ug"), cell.applyAsDouble(4, "iron_high_ug"));
  }

  @Test
  void anEmptyBoreScanIsSubtracted() throws IOException {
    Path scan = Path.of("test-data/small-vials.mdf");
    Cli.ok(
        "reconstruct",
        "scan=" + Series.write(scan, folder.resolve("thrice.mdf"), 3),
        "background=" + scan,
        calibration,
        output("twice.tif"));
    Vials.assertAmounts(Vials.amounts(Vials.open(folder.resolve("twice.tif")).volume(0)), 2);
  }

  @Test
  void aCoilMapScalesScanAndCalibrationAlikeAndIsMissedIfOnlyOneHasIt() throws IOException {
    Volume half = Volume.zeros(Grid.of(axis -> GridAxis.centred(0, 100, 3)));
    Stream.of(half.values().data()).forEach(plane -> Arrays.fill(plane, 0.5f));
    TiffWriter.write(Hyperstack.of("coil", half, "", ImageRecord.NONE), folder.resolve("coil.tif"));
    String coil = "coil=" + folder.resolve("coil.tif");
    assertThat(
            Cli.ok(
                    "reconstruct",
                    Vials.SCAN,
                    "calibration=" + Vials.POINT,
                    coil,
                    output("both.tif"))
                .err())
        .isEmpty();
    Vials.assertIn(folder.resolve("both.tif"));
    assertThat(Cli.ok("reconstruct", Vials.SCAN, calibration, coil, output("one.tif")).err())
        .contains("fitted with no coil map");
    Vials.assertAmounts(Vials.amounts(Vials.open(folder.resolve("one.tif")).volume(0)), 2);
  }

  /** An even field, probed on 27 points around the origin. */
  private Path probes(String name, double reachMm, double bz) throws IOException {
    StringBuilder table = new StringBuilder("x_mm,y_mm,z_mm,bx_mt,by_mt,bz_mt\n");
    for (int i = 0; i < 27; i++) {
      table.append(
          "%s,%s,%s,0,0,%s\n"
              .formatted(
                  reachMm * (i % 3 - 1), reachMm * (i / 3 % 3 - 1), reachMm * (i / 9 - 1), bz));
    }
    return Files.writeString(folder.resolve(name), table);
  }

  @Test
  void probedFieldsAreUsedWithAWarningBeyondThemAndRefusedInAnotherUnit() throws IOException {
    String drive = "drive_field=" + probes("drive.csv", 25, 5);
    assertThat(Cli.ok("reconstruct", Vials.SCAN, calibration, drive, output("near.tif")).err())
        .contains("lies outside the points of", "drive.csv");
    Vials.assertIn(folder.resolve("near.tif"));
    for (Path wrong : List.of(probes("tesla.csv", 60, 0.005), probes("metres.csv", 0.06, 5))) {
      assertThat(
              Cli.refused(
                  "reconstruct", Vials.SCAN, calibration, "drive_field=" + wrong, output("no.tif")))
          .contains(wrong.getFileName().toString(), "unit");
    }
    assertThat(folder.resolve("no.tif")).doesNotExist();
  }

  @Test
  void theStatedUncertaintyOfTheSampleIsSavedWithItsCalibration() {
    Path saved = folder.resolve("unsure.json");
    Cli.ok("calibrate", "scan=" + Vials.POINT, "calibration_error=5", "output=" + saved);
    assertThat(CalibrationJson.read(saved).gainError().orElseThrow()).isBetween(0.05, 0.052);
  }

  @Test
  void withNoCalibrationTheProportionsHoldAndTheUnitIsArbitrary() {
    Cli.ok("reconstruct", Vials.SCAN, "core_diameter=22", output("au.tif"));
    Hyperstack image = Vials.open(folder.resolve("au.tif"));
    List<Double> amounts = Vials.amounts(image.volume(0));
    assertThat(image.unit()).isEqualTo("a.u.");
    assertThat(amounts.get(0)).isGreaterThan(0.5 * image.volume(0).values().sum());
    Vials.assertAmounts(amounts, amounts.get(0) / 200);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "core_diameter=22 | keep one", "flip=2 | core_diameter",
            "harmonics=2-12 | highest harmonic", "harmonics=6 | calibrates harmonics",
        "drive_amplitude=6 | other scanner settings", "missing_slabs=40 | slab 40",
            "frames=2 | 1 foreground frame", "psf_kind=measured | give its scan",
        "settings=pom.xml | no TIFF", "show_residuals | no window", "pixel_size=0.001 | too large",
            "projections=/no/such/folder/a.png | folder does not exist",
        "residuals=rest.png | ends in .tif"
      })
  void aRefusalNamesItsCauseAndHarmsNoEarlierFile(String option, String cause) throws IOException {
    Path earlier = Files.writeString(folder.resolve("out.tif"), "earlier");
    assertThat(Cli.refused("reconstruct", Vials.SCAN, calibration, output("out.tif"), option))
        .contains(cause);
    assertThat(earlier).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("out.tif");
  }

  @Test
  void anOutputNeverOverwritesAnInput() throws IOException {
    Path scan = Files.copy(Path.of("test-data/small-vials.mdf"), folder.resolve("scan.mdf"));
    assertThat(Cli.refused("reconstruct", "scan=" + scan, calibration, output("./scan.mdf")))
        .contains("overwrite the input");
  }

  @Test
  void aCancelLeavesNoFile() {
    Mh3dCommand command = Commands.named("reconstruct");
    command
        .options()
        .apply(Stream.of(Vials.SCAN, calibration, output("out.tif")).map(Argument::of).toList());
    QuietDoor door =
        new QuietDoor(
            (stage, fraction) -> {
              if (stage.equals("Finishing")) {
                throw new CancelledException("Esc");
              }
            });
    assertThatThrownBy(() -> command.run(door)).isInstanceOf(CancelledException.class);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aChangedLambdaRepeatsNeitherPortraitsNorCalibrationAndAChangedScanDoes() throws IOException {
    Path scan = Files.copy(Path.of("test-data/small-vials.mdf"), folder.resolve("scan.mdf"));
    Session session = new Session();
    Set<String> once = stagesOf(session, scan, "1e-8");
    assertThat(stagesOf(session, scan, "2e-8"))
        .isSubsetOf(once)
        .noneMatch(stage -> stage.matches("(?i).*(slabs|filter|grid|fit|calib).*"));
    Vials.assertIn(folder.resolve("out.tif"));
    Series.write(Path.of("test-data/small-vials.mdf"), scan, 2);
    assertThat(stagesOf(session, scan, "2e-8")).anyMatch(stage -> stage.contains("slabs"));
    Vials.assertAmounts(Vials.amounts(Vials.open(folder.resolve("out.tif")).volume(0)), 2);
  }

  private Set<String> stagesOf(Session session, Path scan, String lambda) {
    Mh3dCommand command = Commands.named("reconstruct");
    command
        .options()
        .apply(
            Stream.of(
                    "scan=" + scan,
                    "calibration=" + Vials.POINT,
                    "lambda=" + lambda,
                    output("out.tif"))
                .map(Argument::of)
                .toList());
    Set<String> stages = new HashSet<>();
    command.run(new QuietDoor((stage, fraction) -> stages.add(stage)), session);
    return stages;
  }

  @Test
  void aTerminalGetsAProgressBarThatIsWipedAtTheEnd() {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Main.run(
        List.of("portraits", Vials.SCAN, output("p.tif")),
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8),
        new PrintStream(err, true, StandardCharsets.UTF_8),
        true);
    assertThat(err.toString(StandardCharsets.UTF_8))
        .containsPattern("\\[#+-*] \\d+% ")
        .endsWith(" \r")
        .doesNotContain("\n");
  }

  private record QuietDoor(Progress progress) implements Door {
    @Override
    public boolean showsImages() {
      return false;
    }

    @Override
    public void text(String text) {}

    @Override
    public void warn(String warning) {}
  }
}
