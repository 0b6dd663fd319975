package org.mh3d.imagej;

import java.awt.BorderLayout;
import java.awt.Component;
import java.awt.Dialog;
import java.awt.GridBagConstraints;
import java.awt.GridBagLayout;
import java.awt.Insets;
import java.awt.Panel;
import java.util.List;

/** Lays out a dialog's fields: short ones two to a row, and paths on rows of their own. */
final class FieldPanel {
  private static final int COLUMNS = 4;

  private final Panel panel = new Panel(new GridBagLayout());
  private final Dialog owner;
  private int row;
  private int column;

  FieldPanel(Dialog owner) {
    this.owner = owner;
  }

  Panel panel() {
    return panel;
  }

  void add(List<OptionField> fields) {
    for (OptionField field : fields) {
      if (field.isPath()) {
        newRow();
        Panel withButton = new Panel(new BorderLayout(4, 0));
        withButton.add(field.control(), BorderLayout.CENTER);
        withButton.add(field.buttons(owner), BorderLayout.EAST);
        place(field.label(), 1);
        place(withButton, COLUMNS - 1);
      } else {
        place(field.label(), 1);
        place(field.option().isFlag() ? atLeft(field.control()) : field.control(), 1);
      }
    }
    newRow();
  }

  /** A stretched checkbox centres its label on Linux. */
  static Panel atLeft(Component component) {
    Panel holder = new Panel(new BorderLayout());
    holder.add(component, BorderLayout.WEST);
    return holder;
  }

  /** Adds a row that starts under the controls. */
  void addUnderControls(Component component) {
    column = 1;
    place(component, COLUMNS - 1);
  }

  void addAcross(Component component) {
    place(component, COLUMNS);
  }

  private void place(Component component, int width) {
    panel.add(
        component,
        new GridBagConstraints(
            column,
            row,
            width,
            1,
            column % 2,
            0,
            GridBagConstraints.WEST,
            GridBagConstraints.HORIZONTAL,
            new Insets(2, 3, 2, 3),
            0,
            0));
    column += width;
    if (column == COLUMNS) {
      newRow();
    }
  }

  private void newRow() {
    row += column > 0 ? 1 : 0;
    column = 0;
  }
}
