package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;

import ij.gui.Roi;
import ij.io.RoiEncoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.physics.simulation.Phantom;

class MeasureCommandTest {
  private static final Grid GRID = Grid.of(axis -> GridAxis.centred(0, axis == Axis.Z ? 1 : 2, 21));
  private static final Volume TWO =
      Phantom.point(-10, 4, 3, 200).plus(Phantom.point(9, -6, -2.5, 50)).render(GRID);
  @TempDir Path folder;

  private static Hyperstack iron(String unit) {
    return Hyperstack.of("two", TWO, unit, ImageRecord.of("iron"));
  }

  private String saved(Hyperstack image) throws IOException {
    TiffWriter.write(image, folder.resolve("two.tif"));
    return "image=" + folder.resolve("two.tif");
  }

  private String savedRegion(Roi outline) {
    RoiEncoder.save(outline, folder.resolve("vial.roi").toString());
    return "regions=" + folder.resolve("vial.roi");
  }

  private List<String> csv(String... options) throws IOException {
    Path table = folder.resolve("table.csv");
    Cli.ok(
        Stream.concat(Stream.of("measure", "output=" + table), Arrays.stream(options))
            .toArray(String[]::new));
    return Files.readAllLines(table);
  }

  @Test
  void sourcesAreListedLargestFirstInMicrogramsAndMillimetres() throws IOException {
    List<String> lines = csv(saved(iron(Hyperstack.MICROGRAMS)));
    assertThat(lines).hasSize(3);
    assertThat(lines.get(0)).startsWith("iron_ug,x_mm,y_mm,z_mm,");
    assertThat(lines.get(1)).startsWith("200,-10,4,3,2,2,1,");
    assertThat(lines.get(2)).startsWith("50,9,-6,-2.5,4,2,2,");
  }

  @Test
  void anUncalibratedImageIsNeverCalledMicrograms() throws IOException {
    assertThat(csv(saved(iron(Hyperstack.ARBITRARY))).get(0))
        .startsWith("iron_au,")
        .doesNotContain("_ug");
  }

  @Test
  void anOutlineHoldsThroughTheStackOrOnItsOwnSlice() throws IOException {
    Roi outline = new Roi(12, 5, 6, 5);
    outline.setPosition(8);
    outline.setName("=liver");
    String image = saved(iron(Hyperstack.MICROGRAMS));
    assertThat(csv(image, savedRegion(outline)).get(1))
        .startsWith("50,9,-6,-2.5,")
        .contains("'=liver");
    assertThat(csv(image, savedRegion(outline), "extent=slice").get(1)).startsWith("25,9,-6,-3,");
  }

  @Test
  void aSeriesIsMeasuredFrameByFrameInTheSameRegions() throws IOException {
    Hyperstack series =
        iron(Hyperstack.MICROGRAMS)
            .withFrames(
                List.of(
                    new Hyperstack.Layer("", TWO.values()),
                    new Hyperstack.Layer("", TWO.values().times(0.5))));
    assertThat(csv(saved(series), "minimum_ug=100").subList(1, 3))
        .satisfiesExactly(
            first -> assertThat(first).startsWith("200,-10,"),
            second -> assertThat(second).startsWith("100,-10,").contains("source 1,2,"));
    Path plot = folder.resolve("series.png");
    Cli.ok("measure", saved(series), "plot=" + plot);
    assertThat(plot).isNotEmptyFile();
    assertThat(Cli.refused("measure", saved(iron(Hyperstack.MICROGRAMS)), "plot=" + plot))
        .contains("one frame");
  }

  @Test
  void theRegionsAreNamedAndThoseThatMissTheIronAreWarnedOf() throws IOException {
    String image = saved(iron(Hyperstack.MICROGRAMS));
    assertThat(Cli.ok("measure", image).out()).contains("2 regions, found automatically");
    Cli right = Cli.ok("measure", image, savedRegion(new Roi(12, 5, 6, 5)));
    assertThat(right.out()).contains("1 region from", "vial.roi");
    assertThat(right.err()).isEmpty();
    assertThat(Cli.ok("measure", image, savedRegion(new Roi(0, 0, 3, 3))).err())
        .contains("Warning: The regions miss nearly all the iron: they hold 0 of 250");
  }

  @Test
  void theTableIsThatOfItsFormatsSample() throws IOException {
    List<String> lines = csv(saved(iron(Hyperstack.MICROGRAMS)));
    Path kept = Path.of("test-data", "formats");
    String before = Files.readAllLines(kept.resolve("measure-3.csv")).get(0);
    assertThat(lines.get(0))
        .isEqualTo(
            before.replace(
                ",format", ",volume_mm3,time_s,scan_subject,scan_date,scan_tracer,format"));
    // 93 voxels of 2 x 2 x 1 mm.
    assertThat(lines.get(1)).endsWith(",two.tif,,,,,372,,,,,mh3d-measure-5");
    assertThat(csv("image=" + kept.resolve("iron-1-uncertainty-4.nii.gz")).get(0))
        .isEqualTo(Files.readAllLines(kept.resolve("measure-5.csv")).get(0))
        .startsWith(Files.readAllLines(kept.resolve("measure-4.csv")).get(0).replace("format", ""));
  }

  @Test
  void aFramesTimeComesFromTheRecord() throws IOException {
    Hyperstack image = iron(Hyperstack.MICROGRAMS);
    assertThat(csv(saved(image.withRecord(image.record().with("frame_times_s", 7.5)))).get(1))
        .endsWith(",7.5,,,,mh3d-measure-5");
  }

  @Test
  void anImageOfTheFirstReleaseIsMeasuredWithNoInterval() throws IOException {
    assertThat(csv("image=test-data/formats/iron-1.tif").stream().skip(1))
        .isNotEmpty()
        .allMatch(row -> row.matches(".*,iron-1.tif,,,,,[0-9.]+,,,,,mh3d-measure-5"));
  }

  @Test
  void aFolderOrAPatternGivesOneTableOfItsIronImages() throws IOException {
    saved(iron(Hyperstack.MICROGRAMS));
    Path day = Files.createDirectory(folder.resolve("day 2"));
    TiffWriter.write(iron(Hyperstack.MICROGRAMS), day.resolve("two.TIF"));
    TiffWriter.write(iron("V").withRecord(ImageRecord.of("portraits")), folder.resolve("p.tif"));
    Files.copy(Path.of("test-data", "formats", "scan-1.mdf"), folder.resolve("scan.mdf"));
    assertThat(csv("image=" + folder)).hasSize(5);
    assertThat(csv("image=" + folder + "/**/*.tif"))
        .hasSize(5)
        .filteredOn(line -> line.startsWith("50,9,") && line.contains("day 2"))
        .hasSize(1);
    TiffWriter.write(iron(Hyperstack.ARBITRARY), folder.resolve("other.tif"));
    assertThat(Cli.refused("measure", "image=" + folder)).contains("only one is in µg");
    Files.writeString(folder.resolve("other.tif"), "II*");
    assertThat(Cli.refused("measure", "image=" + folder)).contains("other.tif");
    assertThat(Cli.refused("measure", "image=" + folder + "/none*.tif")).contains("none*.tif");
  }

  @Test
  void whatCannotBeMeasuredIsRefused() throws IOException {
    String image = saved(iron(Hyperstack.MICROGRAMS));
    assertThat(Cli.refused("measure", image, savedRegion(new Roi(40, 40, 3, 3))))
        .contains("outside");
    assertThat(Cli.refused("measure", image, savedRegion(new ij.gui.Line(1, 1, 5, 5))))
        .contains("area");
    assertThat(Cli.refused("measure", image, "regions=manager")).contains("ROI Manager");
    assertThat(Cli.refused("measure", saved(iron("V").withRecord(ImageRecord.of("portraits")))))
        .contains("portraits");
  }
}
