package org.mh3d.command;

import java.io.File;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.stage.ScannerOptions;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.ScanSet;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.portrait.Missing;
import org.mh3d.portrait.PortraitSignal;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;
import org.mh3d.workflow.InputFile;
import org.mh3d.workflow.PortraitSource;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** The way back from portraits to a time signal. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "synthesize",
    label = "Synthesize Scan from Portraits...",
    description =
        "Turns portraits, as edited, back into a time signal along the trajectory of their scan, and writes it as MDF.")
@Form(
    first = {"portraits", "scan", "output"},
    example = "portraits=edited.tif scan=mouse.mdf output=mended.mdf")
public final class SynthesizeCommand extends ScannerOptions {
  @Parameter(
      label = "Portraits",
      required = false,
      style = Style.IMAGE,
      description = "The portraits: a file, or an open image's title. Default: the active image.")
  @Nullable String portraits;

  @Parameter(
      label = "Scan",
      style = Style.SEVERAL,
      description =
          "The scan that the portraits came from. Only its scanner and trajectory are used.")
  @Nullable File scan;

  @Parameter(
      label = "Save scan as",
      style = Style.SAVE + ",extensions:mdf",
      description = "The MDF file to write.")
  @Nullable File output;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    requireImage(portraits, door, "Give portraits=FILE, or open the portraits.");
  }

  @Override
  protected void execute(Door door) {
    Portraits edited =
        PortraitSource.of(orActive(portraits, door), ScanOptions.NONE, List.of()).portraits();
    double missing =
        edited.channels().stream()
            .mapToDouble(portrait -> Missing.share(portrait.inPhase()))
            .max()
            .orElseThrow();
    if (missing > 0) {
      door.warn(
          Numbers.percent(missing)
              + " of the pixels of "
              + edited.name()
              + " are missing. A time signal cannot say so, and is zero there.");
    }
    InputFile recording = ScanSet.of(Objects.requireNonNull(scan), options());
    try (ScanFile file = ScanFiles.open(recording.name(), recording.parts(), scannerValues())) {
      Scan made = PortraitSignal.along(file.scan(), edited);
      MdfNotes notes = new MdfNotes(record("synthesized scan").text(), false);
      outputTo(Objects.requireNonNull(output))
          .write(path -> MdfWriter.write(path, made, notes, door.progress()));
    }
    door.text("Saved harmonics " + Values.joined(edited.harmonics()) + " as " + output + ".");
  }
}
