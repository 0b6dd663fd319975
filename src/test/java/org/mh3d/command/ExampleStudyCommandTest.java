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
  void aRowOfTheSheetGivesTheTrueIronOfEachOrgan() throws IOException {
    Path mice = folder.resolve("mice");
    Cli.ok("example-study", "output=" + mice);
    List<String> sheet = Files.readAllLines(mice.resolve("sheet.csv"));
    assertThat(sheet).hasSize(13);
    Path last = Files.write(mice.resolve("last.csv"), List.of(sheet.get(0), sheet.get(12)));
    Cli.ok("study", "sheet=" + last, "output=" + folder.resolve("results"));
    for (String organ : Mouse.ORGANS) {
      assertThat(lastIron(folder.resolve("results/study-organs.csv"), organ))
          .as(organ)
          .isCloseTo(lastIron(mice.resolve("truth.csv"), organ), withinPercentage(10));
    }
  }

  private static double lastIron(Path table, String organ) throws IOException {
    List<List<String>> rows =
        Files.readAllLines(table).stream().map(line -> List.of(line.split(",", -1))).toList();
    List<List<String>> own = rows.stream().filter(row -> row.contains(organ)).toList();
    return Double.parseDouble(own.get(own.size() - 1).get(rows.get(0).indexOf("iron_ug")));
  }
}
