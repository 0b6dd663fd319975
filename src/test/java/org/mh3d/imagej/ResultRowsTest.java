package org.mh3d.imagej;

import static org.assertj.core.api.Assertions.assertThat;

import ij.measure.ResultsTable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.command.support.Table;

class ResultRowsTest {
  @Test
  void aRowWithNoIronShowsNoneAndNotZero() {
    ResultsTable shown = new ResultsTable();
    shown.addRow();
    shown.addValue("Area", 7);
    ResultRows.add(new Table("Results", List.of("iron_ug"), List.of(List.of(5.0))), shown);
    ResultRows.add(new Table("Results", List.of("iron_au"), List.of(List.of(9.0))), shown);
    shown.addRow();
    shown.addValue("Area", 8);
    double none = Double.NaN;
    assertThat(shown.getColumn("iron_ug")).containsExactly(none, 5, none, none);
    assertThat(shown.getColumn("iron_au")).containsExactly(none, none, 9, none);
    assertThat(shown.getColumn("Area")).containsExactly(7, none, none, 8);
  }
}
