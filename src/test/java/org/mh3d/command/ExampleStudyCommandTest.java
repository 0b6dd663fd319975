package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.base.Vec3;
import org.mh3d.physics.simulation.Mouse;
import org.mh3d.physics.simulation.Phantom;

class ExampleStudyCommandTest {
  @TempDir Path folder;

  @Test
  void eachOrganHasItsIronWhereItHasItsLabel() {
    List<Double> amounts = List.of(100.0, 20.0, 30.0);
    double[] byLabel = new double[amounts.size() + 1];
    for (Phantom.Source source : Mouse.holding(amounts).sources()) {
      byLabel[Mouse.label(source.positionMm())] += source.ironUg();
    }
    for (int organ = 0; organ < amounts.size(); organ++) {
      // Voxels that straddle an outline have a tenth of a thin organ's iron.
      assertThat(byLabel[organ + 1] / amounts.get(organ)).isBetween(0.85, 1.0);
    }
    for (Vec3 marker : Mouse.MARKERS_MM) {
      assertThat(Mouse.hounsfield(marker)).isGreaterThan(1000);
    }
  }

  @Test
  void aFolderThatHoldsAnythingIsLeftAlone() throws IOException {
    Path sheet = Files.writeString(folder.resolve("sheet.csv"), "mine");
    assertThat(Cli.refused("example-study", "output=" + folder)).contains("new or empty folder");
    assertThat(sheet).hasContent("mine");
  }

  @Test
  @Tag("slow")
  void aScanOfTheSheetGivesItsTrueLiverOnTheCt() throws IOException {
    Path mice = folder.resolve("mice");
    Cli.ok("example-study", "output=" + mice);
    List<String> sheet = Files.readAllLines(mice.resolve("sheet.csv"));
    assertThat(sheet).hasSize(13);
    List<Path> files = List.of(sheet.get(1).split(",", -1)).stream().map(mice::resolve).toList();
    Path iron = folder.resolve("iron.tif");
    Path moved = folder.resolve("on-ct.nii");
    Path table = folder.resolve("organs.csv");
    Cli.ok("reconstruct", "scan=" + files.get(3), "calibration=" + files.get(4), "output=" + iron);
    Cli.ok(
        "overlay",
        "image=" + iron,
        "anatomy=" + files.get(5),
        "landmarks=" + files.get(7),
        "output=" + moved);
    Cli.ok("measure", "image=" + moved, "labels=" + files.get(6), "output=" + table);
    String liver = Files.readAllLines(table).get(1);
    String truth = Files.readAllLines(mice.resolve("truth.csv")).get(1);
    assertThat(List.of(liver, truth)).allMatch(row -> row.contains(",liver,"));
    // With no outlines in the solve, part of the liver's iron is blurred past its label.
    assertThat(Double.parseDouble(liver.substring(0, liver.indexOf(','))))
        .isCloseTo(
            Double.parseDouble(truth.substring(truth.lastIndexOf(',') + 1)), withinPercentage(30));
  }
}
