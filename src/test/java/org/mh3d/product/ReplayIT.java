package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.PointScans;

/** Recorded lines, run again on other animals while the earlier windows are open. */
class ReplayIT {

  @TempDir static Path scratch;
  private static Installation zip;

  @BeforeAll
  static void scanTheAnimals() throws IOException {
    zip = Installation.ofZip(scratch);
    scan("point.mdf", 1000);
    scan("a/day7.mdf", 100);
    scan("b/day7.mdf", 300);
    scan("b/day9.mdf", 500);
    Cli.ok(
        "reconstruct",
        "scan=" + scratch.resolve("a/day7.mdf"),
        "calibration=" + scratch.resolve("point.mdf"),
        "output=" + scratch.resolve("grid.tif"));
  }

  private static void scan(String name, double ironUg) throws IOException {
    PointScans.write(scratch.resolve(name), ironUg);
  }

  /** Takes a macro's expression for the scan's name. */
  private static String reconstruct(String scan) {
    return "run('Reconstruct MPI Scan...', 'scan=[%s/' + %s + '] calibration=[%s/point.mdf]');\n"
        .formatted(scratch, scan, scratch);
  }

  private static String measure(String title) {
    return """
        run('Clear Results');
        run('Measure Iron...', 'image=%s regions=auto');
        print('hundreds=' + round(getResult('iron_ug', 0) / 100));
        """
        .formatted(title);
  }

  private static String recorded(String scan) {
    return reconstruct(scan)
        + "selectImage('day7-iron');\n"
        + "run('Overlay on Anatomy...', 'image=day7-iron anatomy=[%s/grid.tif] landmarks=none');\n"
            .formatted(scratch)
        + measure("day7-iron-overlay");
  }

  private static String twoRuns(String first, String second) throws IOException {
    return "runMacro('%s');\nrunMacro('%s');\n".formatted(zip.macro(first), zip.macro(second));
  }

  private static Cli headless(String macro) throws Exception {
    return zip.mh3d("macro", zip.macro(macro));
  }

  /** Gives the Log as the output. ImageJ's -batch would open no window. */
  private static Cli inWindows(String macro) throws Exception {
    Path log = Files.createTempFile(scratch, "log", ".txt");
    String end =
        "File.saveString(getInfo('log'), '%s'); close('*'); run('Clear Results'); run('Quit');";
    try (Xvfb screen = new Xvfb()) {
      Cli run = zip.imageJ(screen, zip.macro(macro + end.formatted(log)));
      return new Cli(run.status(), Files.readString(log, StandardCharsets.ISO_8859_1), run.err());
    }
  }

  private static void assertMeasures(Cli run, String... hundreds) {
    assertThat(run.status()).as(run.out() + run.err()).isZero();
    assertThat(run.out().lines().filter(line -> line.startsWith("hundreds=")))
        .as(run.out() + run.err())
        .map(line -> line.substring("hundreds=".length()))
        .containsExactly(hundreds);
  }

  @Test
  void aSecondRunMeasuresItsOwnAnimalWithAndWithoutADisplay() throws Exception {
    String first = recorded("'a/day7.mdf'");
    String second = recorded("'b/day7.mdf'");
    Cli headless = headless(twoRuns(first, second));
    assertMeasures(headless, "1", "3");
    assertThat(headless.out()).doesNotContain("is newer");
    assertMeasures(inWindows(twoRuns(first, second)), "1", "3");
  }

  @Test
  void soDoesTheSecondTurnOfALoop() throws Exception {
    String loop =
        "scans = newArray('a/day7.mdf', 'b/day7.mdf');\nfor (i = 0; i < 2; i++) {\n%s}"
            .formatted(recorded("scans[i]"));
    assertMeasures(headless(loop), "1", "3");
  }

  @Test
  void twoLinesOfOneMacroKeepTheTitlesThatWereRecorded() throws Exception {
    String both =
        reconstruct("'a/day7.mdf'")
            + reconstruct("'b/day7.mdf'")
            + measure("day7-iron")
            + measure("day7-iron-1");
    assertMeasures(inWindows(twoRuns(both, both)), "1", "3", "1", "3");
  }

  @Test
  void aTitleThatIsLeftFromAnotherScanIsWarnedOf() throws Exception {
    Cli run =
        headless(
            twoRuns(
                reconstruct("'a/day7.mdf'"), reconstruct("'b/day9.mdf'") + measure("day7-iron")));
    assertThat(run.out())
        .contains("Warning: The macro takes day7-iron, although day9-iron is newer");
  }
}
