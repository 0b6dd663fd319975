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

/** The tumour with a tenth of its iron, where noise could break its tissue into islands. */
@Tag("slow")
class FaintTissueTest {
  @Test
  void itConvergesInFewStepsToOneOrganAndItsNode(@TempDir Path folder) throws IOException {
    Path scan = folder.resolve("scan.mdf");
    Path point = folder.resolve("point.mdf");
    Path image = folder.resolve("iron.tif");
    Path table = folder.resolve("table.csv");
    Cli.ok(
        "simulate", "scanner=small", "phantom=tumour", "iron_ug=142", "seed=3", "output=" + scan);
    Cli.ok("simulate", "scanner=small", "phantom=point", "output=" + point);

    Cli solve =
        Cli.ok(
            "reconstruct",
            "scan=" + scan,
            "calibration=" + point,
            "iterations=500",
            "output=" + image);
    Cli.ok("measure", "image=" + image, "output=" + table);

    assertThat(solve.out()).contains("(converged)");
    List<String[]> rows = Files.readAllLines(table).stream().map(row -> row.split(",")).toList();
    int low = List.of(rows.get(0)).indexOf("iron_low_ug");
    List<Double> certain =
        rows.stream()
            .skip(1)
            .filter(row -> Double.parseDouble(row[low]) > 0)
            .map(row -> Double.valueOf(row[0]))
            .toList();
    assertThat(certain).hasSize(2);
    assertThat(certain.get(0)).isCloseTo(139.5, withinPercentage(5));
  }
}
