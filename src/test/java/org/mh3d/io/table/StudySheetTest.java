package org.mh3d.io.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StudySheetTest {
  @TempDir Path folder;

  private StudySheet sheet(String text) throws IOException {
    return new StudySheet(Files.writeString(folder.resolve("sheet.csv"), text));
  }

  @Test
  void aSheetIsReadAsAGermanExcelSavesIt() throws IOException {
    StudySheet sheet =
        sheet(
            "\ufeffOur study;;\r\nAnimal ID;GROUP;Day;Scan;Labels;Dose (mg);pg/cell;Weight;Cage\r\n"
                + "#12;Treated;D7;a b.mdf;;1,5;12,5;21,5;007\r\n;;;;;\r\n"
                + "# left out;;\r\n007;treated;-1;c.mdf;NA;0;;20;1,2\r\n");
    assertThat(sheet.otherColumns()).containsExactly("Weight", "Cage");
    assertThat(sheet.rows()).extracting(StudyRow::animal).containsExactly("#12", "007");
    assertThat(sheet.rows()).extracting(StudyRow::group).containsOnly("Treated");
    assertThat(sheet.rows()).extracting(StudyRow::day).containsExactly(7.0, -1.0);
    assertThat(sheet.rows()).extracting(StudyRow::doseUg).containsExactly(1500.0, Double.NaN);
    assertThat(sheet.rows()).allMatch(row -> row.problem().isEmpty());
    assertThat(sheet.rows().get(0).pgPerCell()).isEqualTo(12.5);
    assertThat(sheet.rows().get(0).others()).containsExactly(21.5, "007");
    assertThat(sheet.rows().get(1).files()).isEqualTo(Map.of("scan", "c.mdf"));
    assertThat(sheet.rows().get(1).line()).isEqualTo(6);
  }

  @Test
  void aRowKeepsItsOwnFault() throws IOException {
    List<String> problems =
        sheet(
                """
                animal;day;scan;image;dose_ug
                a;Monday;a.mdf;;
                ;1;a.mdf;;
                c;1;a.mdf;a.tif;
                d;1;a.mdf;;1.500
                e;1;a.mdf;;-3
                f;1;a.mdf;;3;4
                g;1;;a.tif;3
                """)
            .rows()
            .stream()
            .map(row -> row.problem().orElse("fine"))
            .toList();
    List<String> causes =
        List.of("Monday", "no name", "one of scan", "ambiguous", "0 or more", "6 cells", "fine");
    assertThat(problems).zipSatisfy(causes, (said, cause) -> assertThat(said).contains(cause));
  }

  @Test
  void aFaultOfTheHeaderRefusesTheSheet() throws IOException {
    assertThatThrownBy(() -> sheet("animal,scan\na,b\n")).hasMessageContaining("no column day");
    assertThatThrownBy(() -> sheet("animal,day,scan\n,,\n")).hasMessageContaining("no row follows");
    assertThatThrownBy(() -> sheet("animal,day,Day,scan\na,1,2,b\n"))
        .hasMessageContaining("two columns give day");
    assertThat(sheet("animal,day,scan,dose\na,1,b,5\n").warnings())
        .singleElement()
        .asString()
        .contains("dose_ug");
  }
}
