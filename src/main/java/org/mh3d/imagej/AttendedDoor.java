package org.mh3d.imagej;

import ij.ImagePlus;
import ij.WindowManager;
import ij.gui.Plot;
import java.awt.EventQueue;
import java.awt.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.mh3d.base.ColourScale;
import org.mh3d.command.support.Table;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.report.Findings;
import org.mh3d.report.Methods;
import org.mh3d.report.SourceColours;
import org.mh3d.workflow.Titles;

/**
 * The door of a command that a person chose from the menu. What a reconstruction or an inspection
 * has to say is gathered in one window, where a macro gets the Log and a window for each part.
 */
final class AttendedDoor extends WindowDoor {
  private static final String INSPECT = "inspect";
  private static final Set<String> GATHERED = Set.of("reconstruct", "deconvolve", INSPECT);

  private final String command;
  private final MacroLine macroLine;
  private final List<String> lines = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<ImagePlus> images = new ArrayList<>();
  private final List<Plot> plots = new ArrayList<>();
  private final List<Table> tables = new ArrayList<>();

  /** The line is recorded before the first image gets its window. */
  AttendedDoor(String command, MacroLine macroLine) {
    this.command = command;
    this.macroLine = macroLine;
  }

  @Override
  public boolean isAttended() {
    return true;
  }

  @Override
  public void recordAs(String option, String value) {
    macroLine.set(option, value);
  }

  @Override
  public void text(String text) {
    if (GATHERED.contains(command)) {
      lines.add(text);
    } else {
      super.text(text);
    }
  }

  @Override
  public void warn(String warning) {
    if (GATHERED.contains(command)) {
      warnings.add(warning);
    } else {
      super.warn(warning);
    }
  }

  @Override
  public void table(Table table) {
    if (command.equals(INSPECT)) {
      tables.add(table);
    } else {
      super.table(table);
    }
  }

  @Override
  public void plot(Supplier<Plot> plot) {
    if (command.equals(INSPECT)) {
      plots.add(plot.get());
    } else {
      macroLine.write();
      plot.get().show();
    }
  }

  @Override
  void show(ImagePlus image) {
    macroLine.write();
    super.show(image);
    images.add(image);
  }

  @Override
  public void image(Hyperstack image) {
    if (!GATHERED.contains(command) || !image.record().holdsAmounts()) {
      super.image(image);
      return;
    }
    open(Findings.of(image));
  }

  @Override
  public void sharpened(Findings findings) {
    Hyperstack image = findings.image();
    warnings.addAll(findings.checked().warnings());
    image.record().get(Methods.CONVERSION_KEY).ifPresent(lines::add);
    open(Findings.of(image.withTitle(Titles.of(image.title(), "iron"))));
  }

  private void open(Findings findings) {
    Hyperstack image = findings.image();
    ColourScale scale = SourceColours.of(findings);
    ImagePlus shown = showResult(image, scale);
    // A title that another window has gets a number.
    ResultWindow.open(
        shown.getTitle().equals(image.title())
            ? findings
            : Findings.of(image.withTitle(shown.getTitle())),
        shown,
        scale,
        takeRemarks());
    if (images.size() > 1) {
      // Residuals and projections were asked for, and must not lie under that window.
      EventQueue.invokeLater(
          () ->
              images.stream()
                  .map(ImagePlus::getWindow)
                  .filter(Objects::nonNull)
                  .forEachOrdered(Window::toFront));
    }
  }

  private Remarks takeRemarks() {
    Remarks remarks = new Remarks(List.copyOf(warnings), List.copyOf(lines));
    // A Log that is open anyway keeps its history.
    if (WindowManager.getWindow("Log") != null && GATHERED.contains(command)) {
      log();
    }
    lines.clear();
    warnings.clear();
    return remarks;
  }

  private void log() {
    lines.forEach(super::text);
    warnings.forEach(warning -> super.text("Warning: " + warning));
  }

  /** An inspection that failed half-way still shows its plots, which may explain why. */
  @Override
  public void close() {
    if (plots.isEmpty()) {
      log();
    } else {
      InspectWindow.open(takeRemarks(), plots, tables);
    }
    super.close();
  }
}
