package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Cli;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.io.table.DilutionTable;
import org.mh3d.measure.Region;
import org.mh3d.physics.simulation.ImageScanner;

/** A commercial scanner's images, from the example to a study. */
@Tag("slow")
class StandardsCommandTest {
  @TempDir static Path root;
  private static String standard;
  private static String mouse;
  private static Cli fitted;

  private static String at(String name) {
    return root.resolve("images").resolve(name).toString();
  }

  @BeforeAll
  static void fit() {
    Cli.ok("example-study", "kind=images", "output=" + at(""));
    fitted =
        Cli.ok(
            "standards",
            "table=" + at("series.csv"),
            "output=" + at("s.json"),
            "report=" + at("s.html"));
    standard = "standard=" + at("s.json");
    mouse = "image=" + at("day1");
    Cli.ok("export", mouse, standard, "output=" + at("sharp.nii"));
  }

  /** Each row's iron, and the ends of its interval. */
  private static List<double[]> measured(String... options) throws IOException {
    Cli.ok(
        Stream.concat(Stream.of("measure", "output=" + at("t.csv")), Stream.of(options))
            .toArray(String[]::new));
    List<List<String>> lines =
        Files.readAllLines(Path.of(at("t.csv"))).stream()
            .map(line -> List.of(line.split(",", -1)))
            .toList();
    return lines.stream()
        .skip(1)
        .map(
            row ->
                Stream.of("iron_ug", "iron_low_ug", "iron_high_ug")
                    .map(name -> row.get(lines.get(0).indexOf(name)))
                    .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                    .toArray())
        .filter(row -> row[1] != 0)
        .toList();
  }

  private static void assertMouse(List<double[]> rows) {
    double[] truth = {50, 12, 8, 6, 5, 3, 2};
    assertThat(rows).hasSize(truth.length);
    for (int s = 0; s < truth.length; s++) {
      assertThat(rows.get(s)[0]).isCloseTo(truth[s], withinPercentage(5));
      assertThat(truth[s]).isBetween(rows.get(s)[1], rows.get(s)[2]);
    }
  }

  @Test
  void theSeriesIsReported() throws IOException {
    assertThat(fitted.out()).contains("R² = 1.0000", "Limit of detection", "wide at half maximum");
    assertThat(fitted.err()).isEmpty();
    assertThat(Files.readString(Path.of(at("s.html"))))
        .contains("standards/60ug", "data:image/png");
  }

  @Test
  void anExportHoldsTheMouseWithItsIntervalsAndIsNotConvertedTwice() throws IOException {
    assertMouse(measured("image=" + at("sharp.nii"), "report=" + at("r.html")));
    assertThat(Files.readString(Path.of(at("r.html"))))
        .contains("deconvolved with its blur", "5 standard(s)");
    assertThat(Cli.refused("measure", "image=" + at("sharp.nii"), standard))
        .contains("converted by MH3D");
  }

  @Test
  void theVialsInTheImageDoAsWell() throws IOException {
    assertMouse(measured(mouse, "references=" + at("vials.csv")));
  }

  @Test
  void aVialReadsTheSameInItsLabelAsItIsAndUnderARule() throws IOException {
    String vial = "image=" + at("standards/10ug");
    Volume labels = Volume.zeros(ImageScanner.USUAL.grid());
    for (int voxel :
        Region.around("", labels.grid(), new Vec3(0.4, -0.7, 0), new Vec3(2, 2, 2)).voxels()) {
      labels.values().add(voxel, 1);
    }
    MedicalStacks.writeNifti(
        Hyperstack.of("", labels, "", ImageRecord.NONE),
        ImageRecord.NONE,
        Path.of(at("l.nii")),
        false);
    assertThat(measured(vial, standard, "labels=" + at("l.nii")).get(0)[0])
        .isCloseTo(10, withinPercentage(2));
    assertThat(measured(vial, standard, "outline=MAX: 50%").get(0)[0])
        .isCloseTo(10, withinPercentage(2));
    Cli.ok("export", vial, standard, "sharpen=off", "output=" + at("soft.nii"));
    Planes soft =
        CheckedIron.read(ImageFiles.open(Path.of(at("soft.nii"))).orElseThrow())
            .image()
            .volume(0)
            .values();
    // The tails outside the bore are padding.
    assertThat(soft.withoutGaps().sum()).isCloseTo(10, withinPercentage(5));
    assertThat(soft.largestSize()).isLessThan(0.06f);
  }

  @Test
  void aStudySharpensEachImageOnceAndAFigureIsInMicrograms() throws IOException {
    Files.writeString(Path.of(at("one.csv")), "animal,day,image\nm,1,standards/30ug\n");
    String[] study = {"study", "sheet=" + at("one.csv"), standard, "output=" + at("study")};
    assertThat(Cli.ok(study).out()).contains("sharpened and measured");
    assertThat(Cli.ok(study).out()).contains("its image was finished");
    assertThat(measured("image=" + at("study/m-day-1-iron.tif")).get(0)[0])
        .isCloseTo(30, withinPercentage(2));
    assertThat(
            Cli.ok("figure", "image=" + at("standards/3ug"), standard, "output=" + at("f.png"))
                .out())
        .contains("µg/mm²");
  }

  @Test
  void vialsRescaleAnImageOfOurOwnInItsExportToo() throws IOException {
    Files.writeString(Path.of(at("double.csv")), "x_mm,y_mm,iron_ug\n-19,9,6\n19,10,12\n2,22,24\n");
    Cli.ok(
        "export",
        "image=" + at("sharp.nii"),
        "references=" + at("double.csv"),
        "output=" + at("twice.nii"));
    double[] liver = measured("image=" + at("twice.nii")).get(0);
    assertThat(liver[0]).isCloseTo(100, withinPercentage(3));
    assertThat(100.0).isBetween(liver[1], liver[2]);
  }

  @Test
  void aTableIsReadAsASpreadsheetSavesIt() throws IOException {
    Path table =
        Files.writeString(
            Path.of(at("excel.csv")),
            "\ufeffSeries 4\r\nIron (mg);Image\r\n0;standards\\0ug\r\n\r\n0,01;standards\\10ug\r\n");
    assertThat(DilutionTable.read(table))
        .extracting(DilutionTable.Row::ironUg)
        .containsExactly(0.0, 10.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nowhere,1|no image",
        "day1,-1|negative",
        "day1,0|no standard holds iron",
        "day1,x|line 2",
        "sharp.nii,1|converted by MH3D"
      })
  void aBadTableIsRefusedByItsCause(String row, String cause) throws IOException {
    Files.writeString(Path.of(at("bad.csv")), "image,iron_ug\n" + row + "\n");
    assertThat(Cli.refused("standards", "table=" + at("bad.csv"), "output=" + at("bad.json")))
        .contains(cause);
    assertThat(Path.of(at("bad.json"))).doesNotExist();
  }

  @Test
  void badOptionsAreRefusedByTheirCause() {
    assertThat(Cli.refused("measure", mouse, "outline=max:50")).contains("between 0 and 1");
    assertThat(Cli.refused("measure", mouse, "outline=half")).contains("max:0.5");
    assertThat(Cli.refused("measure", mouse, "outline=sd:5", "minimum_ug=1")).contains("leave out");
    assertThat(Cli.refused("measure", mouse, "standard=" + at("series.csv")))
        .contains("is no standard");
    assertThat(Cli.refused("measure", mouse, "standard=test-data/formats/calibration-3.json"))
        .contains("no MH3D standard");
  }
}
