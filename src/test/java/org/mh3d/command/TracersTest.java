package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ij.CompositeImage;
import ij.IJ;
import ij.ImagePlus;
import java.awt.Point;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Volume;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.image.Tracers;
import org.mh3d.io.mdf.Series;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.report.Findings;
import org.mh3d.report.SourceFigure;

/** One scan of 200 µg of free tracer and 100 µg of bound, with a calibration for each. */
@Tag("slow")
class TracersTest {
  private static final String SIMULATE =
      "simulate scanner=small field_of_view=72,72 sweeps=20 positions=36 slabs=9 ";

  /** A saved calibration with a comma in its name, and the scan of a sample. */
  private static final String BOTH = " calibration=@free,1.json,@bound.mdf ";

  @TempDir static Path folder;
  private static String log = "";

  private static String[] words(String line) {
    return Arrays.stream(line.strip().split(" +"))
        .map(word -> word.replace("@", folder + File.separator))
        .toArray(String[]::new);
  }

  @BeforeAll
  static void scan() throws IOException {
    Volume two =
        Phantom.point(-18, -16, -6, 200)
            .plus(Phantom.point(18, 16, 6, 100))
            .render(Grid.of(axis -> GridAxis.centred(0, 2, 21)));
    TiffWriter.write(
        Hyperstack.of("two", two, Hyperstack.MICROGRAMS, ImageRecord.of("phantom")),
        folder.resolve("two.tif"));
    Cli.ok(words(SIMULATE + "relaxation=1 phantom=point output=@free.mdf"));
    Cli.ok(words(SIMULATE + "relaxation=5 phantom=point seed=2 output=@bound.mdf"));
    Cli.ok(words(SIMULATE + "phantom=@two.tif source_relaxation=1,5 seed=3 output=@scan.mdf"));
    Cli.ok(words("calibrate scan=@free.mdf output=@free,1.json"));
    Cli.ok(words("calibrate scan=@bound.mdf harmonics=2,3,4 output=@bound.json"));
    log =
        Cli.ok(
                words(
                    "reconstruct scan=@scan.mdf"
                        + BOTH
                        + "output=@iron.tif by_tracer=@tracers.tif report=@report.html"))
            .out();
  }

  private static ImagePlus open(String name) {
    return ImageFiles.open(folder.resolve(name)).orElseThrow();
  }

  /** The iron of each channel of a frame, which counts from 1. */
  private static double[] totals(ImagePlus image, int frame) {
    double[] totals = new double[image.getNChannels()];
    for (int channel = 0; channel < totals.length; channel++) {
      for (int slice = 1; slice <= image.getNSlices(); slice++) {
        int plane = image.getStackIndex(channel + 1, slice, frame);
        for (float value : (float[]) image.getStack().getPixels(plane)) {
          totals[channel] += value;
        }
      }
    }
    return totals;
  }

  @Test
  void eachTracerHasAChannelOfAColourComposite() {
    ImagePlus tracers = IJ.openImage(folder.resolve("tracers.tif").toString());
    assertThat(totals(tracers, 1)).containsExactly(new double[] {200, 100}, within(8.0));
    assertThat(Arrays.stream(totals(tracers, 1)).sum())
        .isCloseTo(totals(open("iron.tif"), 1)[0], within(0.01));
    assertThat(tracers.getStack().getSliceLabel(1)).isEqualTo("free,1");
    assertThat(tracers.getStack().getSliceLabel(2)).isEqualTo("bound");
    assertThat(tracers.getCalibration().toString())
        .isEqualTo(IJ.openImage(folder.resolve("iron.tif").toString()).getCalibration().toString());
    CompositeImage composite = (CompositeImage) tracers;
    assertThat(composite.getMode()).isEqualTo(CompositeImage.COMPOSITE);
    assertThat(composite.getChannelLut(2).getBlue(255)).isCloseTo(0xe9, within(1));
    assertThat(log).contains("Tracer 1 (free,1): ", "Tracer 2 (bound): ");
  }

  @Test
  void theRecordKeepsEachCalibration() {
    Fingerprints hashes = new Fingerprints();
    assertThat(ImageFiles.record(folder.resolve("iron.tif")).entries())
        .containsKeys("calibration_json", "calibration_2_json")
        .containsEntry("tracer_2_name", "bound")
        .containsEntry(
            "calibration_sha256",
            hashes.sha256(folder.resolve("free,1.json"))
                + ","
                + hashes.sha256(folder.resolve("bound.mdf")));
  }

  /** The rows of a table whose cells hold no comma. */
  private static List<Map<String, String>> table(Path file) throws IOException {
    List<String[]> lines = Files.readAllLines(file).stream().map(l -> l.split(",", -1)).toList();
    return lines.stream()
        .skip(1)
        .map(
            cells -> {
              Map<String, String> row = new HashMap<>();
              IntStream.range(0, cells.length).forEach(i -> row.put(lines.get(0)[i], cells[i]));
              return Map.copyOf(row);
            })
        .toList();
  }

  @Test
  void eachTracersIntervalHoldsTheTruthInATableThatImagesOfOneTracerShare() throws IOException {
    Path images = Files.createDirectory(folder.resolve("images"));
    Files.copy(Path.of("test-data/formats/iron-1-uncertainty-2.tif"), images.resolve("a.tif"));
    Files.copy(folder.resolve("iron.tif"), images.resolve("b.tif"));
    Cli.ok(words("measure image=@images output=@table.csv"));
    List<Map<String, String>> rows = table(folder.resolve("table.csv"));
    assertThat(rows.get(0))
        .containsEntry("tracer_1_ug", "")
        .containsEntry("tracer_2_high_ug", "")
        .containsEntry("format", "mh3d-measure-5");
    double[][] truth = {{200, 0}, {0, 100}};
    for (int source = 0; source < 2; source++) {
      for (int tracer = 0; tracer < 2; tracer++) {
        Map<String, String> row = rows.get(1 + source);
        String prefix = "tracer_" + (tracer + 1);
        double low = Double.parseDouble(row.getOrDefault(prefix + "_low_ug", ""));
        double high = Double.parseDouble(row.getOrDefault(prefix + "_high_ug", ""));
        assertThat(Double.parseDouble(row.getOrDefault(prefix + "_ug", "")))
            .isCloseTo(truth[source][tracer], within(6.0));
        assertThat(truth[source][tracer]).isBetween(low, high);
        assertThat(high - low).isLessThan(40);
      }
    }
  }

  @Test
  void theReportHasAColumnAndAColourForEachTracer() throws IOException {
    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("<th>Tracer 1 (free,1)</th><th>Tracer 2 (bound)</th>", "linear unmixing");
    SourceFigure figure =
        new SourceFigure(Findings.of(Vials.open(folder.resolve("iron.tif"))), 200);
    BufferedImage picture = figure.draw(-1);
    int[] redOverBlue = new int[2];
    for (int y = 0; y < picture.getHeight(); y++) {
      for (int x = 0; x < picture.getWidth(); x++) {
        int region = figure.regionAt(new Point(x, y)).orElse(2);
        if (region < 2) {
          redOverBlue[region] +=
              (picture.getRGB(x, y) >> 16 & 0xff) - (picture.getRGB(x, y) & 0xff);
        }
      }
    }
    assertThat(redOverBlue[0]).isGreaterThan(500);
    assertThat(redOverBlue[1]).isLessThan(-500);
  }

  @Test
  void settingsFindCalibrationsThatMovedWithTheImageAndNameOneThatChanged() throws IOException {
    Path before = Files.createDirectory(folder.resolve("before"));
    Files.copy(folder.resolve("free,1.json"), before.resolve("free,1.json"));
    Files.copy(folder.resolve("bound.json"), before.resolve("bound.json"));
    Cli.ok(
        words(
            "reconstruct scan=@scan.mdf calibration=@before/free,1.json,@before/bound.json output=@before/a.tif"));
    Path after = Files.move(before, folder.resolve("after"));
    Files.writeString(
        after.resolve("bound.json"), Files.readString(after.resolve("bound.json")) + "\n");
    assertThat(Cli.ok(words("reconstruct settings=@after/a.tif output=@again.tif")).err())
        .contains("bound.json has changed")
        .doesNotContain("1.json has changed");
    Hyperstack again = Vials.open(folder.resolve("again.tif"));
    Planes first = Vials.open(after.resolve("a.tif")).volume(0).values();
    assertThat(again.volume(0).values().plus(-1, first).norm()).isLessThan(1e-3 * first.norm());
    assertThat(Tracers.names(again.record())).containsExactly("free,1", "bound");
    assertThat(again.record().get("harmonics")).contains("2,3,4");
  }

  @Test
  void savedPortraitsAreParted() {
    Cli.ok(words("portraits scan=@scan.mdf calibration=@bound.json output=@portraits.tif"));
    Cli.ok(words("deconvolve portraits=@portraits.tif" + BOTH + "output=@d.tif by_tracer=@dt.tif"));
    assertThat(totals(open("dt.tif"), 1)).containsExactly(new double[] {200, 100}, within(8.0));
  }

  @Test
  void aBatchPartsEachFrameAndMakesChannelsThatAreMissing() throws IOException {
    Path study = Files.createDirectory(folder.resolve("study"));
    Series.write(folder.resolve("scan.mdf"), study.resolve("a.mdf"), 1, 2);
    Files.copy(folder.resolve("bound.mdf"), study.resolve("bound.mdf"));
    String[] batch =
        words(
            "batch scans=@study calibration=@free,1.json,@study/bound.mdf frames=each by_tracer=true output=@out");
    assertThat(Cli.ok(batch).out()).contains("1/1 ");
    ImagePlus tracers = open("out/a-tracers.tif");
    assertThat(totals(tracers, 1)).containsExactly(new double[] {200, 100}, within(8.0));
    assertThat(totals(tracers, 2)).containsExactly(new double[] {400, 200}, within(16.0));
    assertThat(table(folder.resolve("out/batch-sources.csv")).get(0)).containsKey("tracer_2_ug");
    assertThat(Cli.ok(batch).out()).contains("skipped");
    Files.delete(folder.resolve("out/a-tracers.tif"));
    Cli.ok(batch);
    assertThat(folder.resolve("out/a-tracers.tif")).exists();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "reconstruct scan=@scan.mdf BOTH method=model | method=model is for one tracer",
        "reconstruct scan=@scan.mdf BOTH psf_kind=measured | psf_kind=measured is for one tracer",
        "reconstruct scan=@scan.mdf BOTH calibration_ug=5 | Run calibrate on each",
        "deconvolve portraits=@two.tif BOTH psf=@two.tif | psf is for one tracer",
        "mhad scan=@scan.mdf BOTH | mhad takes one calibration",
        "sweep scan=@scan.mdf BOTH | sweep takes one calibration",
        "reconstruct scan=@scan.mdf calibration=@free,1.json by_tracer=@x.tif | Give two to four",
        "batch scans=@scan.mdf calibration=@free,1.json by_tracer=true | Give two to four",
        "reconstruct scan=@scan.mdf calibration=@bound.json,@./bound.json | given twice",
        "reconstruct scan=@scan.mdf calibration=@bound.json,@gone.json | gone.json was not found",
        "reconstruct scan=@scan.mdf calibration=@bound.json, | each side of a comma",
        "reconstruct scan=@scan.mdf calibration=@bound.json,@bound.mdf,@free.mdf,@free,1.json,@scan.mdf | at most 4",
        "reconstruct scan=@scan.mdf calibration=@free.mdf,@bound.json report=@bound.json | input"
      })
  void whatCannotBePartedIsRefused(String line, String message) {
    assertThat(Cli.refused(words(line.replace("BOTH", BOTH) + " output=@no.tif")))
        .contains(message);
    assertThat(folder.resolve("no.tif")).doesNotExist();
  }
}
