package org.mh3d.imagej;

import ij.gui.Plot;
import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.EventQueue;
import java.awt.GridLayout;
import java.awt.image.BufferedImage;
import java.util.List;
import javax.swing.JFrame;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JTabbedPane;
import javax.swing.JTextPane;
import javax.swing.SwingConstants;
import org.mh3d.command.support.Table;

/** All that Inspect shows: its words and its table at the left, and its plots at the right. */
final class InspectWindow {
  private static final Dimension PLOT_FRAME = new Dimension(320, 190);
  private static final Dimension LARGEST_PLOT = new Dimension(430, 270);
  private static final int TEXT_WIDTH = 500;
  private static final int TEXT_HEIGHT = 300;
  private static final int MOST_ROWS = 8;

  private InspectWindow() {}

  static void open(Remarks remarks, List<Plot> plots, List<Table> tables) {
    EventQueue.invokeLater(
        () -> {
          JTextPane notes = Sheets.text("notes");
          Sheets.addWarnings(notes, remarks.warnings());
          remarks.lines().forEach(line -> Sheets.add(notes, line, Color.BLACK, false));
          JPanel words = new JPanel(new BorderLayout());
          words.add(Sheets.scrolled(notes, TEXT_WIDTH, TEXT_HEIGHT), BorderLayout.CENTER);
          JTabbedPane figures = new JTabbedPane();
          figures.setFont(Sheets.FONT);
          tables.forEach(
              table ->
                  figures.addTab(
                      table.title(),
                      Sheets.scrolled(Sheets.table(table.columns(), table.cells()), MOST_ROWS)));
          words.add(figures, BorderLayout.SOUTH);
          JPanel charts = new JPanel(new GridLayout(0, 2));
          plots.forEach(plot -> charts.add(chart(plot)));
          JFrame frame = Sheets.frame("MH3D Inspection");
          frame.add(words, BorderLayout.CENTER);
          frame.add(charts, BorderLayout.EAST);
          Sheets.show(frame);
        });
  }

  private static JPanel chart(Plot plot) {
    plot.setFrameSize(PLOT_FRAME.width, PLOT_FRAME.height);
    BufferedImage picture = plot.getProcessor().getBufferedImage();
    PictureView view =
        new PictureView(picture, LARGEST_PLOT, pixel -> Bridge.inBackground(plot::show));
    view.setToolTipText(
        "Click to open this plot in a window of its own, to zoom or to list its values");
    JLabel title = new JLabel(plot.getTitle(), SwingConstants.CENTER);
    title.setFont(Sheets.FONT);
    JPanel panel = new JPanel(new BorderLayout());
    panel.setBackground(Color.WHITE);
    panel.add(title, BorderLayout.NORTH);
    panel.add(view, BorderLayout.CENTER);
    return panel;
  }
}
