package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Panel;
import org.mh3d.measure.Score;

/** What an experiment gives: a figure, row by row, and its numbers. */
public final class Outcome {
  private final List<List<Panel>> rows = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();

  /** One number. The quantity's name ends in its unit, if it has one. */
  public record Finding(String subject, String quantity, double value) {}

  public List<List<Panel>> rows() {
    return rows.stream().map(List::copyOf).toList();
  }

  public List<Finding> findings() {
    return List.copyOf(findings);
  }

  public double get(String subject, String quantity) {
    return findings.stream()
        .filter(found -> found.subject.equals(subject) && found.quantity.equals(quantity))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("No " + quantity + " of " + subject))
        .value;
  }

  void show(int row, Panel panel) {
    while (rows.size() <= row) {
      rows.add(new ArrayList<>());
    }
    rows.get(row).add(panel);
  }

  void note(String subject, String quantity, double value) {
    findings.add(new Finding(subject, quantity, value));
  }

  /** The figures that every comparison with a phantom reports. */
  void note(String subject, Score score) {
    note(subject, "amount_error_percent", 100 * score.worstAmountError());
    note(subject, "stray_percent", 100 * score.stray());
    note(subject, "spread_mm", score.spreadMm());
  }
}
