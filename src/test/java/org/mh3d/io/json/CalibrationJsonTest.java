package org.mh3d.io.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.BadInputException;
import org.mh3d.io.Samples;

class CalibrationJsonTest {
  private static final String DOCUMENT =
      CalibrationJson.document(Samples.calibrationWithErrors(), Map.of("scan", "point.mdf"));

  @Test
  void aCalibrationReadsBackExactly() {
    assertThat(CalibrationJson.parse(DOCUMENT, "sample"))
        .isEqualTo(Samples.calibrationWithErrors());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void itReadsTheSameAsWindowsSavesIt(String encoding, @TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.txt"),
            "\ufeff" + DOCUMENT.replace("\n", "\r\n"),
            Charset.forName(encoding));
    assertThat(CalibrationJson.isJson(file)).isTrue();
    assertThat(CalibrationJson.read(file))
        .usingRecursiveComparison()
        .ignoringFields("name")
        .isEqualTo(Samples.calibrationWithErrors());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"format_version\": 3 | \"format_version\": 4 | Update MH3D",
        "0.0025 | -0.0025 | fit_error",
        "\"relaxation_power\" | \"power\" | tracer.relaxation_power",
        "mh3d-calibration | other | no MH3D calibration",
        "5.5 | 5,5 | line",
        "5.5 | \"5.5\" | tracer.relaxation_us",
        "\"iron_ug\" | \"iron_mg\" | iron_ug",
        "0.375 | 0.5 | add up to 1",
        "\"harmonic\": 3 | \"harmonic\": 2 | each channel once",
        "\"misfit\": 0.015 | \"iron_ug\": 1, \"misfit\": 0.015 | iron_ug twice"
      })
  void anEditThatBreaksItIsNamed(String before, String after, String message) {
    assertThatThrownBy(() -> CalibrationJson.parse(DOCUMENT.replace(before, after), "edited.json"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("edited.json")
        .hasMessageContaining(message);
  }

  @Property(seed = "3")
  void aDamagedDocumentIsReadOrRefused(
      @ForAll @IntRange(max = 9999) int place,
      @ForAll @IntRange(max = 6) int length,
      @ForAll("scraps") String scrap) {
    int at = place % (DOCUMENT.length() - length);
    Throwable thrown =
        catchThrowable(
            () ->
                CalibrationJson.parse(
                    DOCUMENT.substring(0, at) + scrap + DOCUMENT.substring(at + length),
                    "damaged"));
    if (thrown != null) {
      assertThat(thrown).isInstanceOf(BadInputException.class);
    }
  }

  @Test
  void aLineAboveTheJsonIsNamedAndDoesNotMakeItATable(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("a.txt"), "// Monday\n" + DOCUMENT);
    assertThat(CalibrationJson.isJson(file)).isTrue();
    assertThatThrownBy(() -> CalibrationJson.read(file))
        .hasMessageContaining("not valid JSON at line 1");
  }

  @Provide
  Arbitrary<String> scraps() {
    return Arbitraries.of(
        "",
        "-",
        "0",
        "null",
        "[]",
        "{}",
        "e999",
        "e99999999999",
        "\"",
        ",",
        "NaN",
        "[".repeat(50_000));
  }

  @Property(seed = "4", tries = 200)
  void aDocumentThatWasCutShortIsRefused(@ForAll @IntRange(max = 9999) int length) {
    assertThatThrownBy(
            () ->
                CalibrationJson.parse(
                    DOCUMENT.substring(0, length % (DOCUMENT.length() - 2)), "cut"))
        .isInstanceOf(BadInputException.class);
  }
}
