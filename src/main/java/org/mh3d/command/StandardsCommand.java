package org.mh3d.command;

import java.io.File;
import java.nio.file.Files;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.command.support.Table;
import org.mh3d.io.json.StandardJson;
import org.mh3d.report.StandardReport;
import org.mh3d.report.StandardWords;
import org.mh3d.vendor.DilutionSeries;
import org.mh3d.workflow.Quantifier;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** From a dilution series to what turns a commercial scanner's images into µg. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "standards",
    label = "Fit Iron Standards...",
    description =
        "Fits a commercial scanner's images of a dilution series: the line, the noise, the limits of detection and of quantification, and the blur.")
@Form(
    first = {"table", "output", "report"},
    example = "table=series.csv output=standard.json report=standard.html")
public final class StandardsCommand extends Mh3dCommand {
  @Parameter(
      label = "Table of standards",
      style = Style.OPEN,
      description =
          "A CSV table with image and iron_ug: a row for each scan of one small vial, and 0 for the empty bed. Its paths are relative to it.")
  @Nullable File table;

  @Parameter(
      label = "Save standard as",
      style = Style.SAVE + ",extensions:json",
      description = "A JSON file, which measure and other commands take as standard.")
  @Nullable File output;

  @Parameter(
      label = "Save report as",
      required = false,
      style = Style.SAVE + Style.HTML,
      description = "An HTML file with the figures, the line, the standards and the blur.")
  @Nullable File report;

  @Override
  protected void execute(Door door) {
    DilutionSeries.Result result =
        Quantifier.fit(Objects.requireNonNull(table).toPath(), door::openImage, door.progress());
    StandardWords words = new StandardWords(result.standard());
    StandardReport page = new StandardReport(result.standard(), result.warnings());
    Table rows = new Table("Standards", StandardWords.COLUMNS, words.rows());
    String json =
        StandardJson.document(
            result.standard(),
            record("standard").with("warnings", String.join(" ", result.warnings())).entries());
    outputTo(Objects.requireNonNull(output)).write(file -> Files.writeString(file, json));
    if (report != null) {
      outputTo(report).write(file -> page.writeTo(file, rows.cells()));
    }
    door.table(rows);
    door.plot(page::line);
    words.lines().forEach(door::text);
    result.warnings().forEach(door::warn);
  }
}
