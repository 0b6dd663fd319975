package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Planes;

/** A brain with two core sizes, under calibrations of one. */
@Tag("slow")
class MiscalibratedTissueTest {
  @TempDir static Path folder;

  @BeforeAll
  static void scan() {
    Cli.ok(
        "simulate",
        "scanner=small",
        "phantom=brain",
        "core_diameter=26,18",
        "output=" + folder.resolve("brain.mdf"));
  }

  private static Planes reconstructed(int coreNm, int iterations) {
    Path point = folder.resolve(coreNm + ".mdf");
    Path image = folder.resolve(coreNm + ".tif");
    Cli.ok(
        "simulate", "scanner=small", "phantom=point", "core_diameter=" + coreNm, "output=" + point);
    Cli.ok(
        "reconstruct",
        "scan=" + folder.resolve("brain.mdf"),
        "calibration=" + point,
        "iterations=" + iterations,
        "output=" + image);
    return Vials.open(image).volume(0).values();
  }

  @Test
  void pointsThatKeepWalkingDoNotHoldUpTheField() {
    Planes iron = reconstructed(25, 160);
    assertThat((long) iron.positive().length).isGreaterThan(iron.shape().voxels() / 10);
  }

  @Test
  void theModelsErrorIsNotDrawnAsIronThatTheScanHardlySees() {
    double truth = Vials.open(folder.resolve("brain-phantom.tif")).volume(0).values().sum();
    assertThat(reconstructed(19, 4000).sum()).isCloseTo(truth, withinPercentage(25));
  }
}
