package org.mh3d.workflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import groovy.lang.Binding;
import groovy.lang.GroovyShell;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.converter.Converters;
import net.imglib2.img.array.ArrayImgs;
import net.imglib2.type.numeric.real.FloatType;
import net.imglib2.view.Views;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.measure.Interval;
import org.mh3d.operator.Operators;
import org.mh3d.physics.simulation.ImageScanner;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.mhad.MhadSettings;
import org.mh3d.report.Findings;
import org.mh3d.report.Source;
import org.mh3d.scan.Scan;

/** The stages as a script chains them. */
@Tag("slow")
class StagesOpsTest {
  private static final Path SCAN = Path.of("test-data", "small-vials.mdf");
  private static final StageSetup PLAIN = StageSetup.create();
  private static final Calibration POINT =
      Stages.calibrate(Stages.portraits(Recording.of(Path.of(Vials.POINT)), PLAIN), PLAIN);

  private final StageSetup setup = StageSetup.create().withCalibration(POINT);

  private static void assertVials(Findings findings, double factor) {
    assertThat(findings.sources()).hasSize(3);
    for (int s = 0; s < 3; s++) {
      Interval interval = findings.sources().get(s).interval().orElseThrow();
      assertThat(factor * Vials.IRON_UG.get(s)).isBetween(interval.low(), interval.high());
      assertThat(interval.high() / interval.low()).isLessThan(1.3);
    }
  }

  @Test
  void samplesInMemoryBecomeTheImageThatTheCommandSaves(@TempDir Path folder) {
    Recording recording;
    try (ScanFile file = ScanFiles.open(SCAN, ScanOptions.NONE)) {
      Scan scan = file.scan();
      int periods = scan.trajectory().periods();
      recording =
          Stages.recording(
              ArrayImgs.floats(
                  scan.signal().read(0, periods)[0], scan.signal().samplesPerPeriod(), periods),
              scan.scanner(),
              scan.trajectory());
    }
    StageImage iron = Stages.deconvolve(Stages.portraits(recording, setup), setup);
    assertVials(Stages.measure(iron, MeasureSetup.DEFAULT), 1);
    Cli.ok(
        "reconstruct",
        Vials.SCAN,
        "calibration=" + Vials.POINT,
        "output=" + folder.resolve("iron.tif"));
    Hyperstack saved = Vials.open(folder.resolve("iron.tif"));
    assertThat(iron.grid().shape()).isEqualTo(saved.grid().shape());
    assertThat(Operators.relativeError(Planes.copyOf(iron), saved.volume(0).values()))
        .isLessThan(1e-4);
    assertThat(iron.unit()).isEqualTo("µg");
    assertThat(iron.record())
        .containsEntry("stop_reason", "converged")
        .containsKey("calibration_json");
    assertThat(iron.imagePlus().getCalibration().pixelDepth).isEqualTo(iron.grid().z().stepMm());
  }

  @Test
  void otherValuesKeepThePortraitsGeometry() {
    StageImage portraits = Stages.portraits(Recording.of(SCAN), setup);
    RandomAccessibleInterval<FloatType> doubled =
        Converters.convert(
            (RandomAccessibleInterval<FloatType>) portraits,
            (in, out) -> out.set(2 * in.get()),
            new FloatType());
    assertThat(portraits.dimension(3)).isEqualTo(8);
    assertVials(
        Stages.measure(Stages.deconvolve(portraits.with(doubled), setup), MeasureSetup.DEFAULT), 2);
    assertThatThrownBy(() -> portraits.with(Views.hyperSlice(doubled, 3, 0)))
        .hasMessageContaining("dimensions");
    assertThatThrownBy(() -> Stages.measure(portraits, MeasureSetup.DEFAULT))
        .hasMessageContaining("no amounts");
    assertThatThrownBy(() -> Stages.deconvolve(portraits, StageSetup.create()))
        .hasMessageContaining("no calibration");
  }

  @Test
  void aStoppedSolveAndAnUnmappedCalibrationAreSaid(@TempDir Path folder) throws IOException {
    StageImage portraits = Stages.portraits(Recording.of(SCAN), setup);
    StageImage stopped =
        Stages.deconvolve(portraits, setup.withSettings(Settings.DEFAULT.withStop(2, 0.05)));
    assertThat(stopped.warnings()).isNotEmpty();
    assertThat(stopped.record()).containsEntry("iterations", "2");
    StringBuilder probes = new StringBuilder("x_mm,y_mm,z_mm,bx_mt,by_mt,bz_mt\n");
    Grid places = Grid.of(axis -> GridAxis.centred(0, 50, 4));
    IntStream.range(0, 64)
        .mapToObj(places::at)
        .forEach(at -> probes.append(at.x() + "," + at.y() + "," + at.z() + ",0,0,1\n"));
    StageImage mapped =
        Stages.deconvolve(
            portraits, setup.withCoil(Files.writeString(folder.resolve("coil.csv"), probes)));
    assertThat(String.join(" ", mapped.warnings())).contains("fitted with no coil map");
  }

  @Test
  void thePsfsAndTheNativeImageAreCalibrated() {
    StageImage sample = Stages.portraits(Recording.of(Path.of(Vials.POINT)), setup);
    StageImage psfs = Stages.psf(sample, setup);
    assertThat(psfs.unit()).isEqualTo("V/µg");
    assertThat(
            POINT.ironUg().orElseThrow()
                * Planes.copyOf(Views.hyperSlice(psfs, 3, 1)).largestSize())
        .isCloseTo(
            Planes.copyOf(Views.hyperSlice(sample, 3, 1)).largestSize(), withinPercentage(10));
    assertThat(
            (double) Planes.copyOf(Stages.mhad(sample, setup, MhadSettings.DEFAULT)).largestSize())
        .isCloseTo(POINT.ironUg().orElseThrow(), withinPercentage(15));
  }

  @Test
  void anotherProgramsImageIsMeasuredByAStandard() {
    Volume vial = ImageScanner.USUAL.standard(7, 5);
    Source source =
        Stages.measure(
                StageImage.of(vial.img(), vial.grid()),
                MeasureSetup.DEFAULT.withStandard(
                    Path.of("test-data", "formats", "standard-1.json")))
            .sources()
            .get(0);
    assertThat(source.measurement().iron()).isCloseTo(7, withinPercentage(2));
  }

  /** SciJava's lines that ask for the files are no Groovy. */
  @Test
  void theGroovyExampleListsTheVials() throws IOException {
    StringWriter printed = new StringWriter();
    Binding inputs = new Binding();
    inputs.setVariable("sample", new File(Vials.POINT));
    inputs.setVariable("scan", SCAN.toFile());
    inputs.setVariable("out", new PrintWriter(printed, true));
    new GroovyShell(inputs)
        .evaluate(Files.readString(Path.of("macros", "stages.groovy")).replaceAll("(?m)^#@.*", ""));
    Vials.assertAmounts(
        Pattern.compile(": ([\\d.]+) ug \\(")
            .matcher(printed.toString())
            .results()
            .map(found -> Double.valueOf(found.group(1)))
            .toList(),
        1);
  }
}
