package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.PointScans;
import org.mh3d.Vials;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Progress;
import org.mh3d.command.option.Argument;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.mdf.Series;

@Tag("slow")
class BatchCommandTest {
  @TempDir Path folder;
  private Path study;

  @BeforeEach
  void writeTheCalibration() throws IOException {
    study = Files.createDirectory(folder.resolve("study [µ]"));
    scan("point.mdf", 1000);
  }

  private Path scan(String name, double ironUg) throws IOException {
    return PointScans.write(study.resolve(name), ironUg);
  }

  private Cli batch(String scans, Path output, String... more) {
    return Cli.run(
        Stream.concat(
                Stream.of(
                    "batch",
                    "scans=" + study + scans,
                    "calibration=" + study.resolve("point.mdf"),
                    "output=" + output),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private static List<String> column(Path summary, String name) throws IOException {
    try (CSVParser rows =
        CSVFormat.DEFAULT
            .builder()
            .setHeader()
            .get()
            .parse(new StringReader(Files.readString(summary)))) {
      return rows.stream().map(row -> row.get(name)).toList();
    }
  }

  private static double[] iron(Path summary) throws IOException {
    return column(summary, "iron").stream()
        .filter(cell -> !cell.isEmpty())
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @Test
  void itGoesOnPastABadFileAndLaterDoesOnlyWhatHasChanged() throws IOException {
    scan("a.mdf", 100);
    Files.writeString(study.resolve("b.mdf"), "not a scan");
    Path last = scan("c.MDF", 200);
    Files.writeString(study.resolve("._a.mdf"), "a resource fork");
    Path images = folder.resolve("images/new");
    Path summary = images.resolve("batch-summary.csv");

    Path report = folder.resolve("study.html");
    Cli first = batch("", images, "report=" + report);
    assertThat(first.status()).isEqualTo(2);
    assertThat(first.err()).contains("1 of 3 scans failed");
    assertThat(column(summary, "status")).containsExactly("done", "failed", "done");
    assertThat(column(summary, "message").get(1)).contains("not an MDF file");
    Path sources = images.resolve("batch-sources.csv");
    assertThat(column(sources, "image")).containsExactly("a-iron.tif", "c-iron.tif");
    assertThat(column(sources, "iron_ug").stream().mapToDouble(Double::parseDouble).toArray())
        .containsExactly(new double[] {100, 200}, within(6.0));
    assertThat(Files.readString(report)).contains("<h2>a-iron.tif", "Failed: ", "<h2>c-iron.tif");
    assertThat(iron(summary)).containsExactly(new double[] {100, 200}, within(5.0));

    Path single = folder.resolve("single.tif");
    Cli.ok(
        "reconstruct",
        "scan=" + last,
        "calibration=" + study.resolve("point.mdf"),
        "output=" + single);
    assertThat(Vials.open(images.resolve("c-iron.tif")).volume(0).values().flat())
        .containsExactly(Vials.open(single).volume(0).values().flat(), within(1e-3f));

    scan("b.mdf", 50);
    scan("c.MDF", 150);
    assertThat(batch("", images).status()).isZero();
    assertThat(column(summary, "status")).containsExactly("skipped", "done", "done");
    assertThat(iron(summary)).containsExactly(new double[] {100, 50, 150}, within(5.0));
  }

  @Test
  void anotherOptionADamagedImageOrRedoMakesItAgain() throws IOException {
    scan("a.mdf", 100);
    Path images = folder.resolve("images");
    assertThat(batch("", images, "iterations=1").out()).doesNotContain("skipped");
    assertThat(batch("", images, "iterations=1", "threads=1").out()).contains("skipped");
    assertThat(batch("", images, "iterations=2").out()).contains("µg of iron");
    assertThat(batch("", images, "iterations=2", "redo=true").out()).contains("µg of iron");
    Path image = images.resolve("a-iron.tif");
    Files.write(image, Arrays.copyOf(Files.readAllBytes(image), (int) Files.size(image) / 2));
    assertThat(batch("", images, "iterations=2").out()).contains("µg of iron");
  }

  @Test
  void shardsShareTheScansEvenWhenTheyWriteAmongThem() throws IOException {
    for (String name : List.of("a.mdf", "day 1/a.mdf", "day 2/deep/b.mdf")) {
      scan(name, 100);
    }
    for (String shard : List.of("1/2", "2/2")) {
      assertThat(batch("/**/*.mdf", study, "format=mdf", "iterations=1", "shard=" + shard).status())
          .isZero();
    }
    assertThat(column(study.resolve("batch-summary-1-of-2.csv"), "output"))
        .containsExactly(
            study.resolve("a-iron.mdf").toString(),
            study.resolve("day 2/deep/b-iron.mdf").toString());
    assertThat(column(study.resolve("batch-summary-2-of-2.csv"), "output"))
        .containsExactly(study.resolve("day 1/a-iron.mdf").toString());
  }

  @Test
  void theSummaryAgreesWithTheImagesWheneverTheBatchIsStopped() throws IOException {
    scan("a.mdf", 100);
    scan("b.mdf", 200);
    Path images = folder.resolve("images");
    Path summary = images.resolve("batch-summary.csv");
    batch("", images);
    Mh3dCommand again = Commands.named("batch");
    again
        .options()
        .apply(
            List.of(
                new Argument("scans", study.toString()),
                new Argument("calibration", study.resolve("point.mdf").toString()),
                new Argument("calibration_ug", "500"),
                new Argument("output", images.toString())));
    StopsAtTheSecondScan door = new StopsAtTheSecondScan(summary, new ArrayList<>());

    assertThatThrownBy(() -> again.run(door)).isInstanceOf(CancelledException.class);
    assertThat(column(summary, "status")).containsExactly("done", "pending");
    assertThat(iron(summary))
        .containsExactly(
            new double[] {Vials.open(images.resolve("a-iron.tif")).volume(0).values().sum()},
            within(1e-3));
    assertThat(iron(summary)[0]).isCloseTo(50, within(3.0));
    assertThat(door.heard())
        .containsSubsequence("[pending, pending]", "[done, pending]")
        .doesNotContain("[done, done]")
        .last()
        .asString()
        .startsWith("Stopped with 1 of 2 scans finished");
  }

  /** Hears the texts, and at each step the summary that a kill would leave. */
  private record StopsAtTheSecondScan(Path summary, List<String> heard) implements Door {
    @Override
    public Progress progress() {
      return (stage, fraction) -> {
        try {
          heard.add(column(summary, "status").toString());
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
        if (stage.startsWith("2/2")) {
          throw new CancelledException("Esc");
        }
      };
    }

    @Override
    public boolean showsImages() {
      return false;
    }

    @Override
    public void text(String text) {
      heard.add(text);
    }

    @Override
    public void warn(String warning) {}
  }

  @Test
  void aSummaryOfOtherShardsIsSetAsideWhenItsImagesAreReplaced() throws IOException {
    scan("a.mdf", 100);
    Path images = folder.resolve("images");
    batch("", images, "iterations=1");
    assertThat(batch("", images, "iterations=2", "shard=1/2").err()).contains("earlier summary");
    assertThat(images.resolve("batch-summary.csv")).doesNotExist();
    assertThat(images.resolve("batch-summary.csv.outdated")).isNotEmptyFile();
  }

  @Test
  void aSeriesGetsARowForEachFrame() throws IOException {
    Series.write(scan("plain.mdf", 100), study.resolve("series.mdf"), 1, 0.5);
    assertThat(batch("/s?ries*", folder, "frames=each").status()).isZero();
    assertThat(iron(folder.resolve("batch-summary.csv")))
        .containsExactly(new double[] {100, 50}, within(5.0));
  }

  @Test
  void whatWouldLoseDataOrDoNothingIsRefusedBeforeAnyWork() throws IOException {
    Path images = folder.resolve("images");
    assertThat(batch("", images).err()).contains("no scan was found");
    scan("a.mdf", 100);
    scan("a.h5", 100);
    scan("a-iron.mdf", 100);
    assertThat(batch("/a.*", images).err()).contains("would both give");
    assertThat(batch("", study, "format=mdf").err()).contains("would overwrite the scan");
    assertThat(batch("", images, "shard=0/10").err()).contains("counting from 1");
    assertThat(images).doesNotExist();
  }

  @Test
  void theReportMayLieInTheNewFolderWhoseNestedImagesAreMeasured() throws IOException {
    scan("a/day7.mdf", 100);
    scan("b/day7.mdf", 300);
    Path images = folder.resolve("new").resolve("images");
    Cli run =
        batch(
            "/**/day*.mdf",
            images,
            "report=" + images.resolve("all.html"),
            "summary=" + images.resolveSibling("all.csv"));
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(images.resolve("all.html")).content().contains("day7-iron.tif");
    assertThat(Cli.ok("measure", "image=" + images).out().lines())
        .filteredOn(line -> line.contains("day7-iron.tif was measured"))
        .hasSize(2);
  }
}
