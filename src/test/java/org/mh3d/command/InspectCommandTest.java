package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mh3d.Recorded.changed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.Cli;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.inspection.Spectrum;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Missing;
import org.mh3d.scan.Scan;

@Tag("slow")
class InspectCommandTest {
  private static final int SLAB_PERIODS = 20 * 40;
  private static final int SAMPLES = 16;
  private static final double NOISE_VOLTS = 1e-6;
  private static final Simulation SCANNER =
      Simulation.small().fieldOfView(80, 80).sweeps(20, 40).slabs(5, 5).noise(NOISE_VOLTS, 3);
  private static final Phantom POINT = Phantom.point(3, -2, 1, 200);
  @TempDir Path folder;

  private String saved(Scan scan) throws IOException {
    Path file = folder.resolve("scan.mdf");
    MdfWriter.write(file, scan, new MdfNotes("", true), Progress.NONE);
    return "scan=" + file;
  }

  static List<Arguments> faults() {
    Scan clean = SCANNER.scan(POINT);
    Random random = new Random(2);
    return List.of(
        Arguments.of(changed(clean, (i, volts) -> Math.min(volts, 5e-5)), "Clipping: "),
        Arguments.of(
            SCANNER.feedThrough(0, 5e-6).scan(POINT), "Background: a constant signal lies under"),
        Arguments.of(
            changed(
                clean,
                (i, volts) ->
                    volts
                        + 0.1
                            * Math.sin(
                                2 * Math.PI * i / SAMPLES
                                    + Math.toRadians(6) * i / (5.0 * SLAB_PERIODS * SAMPLES))),
            "feed-through turns by 5."),
        Arguments.of(
            changed(
                clean,
                (i, volts) ->
                    i < 2 * SLAB_PERIODS * SAMPLES
                        ? volts
                        : clean.signal().read((int) i / SAMPLES, 1)[0][(int) (i + 1) % SAMPLES]),
            "has no single phase"),
        Arguments.of(
            changed(
                clean,
                (i, volts) ->
                    (int) i / SAMPLES / SLAB_PERIODS == 3
                        ? volts + 6 * NOISE_VOLTS * random.nextGaussian()
                        : volts),
            "slab 4 has over three times"),
        Arguments.of(
            changed(clean, (i, volts) -> (int) i / SAMPLES / SLAB_PERIODS == 0 ? 0 : volts),
            "slab 1 has next to no noise"),
        Arguments.of(
            SCANNER.slabs(3, 20).scan(POINT), "20 mm apart, and the drive reaches over 18.05 mm"),
        Arguments.of(SCANNER.bursts(4, 600e-6).scan(POINT), "holds 4 bursts"),
        Arguments.of(SCANNER.wander(3e-6).scan(POINT), "The harmonics wander"),
        Arguments.of(SCANNER.focusLag(2).scan(POINT), "periods behind its stated path"),
        Arguments.of(SCANNER.scan(Phantom.EMPTY), "No signal"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("faults")
  void eachFaultGetsItsWarningAndNoOther(Scan scan, String warning) throws IOException {
    assertThat(Cli.ok("inspect", saved(scan)).err().lines())
        .singleElement()
        .asString()
        .contains(warning);
  }

  static List<Scan> soundScans() {
    return List.of(
        SCANNER.scan(POINT),
        SCANNER.noise(0, 0).scan(POINT),
        SCANNER.noise(0, 0).sweeps(15, 15).stepped(10).scan(POINT),
        SCANNER.feedThrough(1e-3, 0).receive(Axis.X, Axis.Y, Axis.Z).scan(POINT),
        SCANNER.tracer(new Tracer(List.of(new Tracer.Core(22, 1)), 5)).scan(POINT));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("soundScans")
  void aSoundScanGetsNoWarning(Scan scan) throws IOException {
    assertThat(Cli.ok("inspect", saved(scan)).err()).isEmpty();
  }

  @Test
  void theSnrIsTheAmplitudeOverTheNoiseOfOnePeriod() throws IOException {
    // A smooth third harmonic of up to 100 µV, in the second slab alone.
    Scan scan =
        changed(
            SCANNER.scan(Phantom.EMPTY),
            (i, volts) ->
                volts
                    + 1e-4
                        * Math.exp(-Math.pow((i / SAMPLES - 1.5 * SLAB_PERIODS) / 30, 2))
                        * Math.cos(6 * Math.PI * i / SAMPLES));
    Path table = folder.resolve("snr.csv");
    Path plots = folder.resolve("plots.png");
    Cli run = Cli.ok("inspect", saved(scan), "output=" + table, "plots=" + plots);
    assertThat(run.out())
        .contains(
            "drive 5 mT on z",
            "±9.025 mm",
            "20 sweep(s) a slab along x in steps of 2 mm, 4 mm apart along y",
            "Slabs: 5 along z",
            "harmonics=3" + System.lineSeparator());
    String row =
        Files.readAllLines(table).stream()
            .filter(line -> line.startsWith("3,1,1,2,-5,"))
            .findFirst()
            .orElseThrow();
    assertThat(Double.parseDouble(row.split(",", -1)[7]))
        .isCloseTo(1e-4 / (NOISE_VOLTS * Math.sqrt(2.0 / SAMPLES)), withinPercentage(8));
    assertThat(ImageIO.read(plots.toFile()).getWidth()).isGreaterThan(600);
  }

  @Test
  void theSpectrumIsInVoltsOverMultiplesOfTheDrive() {
    Spectrum spectrum =
        Spectrum.of(
            changed(
                SCANNER.scan(Phantom.EMPTY),
                (i, volts) -> 0.25 * Math.sin(2 * Math.PI * 3.25 * i / SAMPLES)),
            7);
    int peak =
        IntStream.range(0, spectrum.volts().length)
            .boxed()
            .max(Comparator.comparingDouble(bin -> spectrum.volts()[bin]))
            .orElseThrow();
    assertThat(spectrum.orders()[peak]).isEqualTo(3.25);
    assertThat(spectrum.volts()[peak]).isCloseTo(0.25, within(1e-4));
  }

  @Test
  void aScanThatStoppedCanBeInspectedAndItsPortraitsSeen() throws IOException {
    String scan =
        saved(
            changed(
                SCANNER.scan(POINT), (i, volts) -> i < 2.5 * SLAB_PERIODS * SAMPLES ? volts : 0));
    Cli run = Cli.ok("inspect", scan);
    assertThat(run.out()).contains("Slabs: 3 along z");
    assertThat(run.err())
        .contains("stopped early: it holds 2000 of the 4000 periods")
        .doesNotContain("Bad slab");

    Path file = folder.resolve("portraits.tif");
    Cli.ok("portraits", scan, "output=" + file);
    Planes second =
        new PortraitStacks(ImageFiles.open(file).orElseThrow())
            .portraits()
            .channels()
            .get(0)
            .inPhase();
    assertThat(Missing.share(second.part(1, 3))).isZero();
    assertThat(Missing.share(second.part(2, 3))).isBetween(0.4, 0.55);
  }
}
