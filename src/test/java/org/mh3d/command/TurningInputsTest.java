package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ij.IJ;
import ij.ImagePlus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Cli;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.command.batch.Job;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portraits;

/** The forms in which the angles of a field-free line reach the commands. */
@Tag("slow")
class TurningInputsTest {
  private static final Simulation BOTH_DRIVES = Turning.SCANNER.drive(12, Axis.X, Axis.Z);
  private static final String LINE = "gradient=-3,0,3 drive_amplitude=12 drive_axis=z";

  @TempDir Path folder;

  /** Words with spaces between them, in which @ is the folder. */
  private String[] words(String line) {
    return Stream.of(line.split(" ", -1))
        .map(word -> word.replace("@", folder + "/"))
        .toArray(String[]::new);
  }

  private Portraits portraits(String options) {
    Cli.ok(words("portraits output=@portraits.tif " + options));
    return new PortraitStacks(IJ.openImage(folder + "/portraits.tif")).portraits();
  }

  /** A magnet at rest, and the dot turned backwards. */
  private void turnedSample(String name, double degrees) throws IOException {
    double across = 3 * Math.cos(Math.toRadians(degrees)) - 2 * Math.sin(Math.toRadians(degrees));
    Files.createDirectories(folder.resolve(name).getParent());
    Turning.write(
        folder.resolve(name), BOTH_DRIVES.angles(Axis.Z, 0).scan(Phantom.point(across, 0, 1, 100)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"@set", "@set/view*.mdf", "@set/view9.mdf,@set/view10.mdf,@set/view100.mdf"})
  void aFileForEachAngleIsOneScan(String scan) throws IOException {
    turnedSample("set/view9.mdf", 10);
    turnedSample("set/view10.mdf", 85);
    turnedSample("set/view100.mdf", 230);
    Portraits read = portraits("angles=10,85,230 scan=" + scan);
    assertThat(Turning.degrees(read)).containsExactly(10.0, 85.0, 230.0);
    Turning.assertSame(
        read, Lab.portraits(BOTH_DRIVES.angles(Axis.Z, 10, 85, 230), Turning.DOT), 1e-3);
  }

  @Test
  void filesThatShowTheirAnglesNeedNoOption() throws IOException {
    for (int degrees : new int[] {0, 45, 90, 135}) {
      Turning.write(
          folder.resolve(degrees + ".mdf"), BOTH_DRIVES.angles(Axis.Z, degrees).scan(Turning.DOT));
    }
    Turning.assertSame(
        portraits("scan=@"),
        Lab.portraits(BOTH_DRIVES.angles(Axis.Z, 0, 45, 90, 135), Turning.DOT),
        1e-3);
  }

  @Test
  void filesThatDoNotMakeOneScanAreRefusedByName() throws IOException {
    turnedSample("a.mdf", 0);
    turnedSample("b.mdf", 60);
    Turning.write(
        folder.resolve("weak.mdf"),
        BOTH_DRIVES.drive(9, Axis.X, Axis.Z).angles(Axis.Z, 0).scan(Turning.DOT));
    Map.of(
            "scan=@a.mdf,@b.mdf", "show the same angle",
            "scan=@a.mdf,@b.mdf angles=0,60,120", "angles gives 3",
            "scan=@a.mdf angles=0,60", "shows one angle",
            "scan=@a.mdf,@weak.mdf angles=0,60", "other scanner settings",
            "scan=@a.mdf,@gone.mdf angles=0,60", "gone.mdf",
            "scan=@a.mdf,@b.mdf angles=0:25:60", "give a step that leads",
            "scan=@none*.mdf angles=0,60", "no scan matches",
            "scan=test-data/small-vials.mdf,test-data/small-point.mdf", "use batch")
        .forEach(
            (options, cause) ->
                assertThat(Cli.refused(words("portraits output=@out.tif " + options)))
                    .contains(cause));
    assertThat(folder.resolve("out.tif")).doesNotExist();
    assertThat(Cli.refused(words("inspect scan=@a.mdf,@b.mdf angles=0,60 output=@b.mdf")))
        .isNotEmpty();
    assertThat(Turning.portraits(folder.resolve("b.mdf"), ScanOptions.NONE).channels())
        .isNotEmpty();
  }

  /** The third harmonic is the angle's number plus x, and the angle changes fastest. */
  private void table(String heading, double perDegree, double driftDegrees) throws IOException {
    List<String> lines = new ArrayList<>(List.of(heading + ",x_mm,z_mm,h3_re,h3_im"));
    for (int place = 0; place < 12; place++) {
      for (int i = 0; i < 3; i++) {
        double angle = (50 * i + driftDegrees * place) * perDegree;
        lines.add(
            String.format(
                Locale.ROOT, "%.6f,%d,%d,0,%d", angle, place % 4, place / 4, 10 * i + place % 4));
      }
    }
    Files.write(folder.resolve("table.csv"), lines);
  }

  @ParameterizedTest
  @CsvSource({"angle_deg,1,0", "Angle (°),1,0", "angle_rad,0.01745329252,0", "angle_deg,1,0.0005"})
  void aTableHoldsItsAnglesInAColumn(String heading, double perDegree, double drift)
      throws IOException {
    table(heading, perDegree, drift);
    Portraits read = portraits("scan=@table.csv " + LINE);
    assertThat(Turning.degrees(read)).containsExactly(0.0, 50.0, 100.0);
    Files.writeString(
        folder.resolve("one.csv"), "x_mm,h3_re,h3_im\n0,0,20\n1,0,21\n2,0,22\n3,0,23");
    float[] plain = portraits("scan=@one.csv " + LINE).channels().get(0).inPhase().flat();
    assertThat(Math.abs(plain[1])).isCloseTo(21, within(1e-3f));
    assertThat(AngleView.each(read).get(2).portraits().channels().get(0).inPhase().data()[1])
        .containsExactly(plain, within(1e-3f));
  }

  @ParameterizedTest
  @CsvSource({
    "angle_deg,0.1,turns continuously",
    "angle_deg,3,turns continuously",
    "angle,0,names no unit"
  })
  void aTableWithNoSteadyAnglesIsRefusedByName(String heading, double drift, String cause)
      throws IOException {
    table(heading, 1, drift);
    assertThat(Cli.refused(words("portraits output=@out.tif scan=@table.csv " + LINE)))
        .contains(cause);
  }

  @Test
  void inspectListsTheAnglesAndNamesABadOne() throws IOException {
    for (int i = 0; i < 5; i++) {
      Turning.write(
          folder.resolve(i + ".mdf"),
          Turning.SCANNER
              .angles(Axis.Z, 30 * i)
              .noise(i == 1 ? 5e-6 : 0.5e-6, i)
              .scan(i == 3 ? Phantom.EMPTY : Turning.DOT));
    }
    Cli run = Cli.ok(words("inspect scan=@ output=@snr.csv plots=@plots.png"));
    assertThat(run.out() + run.err())
        .contains("Drive reach: ±4 mm along z")
        .containsOnlyOnce("±4 mm")
        .containsPattern("(?m)^120 +h2 ")
        .contains("at 30° has over three times the usual noise")
        .contains("at 90° has next to no signal")
        .contains("seen from 5 directions, with none in the 60° after 120°");
    assertThat(Files.readString(folder.resolve("snr.csv"))).contains("snr,angle_deg");
  }

  @Test
  void aBatchTakesAFolderWithAFileForEachAngleAsOneScan() throws IOException {
    for (String name : List.of("a/1", "a/2", "b.2/1", "b.2/2", "short/1")) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.createFile(folder.resolve(name + ".csv"));
    }
    List<Job> jobs = Job.all(folder + "/*/*.csv", Path.of("out"), "tif", List.of(), 2);
    assertThat(jobs)
        .extracting(Job::image)
        .containsExactly(
            Path.of("out/a/a-iron.tif"),
            Path.of("out/b.2/b.2-iron.tif"),
            Path.of("out/short/1-iron.tif"));
    assertThat(jobs.get(0).source()).startsWith(folder.resolve("a").toString()).endsWith("*.csv");
  }

  @Test
  void theSimulatorTurnsAboutAnOffsetAxisAndDrawsItsPhantomAsAVolume() {
    Cli.ok(
        words(
            "simulate scanner=turning field_of_view=16,12 sweeps=16 positions=40 samples=12 noise=0 angles=0:45:90 axis_offset=0.5 phantom=point iron_ug=100 shift=3,-2,1 output=@dot.mdf"));
    Turning.assertSame(
        AngleView.each(portraits("scan=@dot.mdf")).get(2).portraits(),
        Lab.portraits(Turning.SCANNER.angles(Axis.Z, 0), Phantom.point(-1.5, 0, 1, 100)),
        1e-3);
    ImagePlus image = IJ.openImage(folder + "/dot-phantom.tif");
    Volume truth = ImagePluses.read(image).volume(0);
    assertThat(truth.values().sum()).isCloseTo(100, within(1e-3));
    assertThat(Phantom.of("", truth).centreMm().minus(new Vec3(3, -2, 1)).length())
        .isLessThan(1e-3);
    assertThat(Cli.refused(words("simulate scanner=small angles=0,90 output=@no.mdf")))
        .contains("field-free line");
    assertThat(Cli.refused(words("simulate scanner=turning angles=0:90:360 output=@no.mdf")))
        .contains("360° repeats");
  }
}
