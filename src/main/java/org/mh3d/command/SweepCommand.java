package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.Roi;
import java.awt.image.BufferedImage;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Panel;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.stage.SolverOptions;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.RegionChoice;
import org.mh3d.command.support.Table;
import org.mh3d.comparison.Method;
import org.mh3d.comparison.Sweep;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.figure.Figures;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;
import org.mh3d.workflow.SweepRun;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** One scan over a range of λ, by several methods. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "sweep",
    label = "Sweep Regularization...",
    description =
        "Reconstructs one scan over a range of lambda by several methods, and gives a stack to scroll through, curves of width and SNR, and a table. Unless they are given, sparsity is 0 and the fast solver takes 200 iterations for each lambda.")
@Form(
    first = {"scan", "calibration", "methods", "lambdas"},
    without = {"lambda", "method", "psf_kind", "labels", "landmarks"},
    example = "scan=mouse.mdf calibration=point.mdf methods=mh3d,third output=sweep.tif")
public final class SweepCommand extends SolverOptions {
  private static final int FORMAT_VERSION = 1;
  private static final int MOST_LAMBDAS = 100;

  @Parameter(
      label = "Scan",
      style = Style.SEVERAL,
      description = "The scan to reconstruct: an MDF file, or a table of harmonics.")
  File scan;

  @Parameter(
      label = "Methods",
      required = false,
      description =
          "Any of mh3d (all harmonics), third (the third alone) and model (the slower time-domain comparator), with commas between them.")
  String methods = "mh3d,third";

  @Parameter(
      label = "Values of λ",
      required = false,
      description = "The smoothness weights to try, with commas between them; at most 100.")
  String lambdas = "1e-8,1e-7,1e-6,1e-5,1e-4,1e-3,1e-2";

  @Parameter(
      label = "Sources",
      required = false,
      style = Style.OPEN,
      description =
          "Where the sources are: auto finds them; manager takes the ROI Manager's regions; or give a .roi or .zip file, drawn on an image with this mesh. Default: auto.")
  @Nullable String regions;

  @Parameter(
      label = "Save as",
      required = false,
      style = Style.RESULT + ",extensions:tif/csv/png",
      description =
          "The name for three files: the stack (.tif), the table (.csv) and the curves (.png). In ImageJ it may be left out.")
  @Nullable File output;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    chosenMethods();
    chosenLambdas();
    requireCalibration();
  }

  private List<Method> chosenMethods() {
    return Values.choices(
            "methods", methods, Arrays.stream(Method.values()).map(Method::toString).toList())
        .stream()
        .distinct()
        .map(word -> Values.constant(Method.class, word))
        .toList();
  }

  private List<Double> chosenLambdas() {
    List<Double> values = Values.numbers("lambdas", lambdas);
    if (values.size() > MOST_LAMBDAS || !values.stream().allMatch(value -> value > 0)) {
      throw Values.refusal(
          "lambdas",
          lambdas,
          "give up to "
              + MOST_LAMBDAS
              + " numbers above 0, with decimal points, such as 1e-6,0.001");
    }
    return values;
  }

  @Override
  protected void execute(Door door) {
    Optional<AtomicOutput> stackFile = output("tif");
    Optional<AtomicOutput> tableFile = output("csv");
    Optional<AtomicOutput> figureFile = output("png");
    List<Roi> outlines =
        given(regions).map(typed -> RegionChoice.outlines(typed, null, door)).orElse(List.of());
    SweepRun run =
        SweepRun.of(
            workflow(door),
            scanRequest(scan),
            calibrationRequest(Optional.empty(), door),
            solveRequest(Optional.empty(), door),
            new SweepRun.Request(chosenMethods(), chosenLambdas(), outlines));
    Hyperstack stack = run.stack();
    Table table = table(run.sweep(), run.sources(), run.data().calibration().isQuantitative());
    BufferedImage figure = Figures.draw(List.of(List.<Panel>copyOf(run.sweep().charts())));
    stackFile.ifPresent(file -> file.write(path -> TiffWriter.write(stack, path)));
    tableFile.ifPresent(file -> file.write(table.csv(name(), FORMAT_VERSION)::writeTo));
    figureFile.ifPresent(file -> file.write(path -> ProjectionFigure.write(figure, path)));
    notes().forEach(door::warn);
    run.warnings().forEach(door::warn);
    door.text("Measured on " + run.sources().size() + " source(s).");
    door.table(table);
    door.picture(() -> new ImagePlus(stack.title() + "-curves", figure));
    door.image(stack);
  }

  private static Table table(Sweep sweep, List<Region> sources, boolean quantitative) {
    return new Table(
        "Sweep",
        List.of(
            "method",
            "lambda",
            "fwhm_mm",
            "snr_mean",
            "snr_peak",
            quantitative ? "iron_ug" : "iron_au",
            "misfit",
            "iterations"),
        sweep.steps().stream()
            .map(
                step ->
                    List.of(
                        step.method().toString(),
                        step.lambda(),
                        step.quality().fwhmMm(),
                        step.quality().snrMean(),
                        step.quality().snrPeak(),
                        Measurement.of(step.iron(), sources).stream()
                            .mapToDouble(Measurement::iron)
                            .sum(),
                        step.misfit(),
                        step.iterations()))
            .toList());
  }

  private Optional<AtomicOutput> output(String extension) {
    return Optional.ofNullable(output)
        .map(
            file ->
                outputTo(
                    file.getName().toLowerCase(Locale.ROOT).endsWith("." + extension)
                        ? file
                        : new File(
                            file.getParentFile(),
                            file.getName().replaceFirst("\\.[^.]*$", "") + "." + extension)));
  }
}
