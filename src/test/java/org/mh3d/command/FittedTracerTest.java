package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import ij.ImagePlus;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Axis;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.json.CalibrationJson;
import org.scijava.Context;
import org.scijava.command.CommandModule;
import org.scijava.command.CommandService;

class FittedTracerTest {
  private static final String FIT = "core_diameter=fit";

  @TempDir Path folder;

  @Test
  void otherCoresAndAMisstatedDriveAreFound() {
    Path scan = folder.resolve("scan.mdf");
    Path saved = folder.resolve("fit.json");
    Cli.ok(
        "simulate",
        "scanner=small",
        "phantom=point",
        "core_diameter=19",
        "drive_amplitude=6.5",
        "output=" + scan);
    Cli.ok("calibrate", "scan=" + scan, "drive_amplitude=5", FIT, "output=" + saved);
    Calibration found = CalibrationJson.read(saved);
    assertThat(found.isFittedToScan()).isTrue();
    assertThat(found.isQuantitative()).isFalse();
    assertThat(found.tracer().cores())
        .allSatisfy(core -> assertThat(core.diameterNm()).isCloseTo(19, withinPercentage(5)));
    assertThat(found.tracer().lags()).isFalse();
    assertThat(found.driveAtSampleMt().get(Axis.Z)).isCloseTo(6.5, withinPercentage(5));
  }

  @Test
  @Tag("slow")
  @Tag("longest")
  void crowdedVialsPassForNeitherAWeakerDriveNorTwoCoreSizes() {
    Path scan = folder.resolve("scan.mdf");
    Path saved = folder.resolve("fit.json");
    Cli.ok("simulate", "scanner=small", "phantom=vials", "drive_amplitude=6", "output=" + scan);
    Cli.ok("calibrate", "scan=" + scan, "drive_amplitude=5", FIT, "output=" + saved);
    Calibration found = CalibrationJson.read(saved);
    assertThat(found.tracer().cores())
        .allSatisfy(core -> assertThat(core.diameterNm()).isCloseTo(22, withinPercentage(5)));
    assertThat(found.driveAtSampleMt().get(Axis.Z)).isCloseTo(6, withinPercentage(5));
  }

  @Test
  @Tag("slow")
  void savedPortraitsGiveTheProportionsAndTheRecordRepeatsTheFit() {
    String portraits = folder.resolve("portraits.tif").toString();
    Path first = folder.resolve("first.tif");
    Path second = folder.resolve("second.tif");
    Cli.ok("portraits", Vials.SCAN, "output=" + portraits);
    Cli run = Cli.ok("deconvolve", "portraits=" + portraits, FIT, "output=" + first);
    // A drive that is fitted must come within 1% of the stated 5 mT, which is the true one.
    assertThat(run.out())
        .contains("fitted to the scan: cores of 2")
        .containsPattern("the drive as stated|a drive of (4\\.9[5-9]|5\\.0[0-4])");
    assertProportions(Vials.open(first));
    Cli.ok("deconvolve", "settings=" + first, "output=" + second);
    assertThat(ImageFiles.record(second).get("core_diameter")).contains("fit");
    assertThat(ImageFiles.record(second).get("fitted_to_scan"))
        .isPresent()
        .isEqualTo(ImageFiles.record(first).get("fitted_to_scan"));
  }

  @Test
  @Tag("slow")
  void theCommandServiceAsksForItByAFlag() throws Exception {
    try (Context context = new Context(CommandService.class)) {
      File scan = new File("test-data/small-vials.mdf");
      CommandModule module =
          context
              .service(CommandService.class)
              .run(ReconstructCommand.class, true, "scan", scan, "fitTracer", true)
              .get();
      assertProportions(ImagePluses.read((ImagePlus) module.getOutput("resultImage")));
    }
  }

  private static void assertProportions(Hyperstack image) {
    List<Double> amounts = Vials.amounts(image.volume(0));
    assertThat(image.unit()).isEqualTo("a.u.");
    assertThat(amounts.get(0)).isGreaterThan(0.5 * image.volume(0).values().sum());
    Vials.assertAmounts(amounts, amounts.get(0) / 200);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "core_diameter=fit | calibration=test-data/small-point.mdf | keep one",
        "core_diameter=fit | calibration_ug=5 | keep one",
        "core_diameter=fit | flip=2 | Leave flip out",
        "core_diameter=fitted | adapt=off | a number, or fit",
        "fit_tracer=true | adapt=off | no option"
      })
  void whatCannotGoWithItIsRefused(String first, String second, String cause) {
    String output = "output=" + folder.resolve("no.tif");
    assertThat(Cli.refused("reconstruct", Vials.SCAN, first, second, output)).contains(cause);
  }

  @Test
  void anEmptyScanHasNoTracerToFit() {
    Path scan = folder.resolve("empty.mdf");
    Cli.ok("simulate", "scanner=small", "phantom=empty", "output=" + scan);
    assertThat(Cli.refused("calibrate", "scan=" + scan, FIT, "output=" + folder.resolve("no.json")))
        .contains("too little signal");
  }
}
