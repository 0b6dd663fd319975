package org.mh3d.imagej;

import ij.IJ;
import ij.io.OpenDialog;
import java.awt.BorderLayout;
import java.awt.Button;
import java.awt.Checkbox;
import java.awt.Choice;
import java.awt.Color;
import java.awt.Component;
import java.awt.Dialog;
import java.awt.FileDialog;
import java.awt.Label;
import java.awt.MenuItem;
import java.awt.Panel;
import java.awt.PopupMenu;
import java.awt.TextField;
import java.awt.datatransfer.DataFlavor;
import java.awt.datatransfer.UnsupportedFlavorException;
import java.awt.dnd.DnDConstants;
import java.awt.dnd.DropTarget;
import java.awt.dnd.DropTargetAdapter;
import java.awt.dnd.DropTargetDropEvent;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;

/** One option's place in a dialog: its label, its control, and a button if it names a file. */
final class OptionField {
  private static final String AUTO = "auto";
  private static final int SHORT_COLUMNS = 11;
  private static final int PATH_COLUMNS = 44;

  private final Option option;
  private final boolean needed;
  private final String standard;
  private final Component control;

  OptionField(Option option, String defaultText, boolean needed) {
    this.needed = needed;
    this.option = option;
    standard =
        defaultText.isEmpty() && option.isAutomatic() && !needed && !isPath() ? AUTO : defaultText;
    if (option.isFlag()) {
      control = new Checkbox(option.label());
    } else if (!option.choices().isEmpty()) {
      Choice choice = new Choice();
      option.choices().forEach(word -> choice.add(needed && word.equals(AUTO) ? "" : word));
      control = choice;
    } else {
      control = new TextField(isPath() ? PATH_COLUMNS : SHORT_COLUMNS);
      control.setBackground(Color.WHITE);
      control.setForeground(Color.BLACK);
    }
    control.setName(option.name());
    reset();
  }

  Option option() {
    return option;
  }

  Component control() {
    return control;
  }

  boolean isPath() {
    return option.isFile()
        || option.isInputFile()
        || option.has(Style.FOLDER)
        || Suggestions.isRegion(option);
  }

  Label label() {
    return new Label(option.isFlag() ? "" : option.label() + (needed ? " *" : ""), Label.RIGHT);
  }

  void reset() {
    set(standard);
  }

  void set(String text) {
    if (control instanceof Checkbox box) {
      box.setState(Boolean.parseBoolean(text));
    } else if (control instanceof Choice choice) {
      choice.select(text);
    } else {
      ((TextField) control).setText(text);
    }
  }

  /** What the user entered, unless it is the default. */
  Optional<String> changed() {
    String text;
    if (control instanceof Checkbox box) {
      text = Boolean.toString(box.getState());
    } else if (control instanceof Choice choice) {
      text = choice.getSelectedItem();
    } else {
      // Windows' "Copy as path" adds quotes.
      text = ((TextField) control).getText().strip().replaceAll("^\"(.*)\"$", "$1");
    }
    return text.isEmpty() || text.equals(standard) ? Optional.empty() : Optional.of(text);
  }

  /** What stands after a path: the drop-down list if the option has one, and Browse. */
  Panel buttons(Dialog owner) {
    Panel buttons = new Panel(new BorderLayout(2, 0));
    if (Suggestions.existFor(option)) {
      buttons.add(listButton(), BorderLayout.WEST);
    }
    buttons.add(browseButton(owner), BorderLayout.EAST);
    return buttons;
  }

  /** AWT has no list that also takes typed text. */
  private Button listButton() {
    Button button = new Button("▼");
    button.setName(option.name() + " list");
    PopupMenu list = new PopupMenu();
    control.add(list);
    button.addActionListener(
        event -> {
          list.removeAll();
          for (Suggestions.Entry entry : Suggestions.of(option)) {
            list.add(new MenuItem(entry.text()))
                .addActionListener(chosen -> showPath(entry.value()));
          }
          if (list.getItemCount() == 0) {
            list.add(new MenuItem("No image is open")).setEnabled(false);
          }
          list.show(control, 0, control.getHeight());
        });
    return button;
  }

  /** The button that chooses this option's file. The field takes a dropped file too. */
  private Button browseButton(Dialog owner) {
    control.setDropTarget(
        new DropTarget(
            control,
            new DropTargetAdapter() {
              @Override
              public void drop(DropTargetDropEvent event) {
                take(event);
              }
            }));
    Button button = new Button("Browse");
    button.addActionListener(event -> browse(owner).ifPresent(this::showPath));
    return button;
  }

  private Optional<String> browse(Dialog owner) {
    if (option.has(Style.FOLDER)) {
      return Optional.ofNullable(IJ.getDir(option.label()));
    }
    FileDialog chooser =
        new FileDialog(
            owner, option.label(), option.has(Style.SAVE) ? FileDialog.SAVE : FileDialog.LOAD);
    chooser.setDirectory(
        changed().map(path -> new File(path).getParent()).orElse(OpenDialog.getDefaultDirectory()));
    chooser.setMultipleMode(option.has(Style.LIST) || option.has(Style.IMAGES));
    chooser.setVisible(true);
    String name = chooser.getFile();
    if (name == null) {
      return Optional.empty();
    }
    OpenDialog.setDefaultDirectory(chooser.getDirectory());
    if (chooser.getFiles().length > 1) {
      return Optional.of(Values.joined(List.of(chooser.getFiles())));
    }
    String extension =
        name.contains(".") || option.extensions().isEmpty() ? "" : "." + option.extensions().get(0);
    return Optional.of(new File(chooser.getDirectory(), name + extension).getPath());
  }

  private void take(DropTargetDropEvent event) {
    event.acceptDrop(DnDConstants.ACTION_COPY);
    try {
      List<?> files =
          (List<?>) event.getTransferable().getTransferData(DataFlavor.javaFileListFlavor);
      if (!files.isEmpty()) {
        showPath(Values.joined(option.has(Style.LIST) ? files : files.subList(0, 1)));
      }
      event.dropComplete(true);
    } catch (UnsupportedFlavorException | IOException e) {
      event.dropComplete(false);
    }
  }

  private void showPath(String path) {
    set(path);
    showEnd();
  }

  /** Of a long path, the file's name matters most. */
  void showEnd() {
    if (control instanceof TextField text) {
      text.setCaretPosition(text.getText().length());
    }
  }
}
