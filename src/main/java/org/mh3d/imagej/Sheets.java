package org.mh3d.imagej;

import ij.IJ;
import ij.Menus;
import ij.WindowManager;
import ij.gui.GUI;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.Rectangle;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.util.List;
import javax.swing.BorderFactory;
import javax.swing.JFrame;
import javax.swing.JScrollPane;
import javax.swing.JTable;
import javax.swing.JTextPane;
import javax.swing.ListSelectionModel;
import javax.swing.SwingConstants;
import javax.swing.WindowConstants;
import javax.swing.table.DefaultTableCellRenderer;
import javax.swing.table.DefaultTableModel;
import javax.swing.text.BadLocationException;
import javax.swing.text.SimpleAttributeSet;
import javax.swing.text.StyleConstants;

/** The parts that the result window and the inspection's window share. For the event thread. */
final class Sheets {
  static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 13);
  static final Color WARNING = new Color(0xa83800);
  static final Color CORRECTION = new Color(0x005a8c);
  static final Color DETAIL = new Color(0x404040);

  private static final int ROW_HEIGHT = 21;
  private static final int MOST_FITTED_COLUMNS = 9;

  private Sheets() {}

  /** A window that is listed in ImageJ's Window menu for as long as it is open. */
  static JFrame frame(String title) {
    JFrame frame = new JFrame(title);
    frame.setDefaultCloseOperation(WindowConstants.DISPOSE_ON_CLOSE);
    frame.addWindowListener(
        new WindowAdapter() {
          @Override
          public void windowClosed(WindowEvent event) {
            WindowManager.removeWindow(frame);
          }

          @Override
          public void windowActivated(WindowEvent event) {
            if (IJ.isMacOSX()) {
              frame.setMenuBar(Menus.getMenuBar());
            }
          }
        });
    WindowManager.addWindow(frame);
    return frame;
  }

  /** Shows a window at the screen's left, below ImageJ's toolbar as far as there is room. */
  static void show(JFrame frame) {
    frame.pack();
    Rectangle screen = GUI.getMaxWindowBounds(IJ.getInstance());
    frame.setSize(
        Math.min(screen.width, frame.getWidth()), Math.min(screen.height, frame.getHeight()));
    frame.setLocation(
        screen.x,
        Math.max(screen.y, Math.min(belowToolbar(), screen.y + screen.height - frame.getHeight())));
    frame.setVisible(true);
  }

  private static int belowToolbar() {
    return IJ.getInstance() == null
        ? 0
        : IJ.getInstance().getY() + IJ.getInstance().getHeight() + 4;
  }

  /** Text that wraps and can be copied. */
  static JTextPane text(String name) {
    JTextPane pane = new JTextPane();
    pane.setName(name);
    pane.setEditable(false);
    pane.setFont(FONT);
    pane.setBorder(BorderFactory.createEmptyBorder(4, 8, 4, 8));
    return pane;
  }

  /** Adds a paragraph as plain text, whatever it holds. */
  static void add(JTextPane pane, String paragraph, Color colour, boolean bold) {
    SimpleAttributeSet look = new SimpleAttributeSet();
    StyleConstants.setForeground(look, colour);
    StyleConstants.setBold(look, bold);
    int end = pane.getDocument().getLength();
    try {
      pane.getDocument().insertString(end, (end > 0 ? "\n" : "") + paragraph, look);
    } catch (BadLocationException e) {
      throw new IllegalStateException(e);
    }
    pane.setCaretPosition(0);
  }

  static void addWarnings(JTextPane pane, List<String> warnings) {
    warnings.forEach(warning -> add(pane, "Warning: " + warning, WARNING, true));
  }

  static JTable table(List<String> headings, List<List<String>> rows) {
    JTable table =
        new JTable(
            new DefaultTableModel(
                rows.stream().map(List::toArray).toArray(Object[][]::new), headings.toArray()));
    table.setDefaultEditor(Object.class, null);
    DefaultTableCellRenderer cells = new DefaultTableCellRenderer();
    cells.putClientProperty("html.disable", true);
    cells.setHorizontalAlignment(SwingConstants.CENTER);
    table.setDefaultRenderer(Object.class, cells);
    table.setSelectionMode(ListSelectionModel.SINGLE_SELECTION);
    table.setFont(FONT);
    table.setRowHeight(ROW_HEIGHT);
    table.setShowVerticalLines(false);
    table.setGridColor(new Color(0xdddddd));
    table.setFillsViewportHeight(true);
    table.getTableHeader().setReorderingAllowed(false);
    for (int i = 0; i < headings.size(); i++) {
      int column = i;
      int letters = rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0);
      table
          .getColumnModel()
          .getColumn(i)
          .setPreferredWidth(8 * (2 + Math.max(letters, headings.get(i).length())));
    }
    table.setAutoResizeMode(
        headings.size() > MOST_FITTED_COLUMNS
            ? JTable.AUTO_RESIZE_OFF
            : JTable.AUTO_RESIZE_ALL_COLUMNS);
    return table;
  }

  /** A table that shows at most so many rows at once. */
  static JScrollPane scrolled(JTable table, int mostRows) {
    table.setPreferredScrollableViewportSize(
        new Dimension(1, ROW_HEIGHT * Math.min(mostRows, table.getRowCount())));
    return new JScrollPane(table);
  }

  static JScrollPane scrolled(JTextPane text, int width, int height) {
    JScrollPane scrolled = new JScrollPane(text);
    scrolled.setPreferredSize(new Dimension(width, height));
    return scrolled;
  }
}
