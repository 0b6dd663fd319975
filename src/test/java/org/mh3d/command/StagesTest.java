package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ij.ImagePlus;
import ij.gui.Roi;
import ij.io.FileSaver;
import ij.process.ImageProcessor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.Look;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.json.CalibrationJson;

@Tag("slow")
class StagesTest {
  @TempDir static Path kept;
  private static Path json;
  private static Path portraits;

  @TempDir Path folder;

  @BeforeAll
  static void calibrateFromPortraits() {
    json = kept.resolve("point.json");
    portraits = kept.resolve("vials-portraits.tif");
    Cli.ok("portraits", "scan=" + Vials.POINT, "output=" + kept.resolve("point.tif"));
    Cli.ok("calibrate", "portraits=" + kept.resolve("point.tif"), "output=" + json);
    Cli.ok("portraits", Vials.SCAN, "calibration=" + json, "output=" + portraits);
  }

  private Path made(String name, String... words) {
    Path file = folder.resolve(name);
    Cli.ok(Stream.concat(Stream.of(words), Stream.of("output=" + file)).toArray(String[]::new));
    return file;
  }

  private Path edited(Consumer<ImagePlus> edit) {
    ImagePlus image = ImageFiles.open(portraits).orElseThrow();
    edit.accept(image);
    new FileSaver(image).saveAsTiff(folder.resolve("edited.tif").toString());
    return folder.resolve("edited.tif");
  }

  private static void fill(ImagePlus image, Roi area, int slab, double value) {
    for (int channel = 1; channel <= image.getNChannels(); channel++) {
      ImageProcessor plane = image.getStack().getProcessor(image.getStackIndex(channel, slab, 1));
      plane.setValue(value);
      plane.fill(area);
    }
  }

  @Test
  void theCalibrationFindsTheSimulatedSample() {
    Calibration found = CalibrationJson.read(json);
    assertThat(found.samplePositionMm().orElseThrow().minus(new Vec3(1.3, -2.1, 0.8)).length())
        .isLessThan(0.1);
    assertThat(found.tracer().cores().get(0).diameterNm()).isCloseTo(22, withinPercentage(2));
  }

  @Test
  void savedPortraitsDeconvolveToWhatReconstructGives() {
    Planes whole =
        Vials.open(made("whole.tif", "reconstruct", Vials.SCAN, "calibration=" + json))
            .volume(0)
            .values();
    Planes corrected =
        Vials.open(made("a.tif", "deconvolve", "portraits=" + portraits)).volume(0).values();
    Planes recorded =
        Vials.open(
                made(
                    "b.tif",
                    "deconvolve",
                    "portraits=" + made("raw.tif", "portraits", Vials.SCAN),
                    "calibration=" + json))
            .volume(0)
            .values();
    assertThat(corrected.plus(-1, whole).norm()).isLessThan(1e-3 * whole.norm());
    assertThat(recorded.plus(-1, whole).norm()).isLessThan(1e-3 * whole.norm());
  }

  @ParameterizedTest
  @ValueSource(strings = {"exact", "measured"})
  void savedPsfsGiveTheIron(String kind) {
    Path psf = made("psf.tif", "psf", Vials.SCAN, "calibration=" + Vials.POINT, "psf_kind=" + kind);
    Path iron = made("iron.tif", "deconvolve", "portraits=" + portraits, "psf=" + psf);
    Vials.assertIn(iron);
    assertThat(ImageFiles.record(iron).get("psf_kind")).contains(kind);
  }

  @Test
  void psfsFromScannerValuesTakeTheirGainsFromThePortraits() {
    Path psf =
        made(
            "psf.tif",
            "psf",
            "gradient=-0.277,-0.277,0.554",
            "drive_amplitude=5",
            "drive_axis=z",
            "core_diameter=22",
            "field_of_view=120,120,50");
    Vials.assertIn(made("iron.tif", "deconvolve", "portraits=" + portraits, "psf=" + psf));
  }

  @Test
  void psfsReachAcrossAWideFieldOfView() {
    Grid grid =
        Vials.open(
                made(
                    "psf.tif",
                    "psf",
                    "calibration=" + json,
                    "field_of_view=900,10,300",
                    "harmonics=2"))
            .grid();
    assertThat(grid.x().lastMm()).isGreaterThan(900);
    assertThat(grid.z().lastMm()).isGreaterThan(300);
  }

  @Test
  void psfsThatAreTooShortForThePortraitsGetAWarning() {
    Path psf = made("psf.tif", "psf", "calibration=" + json, "field_of_view=40,40,40");
    assertThat(
            Cli.ok(
                    "deconvolve",
                    "portraits=" + portraits,
                    "psf=" + psf,
                    "iterations=1",
                    "output=" + folder.resolve("x.tif"))
                .err())
        .contains("spans 120 mm");
  }

  @Test
  void langevinPsfsFitAFiveMilliteslaDriveWorse() {
    Function<String, Double> misfit =
        kind ->
            Double.valueOf(
                ImageFiles.record(
                        made(
                            "i.tif",
                            "deconvolve",
                            "portraits=" + portraits,
                            "psf_kind=" + kind,
                            "iterations=60"))
                    .get("misfit")
                    .orElseThrow());
    assertThat(misfit.apply("langevin")).isGreaterThan(misfit.apply("exact"));
  }

  @Test
  void aClearedRegionTakesItsVialAway() {
    Path cleared =
        edited(
            image ->
                IntStream.rangeClosed(1, image.getNSlices())
                    .forEach(
                        slab ->
                            fill(
                                image,
                                new Roi(
                                    0,
                                    image.getHeight() * 5 / 8,
                                    image.getWidth(),
                                    image.getHeight()),
                                slab,
                                0)));
    List<Double> amounts =
        Vials.amounts(
            Vials.open(
                    made(
                        "iron.tif",
                        "deconvolve",
                        "portraits=" + cleared,
                        "adapt=off",
                        "pixel_size=4",
                        "voxel_depth=2"))
                .volume(0));
    // Not exactly: each vial has long tails on both sides of the cut.
    assertThat(amounts.get(0)).isGreaterThan(150);
    assertThat(amounts.get(2)).isLessThan(10);
  }

  @Test
  void portraitsThatWereWhollyClearedGiveAnEmptyImageAndAWarning() {
    Path cleared =
        edited(
            image ->
                IntStream.rangeClosed(1, image.getNSlices())
                    .forEach(slab -> fill(image, new Roi(0, 0, 999, 999), slab, 0)));
    assertThat(
            Cli.ok("deconvolve", "portraits=" + cleared, "output=" + folder.resolve("x.tif")).err())
        .contains("No signal");
    assertThat(Vials.open(folder.resolve("x.tif")).volume(0).values().norm()).isZero();
  }

  @Test
  void portraitsThatWereTripledHoldThriceTheIron() {
    Path tripled =
        edited(
            image ->
                IntStream.rangeClosed(1, image.getStackSize())
                    .forEach(plane -> image.getStack().getProcessor(plane).multiply(3)));
    Vials.assertAmounts(
        Vials.amounts(Vials.open(made("iron.tif", "deconvolve", "portraits=" + tripled)).volume(0)),
        3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"missing_slabs=4", "missing_region=0,0,999,999,4"})
  void aSpoiltSlabThatIsMarkedAsMissingDoesNotCount(String mark) {
    Path spoilt = edited(image -> fill(image, new Roi(0, 0, 999, 999), 4, 1e-3));
    Vials.assertIn(made("iron.tif", "deconvolve", "portraits=" + spoilt, mark));
  }

  @Test
  void aPlainStackIsDeconvolvedWithScannerValues() {
    Path plain =
        edited(
            image -> {
              image.setStack(
                  ij.plugin.SubHyperstackMaker.makeSubhyperstack(
                          image, "1-4", "1-" + image.getNSlices(), "1")
                      .getStack(),
                  4,
                  image.getNSlices(),
                  1);
              image.setProperty("Info", null);
            });
    assertThat(
            Cli.refused(
                "deconvolve",
                "portraits=" + plain,
                "calibration=" + json,
                "output=" + folder.resolve("x.tif")))
        .contains("gradient=", "drive_amplitude");
    Vials.assertIn(
        made(
            "iron.tif",
            "deconvolve",
            "portraits=" + plain,
            "calibration=" + json,
            "gradient=-0.277,-0.277,0.554",
            "drive_amplitude=5",
            "drive_axis=z"));
  }

  @Test
  void plainStacksWithASignOfTheirOwnCalibrateEachOther() throws IOException {
    String[] scanner = {"gradient=-0.277,-0.277,0.554", "drive_amplitude=5", "drive_axis=z"};
    Path point =
        plain(
            made("p.tif", "portraits", "scan=" + Vials.POINT, "calibration=" + json), "point.tif");
    Path own =
        made(
            "own.json",
            "calibrate",
            "portraits=" + point,
            "calibration_ug=1000",
            scanner[0],
            scanner[1],
            scanner[2]);
    Path vials = plain(portraits, "vials.tif");
    Vials.assertIn(
        made(
            "iron.tif",
            "deconvolve",
            "portraits=" + vials,
            "calibration=" + own,
            scanner[0],
            scanner[1],
            scanner[2]));
    List<Double> amounts =
        Vials.amounts(
            Vials.open(
                    made(
                        "au.tif",
                        "deconvolve",
                        "portraits=" + vials,
                        "core_diameter=22",
                        scanner[0],
                        scanner[1],
                        scanner[2]))
                .volume(0));
    Vials.assertAmounts(amounts, amounts.get(0) / 200);
  }

  /** The four in-phase channels with no record, and the third harmonic negated. */
  private Path plain(Path ours, String name) throws IOException {
    Hyperstack stack = Vials.open(ours);
    List<Hyperstack.Layer> layers =
        IntStream.range(0, 4)
            .mapToObj(
                c -> new Hyperstack.Layer("", stack.volume(c).values().times(c == 1 ? -1 : 1)))
            .toList();
    TiffWriter.write(
        new Hyperstack(
            name, stack.grid(), Axis.Z, layers, 1, List.of(), "V", Look.SIGNED, ImageRecord.NONE),
        folder.resolve(name));
    return folder.resolve(name);
  }

  @Test
  void phasesFromARegionAgreeWithThePointScansAndCanBeFlipped() {
    Calibration point = CalibrationJson.read(json);
    Calibration phases =
        CalibrationJson.read(
            made(
                "phases.json",
                "calibrate",
                Vials.SCAN,
                "core_diameter=22",
                "region=0,0,30,35",
                "flip=3"));
    assertThat(phases.isQuantitative()).isFalse();
    for (Gain gain : point.gains()) {
      double turn = phases.gain(gain.channel()).rotationRad() - gain.rotationRad();
      assertThat(Math.cos(turn)).isCloseTo(gain.channel().harmonic() == 3 ? -1 : 1, within(0.005));
    }
  }

  @Test
  void theWrongKindOfImageIsRefusedByName() {
    Path psf = made("psf.tif", "psf", "calibration=" + json, "harmonics=3");
    String output = "output=" + folder.resolve("x.tif");
    assertThat(Cli.refused("deconvolve", "portraits=" + psf, output)).contains("psf.tif holds psf");
    assertThat(Cli.refused("deconvolve", "portraits=" + portraits, "psf=" + portraits, output))
        .contains("no record of PSFs");
    assertThat(Cli.refused("deconvolve", "portraits=" + kept.resolve("point.tif"), output))
        .contains("no calibration");
    assertThat(
            Cli.refused(
                "deconvolve", "portraits=" + portraits, "psf=" + psf, "pixel_size=3.1", output))
        .contains("psf.tif", "3.1");
  }
}
