package org.mh3d.io.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CsvTableTest {
  private static String written(CsvTable.Cell cell) {
    return new CsvTable("test", 1, List.of("a"))
        .add(cell)
        .toCsv()
        .replace("a,format\n", "")
        .replace(",mh3d-test-1\n", "");
  }

  @Test
  void textThatLooksLikeAFormulaStaysText() {
    assertThat(written(CsvTable.text("=1+1"))).isEqualTo("'=1+1");
    assertThat(written(CsvTable.text("a;@SUM(A1)"))).isEqualTo("a;'@SUM(A1)");
    assertThat(written(CsvTable.text("a,\"b\"\nc"))).isEqualTo("\"a,\"\"b\"\"\nc\"");
  }

  @Test
  void numbersStayNumbers() {
    assertThat(written(CsvTable.number(-1.23456789))).isEqualTo("-1.234568");
    assertThat(written(CsvTable.number(1200))).isEqualTo("1200");
    assertThat(written(CsvTable.number(Double.NaN))).isEmpty();
  }
}
