package org.mh3d.command;

import ij.ImagePlus;
import java.io.File;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.command.support.Table;
import org.mh3d.experiment.Experiment;
import org.mh3d.experiment.Outcome;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.figure.Figures;
import org.mh3d.io.image.ProjectionFigure;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** The paper's experiments, on the simulator. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "experiment",
    label = "Run Validation Experiment...",
    description =
        "Simulates one of the paper's experiments, or all of them, and gives a figure and its numbers.")
@Form(
    first = {"name", "quick", "folder"},
    example = "name=helix folder=figures")
public final class ExperimentCommand extends Mh3dCommand {
  private static final int FORMAT_VERSION = 1;

  @Parameter(
      label = "Experiment",
      choices = {
        "psfs",
        "signal",
        "vials",
        "mesh",
        "shapes",
        "padding",
        "alpha",
        "helix",
        "nodes",
        "ffl",
        "linearity",
        "resolution",
        "mismatch",
        "intervals",
        "turning",
        "tissue",
        "commercial",
        "all"
      },
      required = false,
      description =
          "The experiment to run; docs/validation.md describes each. All of them take some minutes.")
  String name = "all";

  @Parameter(
      label = "Quick version",
      required = false,
      description = "A smaller field of view, with fewer iterations and repeats.")
  boolean quick;

  @Parameter(
      label = "Save in folder",
      required = false,
      style = Style.FOLDER,
      description = "An existing folder for NAME.png and NAME.csv, which replace earlier ones.")
  @Nullable File folder;

  @Override
  protected void execute(Door door) {
    List<Experiment> chosen =
        name.equals("all")
            ? List.of(Experiment.values())
            : List.of(Values.constant(Experiment.class, name));
    // Each output is checked before the first experiment runs.
    chosen.forEach(experiment -> List.of("png", "csv").forEach(kind -> output(experiment, kind)));
    for (Experiment experiment : chosen) {
      Outcome outcome = experiment.run(quick, door.progress());
      Table table =
          new Table(
              "Experiment " + experiment,
              List.of("subject", "quantity", "value"),
              outcome.findings().stream()
                  .map(found -> List.of(found.subject(), found.quantity(), found.value()))
                  .toList());
      output(experiment, "csv")
          .ifPresent(file -> file.write(table.csv(name(), FORMAT_VERSION)::writeTo));
      output(experiment, "png")
          .ifPresent(
              file ->
                  file.write(path -> ProjectionFigure.write(Figures.draw(outcome.rows()), path)));
      door.text(table.title() + (folder == null ? "" : ", saved in " + folder));
      door.table(table);
      door.picture(() -> new ImagePlus(table.title(), Figures.draw(outcome.rows())));
    }
  }

  private Optional<AtomicOutput> output(Experiment experiment, String extension) {
    return Optional.ofNullable(folder)
        .map(place -> outputTo(new File(place, experiment + "." + extension)));
  }
}
