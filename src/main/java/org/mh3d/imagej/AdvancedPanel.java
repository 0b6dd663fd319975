package org.mh3d.imagej;

import java.awt.BorderLayout;
import java.awt.CardLayout;
import java.awt.Checkbox;
import java.awt.CheckboxGroup;
import java.awt.Component;
import java.awt.Dialog;
import java.awt.FlowLayout;
import java.awt.Panel;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The advanced options, one section at a time so that the dialog fits a laptop's screen. */
final class AdvancedPanel {
  /** So few options need no sections. */
  private static final int FEW = 10;

  private static final String MARK = "•";

  private final Panel panel = new Panel(new BorderLayout(0, 6));
  private final Map<Checkbox, List<OptionField>> tabs = new LinkedHashMap<>();
  private final Map<OptionField, Runnable> ways = new HashMap<>();

  AdvancedPanel(Dialog owner, Map<String, List<OptionField>> sections) {
    List<OptionField> all = sections.values().stream().flatMap(List::stream).toList();
    CardLayout stack = new CardLayout();
    Panel cards = new Panel(stack);
    Panel row = new Panel(new FlowLayout(FlowLayout.LEFT, 2, 0));
    CheckboxGroup group = new CheckboxGroup();
    (all.size() <= FEW ? Map.of("", all) : sections)
        .forEach(
            (name, fields) -> {
              FieldPanel card = new FieldPanel(owner);
              card.add(fields.stream().sorted(Comparator.comparing(OptionField::isPath)).toList());
              Panel atTop = new Panel(new BorderLayout());
              atTop.add(card.panel(), BorderLayout.NORTH);
              cards.add(atTop, name);
              Checkbox tab = new Checkbox(name + "  ", group, tabs.isEmpty());
              tab.setName(name + " section");
              Runnable turnTo =
                  () -> {
                    tab.setState(true);
                    stack.show(cards, name);
                    mark();
                  };
              tab.addItemListener(event -> turnTo.run());
              fields.forEach(field -> ways.put(field, turnTo));
              row.add(tab);
              tabs.put(tab, fields);
            });
    row.setVisible(tabs.size() > 1);
    panel.add(row, BorderLayout.NORTH);
    panel.add(cards, BorderLayout.CENTER);
  }

  Component component() {
    return panel;
  }

  /** Turns to the section that holds a field. */
  void reveal(OptionField field) {
    ways.getOrDefault(field, () -> {}).run();
  }

  /** Marks the sections in which a value has been set. */
  void mark() {
    tabs.forEach(
        (tab, fields) ->
            tab.setLabel(
                tab.getLabel().replace(MARK, "").strip()
                    + (fields.stream().anyMatch(field -> field.changed().isPresent())
                        ? MARK
                        : "  ")));
  }
}
