package org.mh3d.imagej;

import ij.gui.HTMLDialog;
import ij.gui.NonBlockingGenericDialog;
import java.awt.BorderLayout;
import java.awt.Button;
import java.awt.Checkbox;
import java.awt.Color;
import java.awt.EventQueue;
import java.awt.GridBagConstraints;
import java.awt.Insets;
import java.awt.Panel;
import java.awt.SystemColor;
import java.awt.TextArea;
import java.awt.event.ActionEvent;
import java.awt.event.FocusAdapter;
import java.awt.event.FocusEvent;
import java.awt.event.KeyAdapter;
import java.awt.event.KeyEvent;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.awt.event.WindowEvent;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Options;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.report.Html;

/**
 * A command's dialog, built from its parameters. It does not block ImageJ, so a region can be drawn
 * while it is open.
 */
@SuppressWarnings("serial") // A dialog is never serialised.
final class CommandDialog extends NonBlockingGenericDialog {
  private static final Color PROBLEM_COLOUR = new Color(0xb00020);
  private static final int NOTE_ROWS = 4;
  private static final int MOST_NOTE_ROWS = 8;
  private static final int NOTE_COLUMNS = 70;

  private final List<OptionField> first = new ArrayList<>();
  private final List<OptionField> advanced = new ArrayList<>();
  private final AdvancedPanel advancedPanel;
  private final Checkbox showAdvanced = new Checkbox();
  private final TextArea note =
      new TextArea("", NOTE_ROWS, NOTE_COLUMNS, TextArea.SCROLLBARS_VERTICAL_ONLY);
  private final DialogWords words;
  private final String help;
  private final Consumer<Map<String, String>> check;
  private Map<String, String> accepted = Map.of();
  private boolean showsProblem;

  /** The check throws {@link BadInputException} to keep the dialog open. */
  CommandDialog(
      Mh3dCommand command,
      Map<String, String> values,
      String problem,
      Consumer<Map<String, String>> check) {
    super(command.label().replace("...", ""));
    this.check = check;
    Options options = command.options();
    words = new DialogWords(options);
    help = helpPage(command);
    options.all().stream()
        .filter(option -> !options.isAdvanced(option))
        .forEachOrdered(option -> first.add(field(option, options, values)));
    Map<String, List<OptionField>> sections = new LinkedHashMap<>();
    options
        .sections()
        .forEach(
            (heading, members) ->
                sections.put(
                    heading,
                    members.stream().map(option -> field(option, options, values)).toList()));
    sections.values().forEach(advanced::addAll);
    advancedPanel = new AdvancedPanel(this, sections);
    FieldPanel fields = new FieldPanel(this);
    fields.add(first);
    if (!advanced.isEmpty()) {
      fields.addUnderControls(advancedRow());
      fields.addAcross(advancedPanel.component());
    }
    note.setEditable(false);
    note.setFocusable(false);
    note.setName("note");
    fields.addAcross(note);
    addPanel(fields.panel(), GridBagConstraints.CENTER, new Insets(0, 0, 0, 0));
    addHelp(help);
    explain(
        command.description()
            + (options.all().stream().anyMatch(options::isNeeded)
                ? " Fields with * must be given."
                : ""));
    unfold(false);
    if (!problem.isEmpty()) {
      complain(problem);
    }
  }

  /** Waits for the user, and gives the values that differ from the defaults. */
  Map<String, String> answer() {
    showDialog();
    if (!wasOKed()) {
      throw new CancelledException("Cancelled");
    }
    return accepted;
  }

  private Panel advancedRow() {
    showAdvanced.setName("advanced");
    showAdvanced.addItemListener(event -> unfold(showAdvanced.getState()));
    showAdvanced.addKeyListener(this);
    Button reset = new Button("Defaults");
    reset.addActionListener(
        event -> {
          advanced.forEach(OptionField::reset);
          unfold(showAdvanced.getState());
        });
    Panel row = FieldPanel.atLeft(showAdvanced);
    row.add(reset, BorderLayout.EAST);
    return row;
  }

  /** Folded away, the values that were set are still named: they bear on the result. */
  private void unfold(boolean open) {
    List<String> set = List.copyOf(changed(advanced.stream()).keySet());
    String names = set.size() > 3 ? set.size() + " options" : String.join(", ", set);
    showAdvanced.setLabel(open || set.isEmpty() ? "Advanced" : "Advanced (set: " + names + ")");
    showAdvanced.invalidate();
    advancedPanel.mark();
    advancedPanel.component().setVisible(open);
    if (isShowing()) {
      pack();
      Zooming.place(this, getX(), getY());
    }
  }

  private OptionField field(Option option, Options options, Map<String, String> values) {
    OptionField field =
        new OptionField(option, options.defaultText(option), options.isNeeded(option));
    Optional.ofNullable(values.get(option.name())).ifPresent(field::set);
    listenTo(field);
    return field;
  }

  private void listenTo(OptionField field) {
    Runnable describe =
        () ->
            explain(
                words.of(field.option().description()) + " In a macro: " + field.option().name());
    field.control().addKeyListener(this);
    field
        .control()
        .addKeyListener(
            new KeyAdapter() {
              @Override
              public void keyPressed(KeyEvent event) {
                showsProblem &= event.getKeyCode() == KeyEvent.VK_ENTER;
              }
            });
    field
        .control()
        .addFocusListener(
            new FocusAdapter() {
              @Override
              public void focusGained(FocusEvent event) {
                if (event.getCause() != FocusEvent.Cause.ACTIVATION) {
                  describe.run();
                }
              }
            });
    field
        .control()
        .addMouseListener(
            new MouseAdapter() {
              @Override
              public void mouseEntered(MouseEvent event) {
                describe.run();
              }
            });
  }

  /** A problem stays in view until the user types. */
  private void explain(String text) {
    if (!showsProblem) {
      note.setForeground(SystemColor.controlText);
      note.setText(text);
    }
  }

  /** Shows the problem, and the field that has it. */
  private void complain(String problem) {
    showsProblem = true;
    note.setForeground(PROBLEM_COLOUR);
    String text = words.of(problem);
    note.setText(text);
    note.setRows(Math.max(NOTE_ROWS, Math.min(MOST_NOTE_ROWS, 2 + text.length() / NOTE_COLUMNS)));
    note.invalidate();
    Optional<OptionField> culprit =
        words
            .culprit(problem)
            .flatMap(option -> fields().filter(field -> field.option().equals(option)).findFirst());
    culprit
        .filter(advanced::contains)
        .ifPresent(
            field -> {
              showAdvanced.setState(true);
              advancedPanel.reveal(field);
            });
    unfold(showAdvanced.getState());
    culprit.ifPresent(field -> field.control().requestFocus());
  }

  private Stream<OptionField> fields() {
    return Stream.concat(first.stream(), advanced.stream());
  }

  private static Map<String, String> changed(Stream<OptionField> fields) {
    Map<String, String> values = new LinkedHashMap<>();
    fields.forEachOrdered(
        field -> field.changed().ifPresent(text -> values.put(field.option().name(), text)));
    return values;
  }

  private boolean accepts() {
    accepted = changed(fields());
    try {
      check.accept(accepted);
      return true;
    } catch (BadInputException e) {
      complain(String.valueOf(e.getMessage()));
      return false;
    }
  }

  @Override
  public synchronized void actionPerformed(ActionEvent event) {
    if (event.getSource().equals(getButtons()[3])) {
      // ImageJ's own help window would open behind a dialog that does not block.
      EventQueue.invokeLater(() -> new HTMLDialog(this, getTitle() + " Help", help));
    } else if (!event.getSource().equals(getButtons()[0]) || accepts()) {
      super.actionPerformed(event);
    }
  }

  @Override
  public synchronized void keyPressed(KeyEvent event) {
    if (event.getKeyCode() != KeyEvent.VK_ENTER || accepts()) {
      super.keyPressed(event);
    }
  }

  /** With no field of its own, ImageJ's dialog would put the keyboard on the OK button. */
  @Override
  public void windowOpened(WindowEvent event) {
    first.forEach(OptionField::showEnd);
    first.stream().findFirst().ifPresent(field -> field.control().requestFocus());
  }

  private static String helpPage(Mh3dCommand command) {
    StringBuilder page =
        new StringBuilder("<html><body style='width:460px'><p>")
            .append(Html.escape(command.description()))
            .append("</p><dl>");
    for (Option option : command.options().all()) {
      page.append("<dt><b>")
          .append(Html.escape(option.label()))
          .append("</b> <code>")
          .append(option.name())
          .append("</code></dt><dd>")
          .append(Html.escape(command.options().help(option)))
          .append("</dd>");
    }
    return page.append("</dl></body></html>").toString();
  }
}
