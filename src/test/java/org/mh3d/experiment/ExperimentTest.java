package org.mh3d.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.base.Progress;
import org.mh3d.command.Commands;
import org.mh3d.comparison.Method;
import org.mh3d.io.figure.Figures;

/** The quick version of each experiment, held to what docs/validation.md says of it. */
@Tag("slow")
@Tag("longest")
class ExperimentTest {
  static final String AMOUNT = "amount_error_percent";
  private static final String STRAY = "stray_percent";
  static final String DIFFERENCE = "difference_from_mh3d_percent";

  static Outcome run(Experiment experiment) {
    Outcome outcome = experiment.run(true, Progress.NONE);
    assertThat(Figures.draw(outcome.rows()).getWidth()).isBetween(400, 1300);
    return outcome;
  }

  @Test
  void exactPsfsHoldAtAnyAmplitudeAndDerivativesOnlyAtAWeakOne() {
    Outcome psfs = run(Experiment.PSFS);
    assertThat(psfs.findings())
        .filteredOn(found -> found.quantity().equals("exact_error_percent"))
        .hasSize(24)
        .allMatch(found -> found.value() < 2);
    assertThat(psfs.get("1 mT, h2", "derivative_error_percent")).isLessThan(3);
    assertThat(psfs.get("5 mT, h3", "derivative_shape_error_percent")).isGreaterThan(20);
  }

  @Test
  void aCommercialImageGivesEachOrganWhereAThresholdTriplesTheLiver() {
    Outcome images = Experiment.COMMERCIAL.run(true, Progress.NONE);
    for (String basis : List.of("usual, standard", "usual, vials")) {
      assertThat(images.get(basis, "covered")).isEqualTo(4);
      assertThat(images.get(basis, "false_sources")).isZero();
      assertThat(images.get(basis, "liver_error_percent")).isBetween(-4.0, 4.0);
    }
    assertThat(images.get("usual, max:0.5", "liver_error_percent")).isGreaterThan(100);
  }

  @Test
  void portraitsKeepTheSignalAndNoHarmonicSeesAnEvenFill() {
    Outcome signal = run(Experiment.SIGNAL);
    assertThat(signal.get("helix, h2-7", "lost_percent")).isLessThan(1);
    assertThat(signal.get("helix, h2-5", "lost_percent"))
        .isBetween(signal.get("helix, h2-7", "lost_percent"), 2.0);
    assertThat(signal.get("rod of 320 mm, h2", "signal_over_one_mm")).isLessThan(0.01);
  }

  @Test
  void equalVialsComeOutEqualAndSharperAlongTheDrive() {
    Outcome vials = run(Experiment.VIALS);
    assertThat(vials.get("default", "mean_ug")).isCloseTo(80, withinPercentage(3));
    assertThat(vials.get("default", "variation_percent")).isLessThan(5);
    assertThat(vials.get("default", "fwhm_x_mm"))
        .isGreaterThan(1.8 * vials.get("default", "fwhm_z_mm"));
  }

  @Test
  void aFineMeshBeatsOneAsCoarseAsTheSlabs() {
    Outcome mesh = run(Experiment.MESH);
    assertThat(mesh.get("1 mm, default", AMOUNT)).isLessThan(3);
    assertThat(mesh.get("5 mm, default", "misfit_percent"))
        .isGreaterThan(1.5 * mesh.get("1 mm, default", "misfit_percent"));
    assertThat(mesh.get("5 mm, paper", "fwhm_z_mm"))
        .isGreaterThan(mesh.get("1 mm, paper", "fwhm_z_mm"));
  }

  @Test
  void paddingTakesUpIronBeyondTheEdge() {
    Outcome padding = run(Experiment.PADDING);
    assertThat(Math.abs(padding.get("inside, padded, default", "total_error_percent")))
        .isLessThan(2);
    assertThat(padding.get("across, padded, default", STRAY))
        .isLessThan(padding.get("across, unpadded, default", STRAY));
    assertThat(padding.get("across, padded, paper", "misfit_percent"))
        .isLessThan(padding.get("across, unpadded, paper", "misfit_percent"));
  }

  @Test
  void theBoundaryTermLowersThePapersBackground() {
    Outcome alpha = run(Experiment.ALPHA);
    assertThat(alpha.get("alpha 4, paper", STRAY)).isLessThan(alpha.get("alpha 0, paper", STRAY));
    assertThat(alpha.get("alpha 0, default", STRAY)).isLessThan(1);
  }

  @Test
  void everyMethodFindsTheHelix() {
    Outcome helix = run(Experiment.HELIX);
    for (Method method : Method.values()) {
      assertThat(helix.get(method + ", default", AMOUNT)).isLessThan(3);
    }
    assertThat(helix.get("third, paper", STRAY)).isGreaterThan(helix.get("mh3d, paper", STRAY));
    assertThat(helix.get("mhad, exact", "error_percent")).isLessThan(2);
    assertThat(helix.get("mhad, fourier", "error_percent")).isGreaterThan(5);
  }

  @Test
  void lymphNodesShowBesideTheInjectionSite() {
    Outcome nodes = run(Experiment.NODES);
    for (String method : List.of("mh3d, default", "model, default")) {
      assertThat(nodes.get(method, AMOUNT)).isLessThan(25);
      assertThat(nodes.get(method, "site_ug")).isCloseTo(28_000, withinPercentage(1));
    }
  }

  @Test
  void onANoisyLineScanTheThirdHarmonicAloneIsWorse() {
    Outcome line = run(Experiment.FFL);
    assertThat(line.get("third, lambda 0.001", "snr_mean"))
        .isLessThan(line.get("mh3d, lambda 0.001", "snr_mean") / 2);
    assertThat(line.get("model, lambda 0.001", "fwhm_mm"))
        .isCloseTo(line.get("mh3d, lambda 0.001", "fwhm_mm"), withinPercentage(10));
  }

  @Test
  void recoveredIronFollowsTheTrueAndAnEmptyScanStaysEmpty() {
    Outcome linearity = run(Experiment.LINEARITY);
    assertThat(linearity.get("10 µg, default", "mean_ug")).isCloseTo(10, withinPercentage(5));
    assertThat(linearity.get("1000 µg, default", "mean_ug")).isCloseTo(1000, withinPercentage(2));
    assertThat(linearity.get("no iron, default", "most_ug")).isLessThan(0.1);
  }

  @Test
  void pairsAreResolvedCloserAlongTheDriveThanAcrossIt() {
    Outcome pairs = run(Experiment.RESOLUTION);
    assertThat(pairs.get("mh3d, default, 100 µg", "resolved_z_mm")).isLessThanOrEqualTo(8);
    assertThat(pairs.get("mh3d, default, 100 µg", "resolved_x_mm")).isBetween(9.0, 18.0);
  }

  @Test
  void anUnevenDriveCostsIronOnlyIfItIsNotFittedAndAnotherRelaxationLawLittle() {
    Outcome mismatch = run(Experiment.MISMATCH);
    assertThat(mismatch.get("no mismatch", AMOUNT)).isLessThan(2);
    assertThat(mismatch.get("other relaxation law", AMOUNT)).isLessThan(5);
    assertThat(mismatch.get("drive +10% at 50 mm, adapt=off", AMOUNT)).isBetween(5.0, 20.0);
    assertThat(mismatch.get("drive +10% at 50 mm", AMOUNT)).isLessThan(2);
  }

  @Test
  void intervalsHoldRandomSourcesOnAFlawedScannerAndNoArtefactIsCertain() {
    Outcome intervals = run(Experiment.INTERVALS);
    assertThat(intervals.get("all", "sources")).isEqualTo(10);
    assertThat(intervals.get("all", "covered_percent")).isGreaterThanOrEqualTo(90);
    assertThat(intervals.get("certain, over 100 µg", "median_half_width_percent"))
        .isLessThan(intervals.get("doubtful or not found", "median_half_width_percent"));
    assertThat(intervals.get("certain", "sources")).isGreaterThanOrEqualTo(7);
    assertThat(intervals.get("artefacts", "certain")).isZero();
  }

  @Test
  void allAnglesSolvedTogetherFindAFainterNodeThanBackProjection() {
    Outcome turning = run(Experiment.TURNING);
    assertThat(turning.get("liver, joint", "iron_ug")).isCloseTo(300, withinPercentage(5));

    assertThat(turning.get("joint", "faintest_node_ug"))
        .isLessThan(turning.get("back-projected", "faintest_node_ug"));
  }

  @Test
  void theCommandOffersEachExperimentAndWritesItsFigureAndNumbers(@TempDir Path folder)
      throws IOException {
    assertThat(Commands.named("experiment").options().find("name").orElseThrow().choices())
        .containsExactlyElementsOf(
            Stream.concat(
                    Arrays.stream(Experiment.values()).map(Experiment::toString), Stream.of("all"))
                .toList());
    Cli.ok("experiment", "name=psfs", "quick=true", "folder=" + folder);
    assertThat(Files.readAllLines(folder.resolve("psfs.csv")))
        .hasSize(73)
        .startsWith("subject,quantity,value,format");
    assertThat(javax.imageio.ImageIO.read(folder.resolve("psfs.png").toFile()).getHeight())
        .isGreaterThan(400);
    assertThat(Cli.refused("experiment", "folder=" + folder.resolve("absent"))).contains("folder");
  }
}
