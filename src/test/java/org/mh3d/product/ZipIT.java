package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.command.Commands;
import org.mh3d.io.Version;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.MedicalImage;
import org.mh3d.io.medical.NiftiWriter;

/** The built zip, unpacked outside the checkout. */
class ZipIT {
  @TempDir static Path scratch;
  private static Installation zip;

  @BeforeAll
  static void unpack() throws IOException {
    zip = Installation.ofZip(scratch);
  }

  @Test
  void theJarHoldsItsIndexesAndNoClassThatCouldClashWithFijis() throws IOException {
    try (ZipFile jar = new ZipFile(Installation.JAR.toFile())) {
      List<String> names = jar.stream().map(ZipEntry::getName).toList();
      assertThat(names)
          .contains("plugins.config", "META-INF/LICENSE-TwelveMonkeys.txt")
          .doesNotContain("simplelogger.properties")
          .noneMatch(name -> name.matches(".*\\.(so|dll|dylib)"));
      assertThat(names)
          .filteredOn(name -> name.endsWith(".class"))
          .allMatch(name -> name.startsWith("org/mh3d/"));
      assertThat(jar.getInputStream(jar.getEntry("META-INF/MANIFEST.MF")))
          .asString(StandardCharsets.UTF_8)
          .contains("Implementation-Version: " + Version.current());
      assertThat(jar.getInputStream(jar.getEntry("ops.yaml")))
          .asString(StandardCharsets.UTF_8)
          .contains("mh3d.portraits", "mh3d.psf", "mh3d.deconvolve", "mh3d.measure");
      String index =
          new String(
              jar.getInputStream(jar.getEntry("META-INF/json/org.scijava.plugin.Plugin"))
                  .readAllBytes(),
              StandardCharsets.UTF_8);
      assertThat(index)
          .contains(Commands.all().stream().map(command -> command.getClass().getName()).toList());
    }
  }

  @Test
  void theZipsReadmeNeedsNoBuild() {
    assertThat(zip.root().resolve("README.md"))
        .content(StandardCharsets.UTF_8)
        .contains("mh3d gui")
        .doesNotContain("mvn", "Maven");
  }

  @Test
  void theCommandLineReconstructs() throws Exception {
    Path data = zip.data();
    Cli run =
        zip.mh3d(
            "reconstruct",
            "scan=" + data.resolve("small-vials.mdf"),
            "calibration=" + data.resolve("small-point.mdf"),
            "output=" + data.resolve("vials.tif"),
            "projections=" + data.resolve("vials.png"));
    assertThat(run.err()).isEmpty();
    Vials.assertIn(data.resolve("vials.tif"));
    assertThat(zip.mh3d("reconstruct", "lamda=1").status()).isEqualTo(2);
  }

  static Stream<String> macros() {
    return Stream.of(Objects.requireNonNull(new File("macros").list()))
        .filter(name -> name.endsWith(".ijm"))
        .sorted();
  }

  @ParameterizedTest
  @MethodSource("macros")
  void eachExampleMacroRunsWithNoDisplay(String name) throws Exception {
    Installation.assertPrintsVials(zip.mh3d("macro", "macros/" + name, zip.data().toString()));
  }

  @Test
  void everyCommandLeavesItsResultForAMacrosNextLine() throws Exception {
    Path macro = Path.of("src/test/resources/org/mh3d/product/every-command.ijm").toAbsolutePath();
    Cli run = zip.mh3d("macro", macro.toString(), zip.data().toString());
    assertThat(run.status()).as(run.out() + run.err()).isZero();
    assertThat(run.out())
        .contains(Commands.all().stream().map(command -> command.name() + ": ").toList());
    assertThat(run.out().lines())
        .contains(
            "calibrate: 1",
            "drawn region: 1",
            "reconstruct: small-vials-iron converged 3",
            "measure: 3",
            "export: 1",
            "overlay: 1",
            "project: 24",
            "figure: Figure",
            "example-study: 1",
            "standards: 1",
            "psf: h3 PSF bz",
            "portraits: small-vials-portraits",
            "synthesize: 1",
            "mhad: mhad",
            "deconvolve: 4",
            "open: iron.mdf",
            "sweep: sweep",
            "batch: 1",
            "inspect: 1",
            "experiment: 1",
            "simulate: 1",
            "import: 1");
  }

  /** A limit on the size of files stands for a disk that fills up during the write. */
  @Test
  void aFullDiskHarmsNoEarlierFile(@TempDir Path folder) throws Exception {
    Path earlier = Files.writeString(folder.resolve("portraits.tif"), "earlier");
    assertThat(zip.mh3d("--version").status()).isZero();
    Cli run =
        zip.run(
            Map.of(),
            List.of(
                "sh",
                "-c",
                "ulimit -f 100; exec ./mh3d \"$@\"",
                "sh",
                "portraits",
                Vials.SCAN,
                "output=" + earlier));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("Cannot write the output", "free space");
    assertThat(earlier).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("portraits.tif");
  }

  /** The run is ended while it solves, and the earlier file is all that the folder holds. */
  @Test
  void aKillHarmsNoEarlierFile(@TempDir Path folder) throws Exception {
    Path earlier = Files.writeString(folder.resolve("vials.tif"), "earlier");
    ProcessBuilder builder =
        new ProcessBuilder(
            zip.root().resolve("mh3d").toString(),
            "reconstruct",
            Vials.SCAN,
            "calibration=" + Vials.POINT,
            "output=" + earlier,
            "solver=apgd",
            "tolerance=0",
            "iterations=1000000");
    builder
        .environment()
        .putAll(
            Map.of(
                "JAVA_HOME", System.getProperty("java.home"), "JAVA_OPTS", "-Dmh3d.terminal=true"));
    Process process = builder.start();
    try (Stream<String> bar = process.errorReader(StandardCharsets.UTF_8).lines()) {
      assertThat(bar.anyMatch(line -> line.contains("Deconvolving"))).isTrue();
    } finally {
      process.destroyForcibly().waitFor();
    }
    assertThat(earlier).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("vials.tif");
  }

  /** An eighth of a CT of 512³ voxels, in an eighth of the 4 GB that the manual asks for. */
  @Test
  void aLargeCtIsOverlaidWithinTheStatedHeap(@TempDir Path folder) throws Exception {
    Path ct = folder.resolve("ct.nii");
    Path output = folder.resolve("on-ct.nii.gz");
    NiftiWriter.write(
        new MedicalImage(
            List.of(Planes.zeros(new Shape(256, 256, 256))),
            Affine.scaling(new Vec3(0.5, 0.5, 0.5), new Vec3(-64, -64, -64)),
            Coordinates.RAS,
            "",
            ""),
        "",
        ct,
        false);
    String macro =
        """
        run('Reconstruct MPI Scan...', 'scan=test-data/small-vials.mdf calibration=test-data/small-point.mdf');
        run('Overlay on Anatomy...', 'anatomy=[%s] output=[%s] landmarks=-33.6,-17.2,0;28.3,-17.2,0;5.3,34.5,0');
        print('composite of ' + nSlices + ': ' + is('composite'));
        """
            .formatted(ct, output);
    Cli run =
        zip.run(
            Map.of("JAVA_OPTS", "-Xmx512m -Duser.home=" + scratch),
            List.of(zip.root().resolve("mh3d").toString(), "macro", zip.macro(macro)));
    assertThat(run.status()).as(run.out() + run.err()).isZero();
    assertThat(run.out()).contains("composite of 512: 1");
    assertThat(Vials.open(output).volume(0).values().sum()).isCloseTo(350, withinPercentage(3));
  }

  @Test
  void badInputStopsAMacroThatHasNoDisplay() throws Exception {
    Cli run =
        zip.mh3d(
            "macro", zip.macro("run('Reconstruct MPI Scan...', 'lambda=abc'); print('went on');"));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("lambda=abc").doesNotContain("\tat ");
    assertThat(run.out()).doesNotContain("went on");
  }

  @Test
  void plainImageJRunsTheMacroLineAndStopsAtBadInput() throws Exception {
    try (Xvfb screen = new Xvfb()) {
      String example =
          Files.readString(Path.of("macros/reconstruct.ijm"))
              .replace("getArgument()", "'" + zip.data() + "'");
      Cli run =
          zip.imageJ(
              screen,
              "-batch",
              zip.macro(example + "run('MH3D Deconvolution...', 'lambda=abc'); print('went on');"));
      Installation.assertPrintsVials(run);
      assertThat(run.out()).contains("lambda=abc").doesNotContain("went on");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {"image='nothing.tif' | nothing.tif was not found", "imag='a.tif' | has no option"})
  void aClassThatSciJavaRunsGivesAnExitStatus(String options, String cause) throws Exception {
    Cli run =
        zip.run(
            Map.of(),
            List.of(
                Installation.JAVA,
                "-Duser.home=" + scratch,
                "-Dmh3d.exitOnError=true",
                "-cp",
                "ij.jar:jars/*:plugins/*:" + Path.of("target/test-classes").toAbsolutePath(),
                MenuUser.class.getName(),
                "--headless",
                "--run",
                "org.mh3d.command.MeasureCommand",
                options));
    assertThat(run.status()).as(run.out() + run.err()).isEqualTo(2);
    assertThat(run.err()).contains(cause);
  }

  @Test
  void aMissingJarIsNamed(@TempDir Path other) throws Exception {
    Installation bare = Installation.ofZip(other);
    Files.move(bare.root().resolve("jars"), other.resolve("elsewhere"));
    try (Xvfb screen = new Xvfb()) {
      assertThat(
              bare.imageJ(
                      screen, "-batch", bare.macro("run('Open MH3D Example'); print('went on');"))
                  .out())
          .contains("needs imglib2 and scijava-common")
          .doesNotContain("went on");
    }
  }
}
