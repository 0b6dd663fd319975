package org.mh3d.command;

import java.io.File;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.AtomicFolder;
import org.mh3d.workflow.ExampleImages;
import org.mh3d.workflow.ExampleStudy;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** A simulated mouse study to learn from. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "example-study",
    label = "Make Example Study...",
    description =
        "Simulates a small study: four mice on three days, with a calibration, a CT, organ labels, markers and a sheet; or a commercial scanner's images with their standards.")
@Form(
    first = {"output", "kind"},
    example = "output=mice")
public final class ExampleStudyCommand extends Mh3dCommand {
  @Parameter(
      label = "New folder",
      style = Style.FOLDER,
      description = "A new or empty folder for the study's files.")
  @Nullable File output;

  @Parameter(
      label = "Data",
      required = false,
      choices = {"scans", "images"},
      description =
          "scans gives raw scans; images gives a commercial scanner's DICOM of a dilution series and a mouse.")
  String kind = "scans";

  @Override
  protected void prepare(Door door) {
    folder();
  }

  /** The user may have edited an earlier example, so none is replaced. */
  private AtomicFolder folder() {
    return AtomicFolder.to(Objects.requireNonNull(output).toPath(), file -> false);
  }

  @Override
  protected void execute(Door door) {
    if (kind.equals("images")) {
      folder().write(fresh -> ExampleImages.write(fresh, door.progress()));
      door.text(
          "Simulated a dilution series, and a mouse on two days. Give %s to Fit Iron Standards (standards); truth.csv beside it has each organ's true iron."
              .formatted(Objects.requireNonNull(output).toPath().resolve(ExampleImages.SERIES)));
      return;
    }
    folder().write(fresh -> ExampleStudy.write(fresh, door.progress()));
    Path sheet = Objects.requireNonNull(output).toPath().resolve(ExampleStudy.SHEET);
    door.text(
        "Simulated four mice on three days. Give %s to Analyse Study (study); truth.csv beside it has each organ's true iron."
            .formatted(sheet));
  }
}
