package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.measure.Vendor;

/** A commercial scanner's DICOM, with padding ten standard deviations below its noise. */
@Tag("slow")
class VendorImagesTest {
  private static final Shape SLICE = new Shape(90, 90, 1);
  private static final Shape STACK = new Shape(40, 40, 24);
  @TempDir Path folder;
  private double grain = 1.5;
  private Cli last = new Cli(0, "", "");

  private Path series(String name, Shape shape, Vendor.Spot... spots) throws IOException {
    Volume image =
        Vendor.padded(
            Vendor.image(shape, grain, name.hashCode(), List.of(spots)),
            at -> Math.hypot(at.x(), at.y()) < 0.4 * shape.nx(),
            -10,
            0);
    Path series = Files.createDirectory(folder.resolve(name));
    MedicalStacks.writeDicom(
        Hyperstack.of(name, image, Hyperstack.ARBITRARY, ImageRecord.NONE),
        ImageRecord.NONE,
        series,
        Progress.NONE);
    return series;
  }

  private static Vendor.Spot spot(double x, double y, double peak) {
    return new Vendor.Spot(new Vec3(x, y, 0), peak);
  }

  private List<Double> amounts(String... options) throws IOException {
    Path table = folder.resolve("table.csv");
    last =
        Cli.ok(
            Stream.concat(Stream.of("measure", "output=" + table), Stream.of(options))
                .toArray(String[]::new));
    return Files.readAllLines(table).stream()
        .skip(1)
        .map(row -> Double.valueOf(row.substring(0, row.indexOf(','))))
        .toList();
  }

  @Test
  void anEmptyBedListsNothingAndNeitherDoesItsCopy() throws IOException {
    Path empty = series("empty", SLICE);
    assertThat(amounts("image=" + empty)).isEmpty();
    assertThat(last.err()).contains("padding", "No source was found");
    assertThat(last.out()).contains("one image of 1000");
    Cli.ok("export", "image=" + empty, "output=" + folder.resolve("copy.nii"));
    assertThat(amounts("image=" + folder.resolve("copy.nii"))).isEmpty();
  }

  @Test
  void paddingDoesNotMoveTheScaleOfReferences() throws IOException {
    Path vials = series("vials", SLICE, spot(-20, 0, 300), spot(20, 0, 600), spot(0, 20, 900));
    Path table =
        Files.writeString(
            folder.resolve("vials.csv"), "x_mm,y_mm,z_mm,iron_ug\n20,0,0,3\n-20,0,0,6\n");
    List<Double> iron = amounts("image=" + vials, "references=" + table);
    assertThat(iron).hasSize(3);
    assertThat(iron.get(0)).isCloseTo(9, withinPercentage(2));
  }

  @Test
  void aSourceAtTheBoreAndOneNearTheNoiseAreNamed() throws IOException {
    assertThat(amounts("image=" + series("two", SLICE, spot(35, 0, 300), spot(0, 0, 12))))
        .hasSize(2);
    assertThat(last.err()).contains("cuts source 1.", "hides the tails of source 2.");
  }

  @Test
  void anOverlayHoldsNoPadding() throws IOException {
    Path overlay = folder.resolve("on.nii");
    Cli.ok(
        "overlay",
        "image=" + series("mouse", STACK, spot(3, 2, 300)),
        "anatomy=" + series("ct", new Shape(61, 61, 31)),
        "landmarks=none",
        "output=" + overlay);
    List<Double> iron = amounts("image=" + overlay);
    assertThat(iron).hasSize(1);
    assertThat(iron.get(0)).isCloseTo(300 * Math.pow(8 * Math.PI, 1.5), withinPercentage(3));
  }

  @Test
  void anOverlayByAStandardHasMicrogramsAndAnInterval() throws IOException {
    series("vial", STACK, spot(0, 0, 500));
    Path table = Files.writeString(folder.resolve("series.csv"), "image,iron_ug\nvial,5\n");
    Cli.ok("standards", "table=" + table, "output=" + folder.resolve("s.json"));
    Path overlay = folder.resolve("on.nii");
    Cli.ok(
        "overlay",
        "image=" + series("mouse", STACK, spot(1, 2, 300)),
        "standard=" + folder.resolve("s.json"),
        "anatomy=" + series("ct", new Shape(61, 61, 31)),
        "landmarks=none",
        "output=" + overlay);
    assertThat(amounts("image=" + overlay, "report=" + folder.resolve("r.html")).get(0))
        .isCloseTo(3, withinPercentage(4));
    assertThat(Files.readString(folder.resolve("r.html"))).contains("95% interval</th>");
  }

  @Test
  void aPatternGivesEachSeriesOnce() throws IOException {
    series("day1", STACK, spot(0, 0, 100));
    series("day7", STACK, spot(0, 0, 200));
    Files.writeString(folder.resolve("day1").resolve("notes.txt"), "no image");
    List<Double> iron = amounts("image=" + folder + "/day*/*");
    assertThat(iron).hasSize(2);
    assertThat(iron.get(1) / iron.get(0)).isCloseTo(2, withinPercentage(6));
  }

  @Test
  void noiseThatIsTooCoarseToJudgeIsNamed() throws IOException {
    grain = 25;
    assertThat(amounts("image=" + series("coarse", SLICE, spot(0, 0, 30)))).isNotEmpty();
    assertThat(last.err()).contains("may be noise");
  }
}
