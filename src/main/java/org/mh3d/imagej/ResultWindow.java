package org.mh3d.imagej;

import ij.IJ;
import ij.ImagePlus;
import ij.gui.ImageWindow;
import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.EventQueue;
import java.awt.FlowLayout;
import java.awt.Point;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.util.Map;
import javax.swing.JButton;
import javax.swing.JFrame;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JTabbedPane;
import javax.swing.JTable;
import javax.swing.JTextPane;
import org.mh3d.base.Axis;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Contrast;
import org.mh3d.report.Findings;
import org.mh3d.report.SeriesPlot;
import org.mh3d.report.Source;
import org.mh3d.report.SourceFigure;
import org.mh3d.report.Wording;

/**
 * What a reconstruction found, beside its hyperstack. It is no ImageJ image, so the hyperstack
 * stays the current one, and it closes with that.
 */
final class ResultWindow {
  /** With these, the window and its hyperstack fit side by side on a screen of 1366 x 768. */
  private static final int PANEL_PIXELS = 230;

  private static final Dimension LARGEST_FIGURE = new Dimension(860, 345);
  private static final int LEAST_WIDTH = 700;
  private static final int MOST_ROWS = 5;
  private static final int NOTES_HEIGHT = 112;
  private static final int WARNINGS_HEIGHT = 60;

  private final Findings findings;
  private final ImagePlus image;
  private final ColourScale scale;
  private final SourceFigure figure;
  private final PictureView view;
  private final JTable table;

  static void open(Findings findings, ImagePlus image, ColourScale scale, Remarks remarks) {
    SourceFigure figure = new SourceFigure(findings, PANEL_PIXELS);
    EventQueue.invokeLater(() -> new ResultWindow(findings, image, scale, figure).show(remarks));
  }

  private ResultWindow(Findings findings, ImagePlus image, ColourScale scale, SourceFigure figure) {
    this.scale = scale;
    this.findings = findings;
    this.image = image;
    this.figure = figure;
    Wording words = new Wording(findings);
    table = Sheets.table(words.headings(), words.rows());
    table.setName("sources");
    view = new PictureView(figure.draw(-1), LARGEST_FIGURE, this::chooseAt);
    table.getSelectionModel().addListSelectionListener(event -> follow(table.getSelectedRow()));
  }

  private void show(Remarks remarks) {
    JFrame frame = Sheets.frame("MH3D Result: " + image.getTitle());
    JPanel below = new JPanel(new BorderLayout());
    if (table.getRowCount() > 0) {
      below.add(Sheets.scrolled(table, MOST_ROWS), BorderLayout.NORTH);
    }
    below.add(
        Sheets.scrolled(
            notes(remarks),
            LEAST_WIDTH,
            NOTES_HEIGHT + (remarks.warnings().isEmpty() ? 0 : WARNINGS_HEIGHT)),
        BorderLayout.CENTER);
    frame.add(findings.image().frames() > 1 ? withPlot() : view, BorderLayout.NORTH);
    frame.add(below, BorderLayout.CENTER);
    frame.add(nextSteps(), BorderLayout.SOUTH);
    frame.setAutoRequestFocus(false);
    Sheets.show(frame);
    ImageWindow hyperstack = image.getWindow();
    if (hyperstack != null) {
      Zooming.place(hyperstack, frame.getX() + frame.getWidth() + 4, frame.getY());
      hyperstack.addWindowListener(
          new WindowAdapter() {
            @Override
            public void windowClosed(WindowEvent event) {
              frame.dispose();
            }
          });
    } else {
      frame.dispose();
    }
  }

  private JTabbedPane withPlot() {
    JTabbedPane tabs = new JTabbedPane();
    tabs.setFont(Sheets.FONT);
    tabs.addTab("Projections", view);
    tabs.addTab(
        "Iron over time",
        new PictureView(
            SeriesPlot.of(findings).getProcessor().getBufferedImage(),
            LARGEST_FIGURE,
            pixel -> {}));
    return tabs;
  }

  private JTextPane notes(Remarks remarks) {
    JTextPane notes = Sheets.text("notes");
    Sheets.add(notes, new Wording(findings).headline(), Color.BLACK, true);
    Sheets.addWarnings(notes, remarks.warnings());
    if (!findings.corrections().isEmpty()) {
      Sheets.add(notes, findings.corrections(), Sheets.CORRECTION, false);
    }
    remarks.lines().stream()
        .flatMap(String::lines)
        .map(String::strip)
        .filter(line -> !findings.corrections().contains(line))
        .forEachOrdered(line -> Sheets.add(notes, line, Sheets.DETAIL, false));
    return notes;
  }

  private JPanel nextSteps() {
    JPanel row = new JPanel(new FlowLayout(FlowLayout.RIGHT, 6, 4));
    JLabel hint = new JLabel(table.getRowCount() > 0 ? "Click a source to go to it.  " : "");
    hint.setFont(Sheets.FONT);
    row.add(hint);
    row.add(
        button(
            "Overlay on Anatomy...",
            () -> Bridge.ask("overlay", Map.of("image", image.getTitle()))));
    row.add(button("Save Report...", () -> save("report", ".html")));
    row.add(button("Save Table...", () -> save("output", ".csv")));
    return row;
  }

  private static JButton button(String label, Runnable action) {
    JButton button = new JButton(label);
    button.setFont(Sheets.FONT);
    button.addActionListener(event -> Bridge.inBackground(action));
    return button;
  }

  /** Through Measure Iron, so that the Recorder has a line for it. */
  private void save(String option, String extension) {
    ij.io.SaveDialog chooser = new ij.io.SaveDialog("Save", image.getShortTitle(), extension);
    if (chooser.getFileName() != null) {
      String name = chooser.getFileName();
      String file = chooser.getDirectory() + (name.contains(".") ? name : name + extension);
      Map<String, String> values =
          Map.of("image", image.getTitle(), "regions", "auto", option, file);
      if (Bridge.runChosen("measure", values, line -> new SavingDoor())) {
        IJ.showStatus("Saved " + file);
      }
    }
  }

  private void chooseAt(Point pixel) {
    figure
        .regionAt(pixel)
        .ifPresent(
            region -> {
              int frame = Math.min(image.getT(), findings.image().frames()) - 1;
              int row = frame * findings.regions().size() + region;
              table.setRowSelectionInterval(row, row);
              table.scrollRectToVisible(table.getCellRect(row, 0, true));
              follow(row);
            });
  }

  /** Moves the hyperstack to a source, with a contrast that shows it however faint it is. */
  private void follow(int row) {
    if (row < 0 || image.getWindow() == null) {
      return;
    }
    Source source = findings.sources().get(row);
    view.display(figure.draw(source.region()));
    Axis across = findings.image().sliceAxis();
    double slice = findings.image().slices().indexOf(source.measurement().centreMm().get(across));
    image.setPosition(1, (int) Math.round(slice) + 1, source.frame() + 1);
    double peak = source.measurement().peak();
    if (peak > 0) {
      image.setDisplayRange(0, scale.level(peak) < Contrast.VISIBLE ? peak : scale.top());
      image.updateAndDraw();
    }
  }
}
