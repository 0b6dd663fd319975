package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.PointScans;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.command.option.Argument;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.mdf.Series;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.scan.Scan;

class StudyCommandTest {
  private static final Grid GRID = Grid.of(axis -> GridAxis.centred(0, 2, 31));
  private static final String ORGANS = "study-organs.csv";
  private static final Phantom MARKERS =
      Phantom.point(-20, -20, 0, 30)
          .plus(Phantom.point(20, -20, 6, 40))
          .plus(Phantom.point(-20, 8, -10, 50))
          .plus(Phantom.point(12, 22, 20, 35));

  @TempDir Path folder;

  private void image(String name, Volume volume) throws IOException {
    TiffWriter.write(
        Hyperstack.of(name, volume, Hyperstack.MICROGRAMS, ImageRecord.of("iron")),
        folder.resolve(name));
  }

  /** Two sources, 20 mm apart. */
  private void pair(String name, double shiftMm, double leftUg, double rightUg) throws IOException {
    image(
        name,
        Phantom.point(shiftMm - 10, 0, 0, leftUg)
            .plus(Phantom.point(shiftMm + 10, 0, 0, rightUg))
            .render(GRID));
  }

  private Cli study(String sheet, String... more) throws IOException {
    Path file = Files.writeString(folder.resolve("sheet.csv"), sheet);
    return Cli.run(
        Stream.concat(
                Stream.of("study", "sheet=" + file, "output=" + folder.resolve("out")),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private String saved(String name) throws IOException {
    return Files.readString(folder.resolve("out").resolve(name));
  }

  /** Each row's cells in these columns, with spaces between. */
  private List<String> cells(String table, String... columns) throws IOException {
    try (CSVParser rows =
        CSVFormat.DEFAULT.builder().setHeader().get().parse(new StringReader(saved(table)))) {
      return rows.stream()
          .map(row -> String.join(" ", Stream.of(columns).map(row::get).toList()))
          .toList();
    }
  }

  @Test
  void aSourceKeepsItsNameWhenItIsOvertakenShiftedOrGone() throws IOException {
    pair("1.tif", 0, 200, 50);
    pair("2.tif", 12, 20, 100);
    image("3.tif", Phantom.point(22, 0, 0, 80).render(GRID));
    Cli run = study("animal,day,image\nm,7,2.tif\nm,1,1.tif\nm,14,3.tif\n");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(cells(ORGANS, "day", "region", "iron_ug", "note"))
        .containsExactly(
            "1 source 1 200 ",
            "1 source 2 50 ",
            "1 whole animal 250 ",
            "7 source 1 20 ",
            "7 source 2 100 ",
            "7 whole animal 120 ",
            "14 source 1 0 not found",
            "14 source 2 80 ",
            "14 whole animal 80 ");
  }

  @Test
  void markersPlaceTheLabelsAndAreNotTheAnimalsIron() throws IOException {
    image("iron.tif", MARKERS.plus(Phantom.point(0, 0, 0, 100)).render(GRID));
    // In the labels' image, all lies 6 mm further along x.
    Files.writeString(
        folder.resolve("markers.csv"),
        "x_mm,y_mm,z_mm\n-14,-20,0\n26,-20,6\n-14,8,-10\n18,22,20\n");
    Volume labels = Volume.zeros(GRID);
    for (int voxel = 0; voxel < GRID.shape().voxels(); voxel++) {
      labels.values().add(voxel, GRID.at(voxel).minus(new Vec3(6, 0, 0)).length() < 3.5 ? 1 : 0);
    }
    image("labels.tif", labels);
    Cli run =
        study(
            "animal,day,image,labels,landmarks\na,1,iron.tif,,markers.csv\nb,1,iron.tif,labels.tif,markers.csv\n");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(cells(ORGANS, "animal", "region", "volume_mm3"))
        .containsExactly("a source 1 ", "a whole animal ", "b label 1 216", "b whole animal ");
    assertThat(cells(ORGANS, "iron_ug"))
        .allSatisfy(iron -> assertThat(Double.parseDouble(iron)).isCloseTo(100, within(0.001)));
    assertThat(Double.parseDouble(cells(ORGANS, "ug_per_ml").get(2)))
        .isCloseTo(100 / 0.216, within(0.01));
  }

  @Test
  void theMarkersIronDoesNotWidenTheAnimalsInterval() throws IOException {
    Files.copy(
        Path.of("test-data/formats/iron-1-uncertainty-3.nii.gz"), folder.resolve("v.nii.gz"));
    assertThat(study("animal,day,image\nm,1,v.nii.gz\n").status()).isZero();
    // All three vials become markers, which leaves an empty animal.
    Files.writeString(
        folder.resolve("markers.txt"),
        "x_mm y_mm z_mm\n" + String.join("\n", cells(ORGANS, "x_mm", "y_mm", "z_mm")));
    assertThat(study("animal,day,image,landmarks\nm,1,v.nii.gz,markers.txt\n").status()).isZero();
    assertThat(cells(ORGANS, "region", "note")).containsExactly("whole animal doubtful");
    assertThat(Double.parseDouble(cells(ORGANS, "iron_high_ug").get(0))).isLessThan(35);
  }

  @Test
  void aBadRowIsNamedAndTheRestGiveMeansInTheKeptFormats() throws IOException {
    pair("1.tif", 0, 200, 50);
    pair("2.tif", 0, 100, 30);
    Cli run =
        study(
            """
            Animal;Group;Day;Image;dose_ug;pg_per_cell;Note
            =1+1;<b>;1;1.tif;500;12,5;@home
            lost;<b>;1;gone.tif;500;12,5;
            m2;<b>;1;2.tif;500;12,5;
            m2;<b>;1;2.tif;500;12,5;again
            """);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("1 of 4 rows failed", "line 3 (lost, day 1)", "gone.tif");
    assertThat(cells("study-summary.csv", "status"))
        .containsExactly("read", "failed", "read", "read");
    assertThat(cells(ORGANS, "animal", "percent_dose", "cells", "sheet_Note").get(0))
        .isEqualTo("'=1+1 40 16000000 '@home");
    assertThat(cells("study-groups.csv", "region", "n", "mean_ug", "sd_ug", "mean_percent_dose"))
        .contains("source 1 2 150 70.71068 30");
    assertThat(saved("study.html"))
        .contains("<svg", "data:image/png", "&lt;b&gt;", "gone.tif")
        .doesNotContain("<b>");
    for (String kind : List.of("study-organs", "study-groups", "study-summary")) {
      List<String> kept = Files.readAllLines(Path.of("test-data", "formats", kind + "-1.csv"));
      assertThat(saved(kind + ".csv").replace("sheet_Note,", "")).startsWith(kept.get(0) + "\n");
      assertThat(cells(kind + ".csv", "format")).containsOnly("mh3d-" + kind + "-1");
    }
  }

  @Test
  void scansWithNoCalibrationAreRefusedBeforeAnythingIsWritten() throws IOException {
    Cli run = study("animal,day,scan\nm,1,a.mdf\n");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("need a calibration");
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @Test
  void aStudyThatIsStoppedLeavesNoStaleAmounts() throws IOException {
    pair("1.tif", 0, 200, 50);
    assertThat(study("animal,day,image\nm,1,1.tif\nm,2,1.tif\n").status()).isZero();
    Mh3dCommand again = Commands.named("study");
    again
        .options()
        .apply(
            List.of(
                new Argument("sheet", folder.resolve("sheet.csv").toString()),
                new Argument("output", folder.resolve("out").toString())));
    StopsAtTheSecondRow door = new StopsAtTheSecondRow(new ArrayList<>());
    assertThatThrownBy(() -> again.run(door)).isInstanceOf(CancelledException.class);
    assertThat(cells("study-summary.csv", "status")).containsExactly("read", "pending");
    assertThat(cells(ORGANS, "iron_ug")).isEmpty();
    assertThat(door.heard).last().asString().startsWith("Stopped with 1 of 2 rows finished");
  }

  private record StopsAtTheSecondRow(List<String> heard) implements Door {
    @Override
    public Progress progress() {
      return (stage, fraction) -> {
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
    public void warn(String warning) {
      heard.add(warning);
    }
  }

  @Test
  @Tag("slow")
  void shardsAreGatheredAndOnlyAChangedScanIsReconstructedAgain() throws IOException {
    PointScans.write(folder.resolve("point.mdf"), 1000);
    Series.write(PointScans.write(folder.resolve("a.mdf"), 100), folder.resolve("raw.mdf"), 1, 0.5);
    PointScans.write(folder.resolve("day 2/b.mdf"), 50);
    String sheet =
        "animal,day,scan,calibration\nm,1,raw.mdf,point.mdf\nm,2,day 2\\b.mdf,point.mdf\n";
    assertThat(study(sheet, "frames=each", "shard=2/2").status()).isZero();
    assertThat(cells("study-organs-2-of-2.csv", "day")).containsOnly("2");
    assertThat(study(sheet, "frames=each").status()).isZero();
    assertThat(cells("study-summary.csv", "status")).containsExactly("done", "skipped");
    assertThat(cells(ORGANS, "scan_subject", "scan_date", "scan_tracer").get(0))
        .isEqualTo("mouse 7 2024-03-05T09:30:00.000 ferucarbotran");
    Scan scan = PointScans.SCANNER.scan(Phantom.point(0, 0, 0, 1));
    double frameS = scan.trajectory().periods() / scan.scanner().driveFrequencyHz().orElseThrow();
    assertThat(cells(ORGANS, "time_s").get(0)).isEqualTo("0");
    assertThat(Double.parseDouble(cells(ORGANS, "time_s").get(2))).isCloseTo(frameS, within(1e-6));
    assertThat(cells(ORGANS, "iron_ug").stream().mapToDouble(Double::parseDouble).toArray())
        .containsExactly(new double[] {100, 100, 50, 50, 50, 50}, within(5.0));

    PointScans.write(folder.resolve("day 2/b.mdf"), 20);
    assertThat(study(sheet, "frames=each").status()).isZero();
    assertThat(cells("study-summary.csv", "status")).containsExactly("skipped", "done");
    assertThat(Double.parseDouble(cells(ORGANS, "iron_ug").get(4))).isCloseTo(20, within(2.0));
    assertThat(folder.resolve("out/study-organs-2-of-2.csv")).doesNotExist();
    assertThat(folder.resolve("out/study-groups-2-of-2.csv.outdated")).exists();
  }
}
