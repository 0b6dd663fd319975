package org.mh3d.io.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;

class LockInTableTest {
  private static final ScanOptions SCANNER =
      new ScanOptions(
          Optional.of(new Vec3(1, -0.5, -0.5)),
          OptionalDouble.of(5),
          Optional.of(Axis.X),
          OptionalDouble.empty(),
          List.of(),
          Frames.ALL,
          false);
  private static final String CLEAN = "x_mm,h2_re,h2_im\n-10,1234.5,0\n0,0,-2.125\n10,-3,4\n";

  private static Portraits portraits(byte[] table) {
    try {
      Path file = Files.write(Files.createTempFile("table", ".txt"), table);
      try (ScanFile scan = ScanFiles.open(file, SCANNER)) {
        return PortraitBuilder.build(scan.scan(), PortraitSettings.DEFAULT, Progress.NONE);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Portraits portraits(String table) {
    return portraits(table.getBytes(StandardCharsets.UTF_8));
  }

  /**
   * The table's drive is sin θ and the portraits' is cos θ, so the second harmonic changes sign.
   */
  private static void assertClean(Portraits portraits) {
    assertThat(portraits.grid().x()).containsExactly(-10, 0, 10);
    Portrait second = portraits.channels().get(0);
    assertThat(second.inPhase().flat())
        .containsExactly(new float[] {-1234.5f, 0, 3}, within(1e-3f));
    assertThat(Objects.requireNonNull(second.quadrature()).flat())
        .containsExactly(new float[] {0, 2.125f, -4}, within(1e-3f));
  }

  static List<String> sameTables() {
    return List.of(
        CLEAN,
        CLEAN.strip(),
        CLEAN.replace("h2_im\n", "h2_im\nmm,V,V\n"),
        CLEAN.replace("h2_im\n", "h2_im\n[mm],a.u.,\n"),
        CLEAN.replace(",", ",,"),
        "x h2_re h2_im\n# (cm) (V) (mV)\n-1 1234.5 0\n0 0 -2125\n1 -3 4000\n",
        "x;h2_mag;h2_phase\n\nµm;V;°\n-1e4;1234,5;360\n0;2,125;-90\n1e4;5;126,8699\n",
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace('\n', '\r'),
        CLEAN.replace(',', '\t'),
        CLEAN.replace(",", " \t  "),
        CLEAN.replace(",", " , "),
        CLEAN.replace(',', ';').replace('.', ','),
        "sep=;\n" + CLEAN.replace(',', ';'),
        CLEAN.toUpperCase(Locale.ROOT),
        CLEAN.replace('-', '−'),
        "X scan of \"sample 7, h2 only\n\n" + CLEAN.replace("\n0", "\n,,\n\n# moved\n0"),
        "# " + CLEAN.replace(',', ' '),
        CLEAN.replaceAll("[^,\n]+", "\"$0\""),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("1234.5", "\"1,234.5\""),
        CLEAN.replace(',', ';').replace('.', ',').replace("1234", "1.234"),
        CLEAN.replace("1234", "1\u00a0234"),
        CLEAN.replace("\n10", "\nx_mm,h2_re,h2_im\n10"),
        "H2 Im (mV),X [cm],H2 Re (V)\n4000,1,-3\n0,-1,1.2345E+03\n-2125,-0,+0\n",
        ",x (µm),h2_re,h2_im,h1_re,h1_im\n0,-1e4,1234.5,0,9,9\n1,0,0,-2.125,9,9\n2,1e4,-3,4,9,9\n",
        "x_mm,h2_mag,h2_phase_deg\n-10,1234.5,360\n0,2.125,-90\n10,5,126.8699\n",
        "x_mm,h2 R,h2 theta (rad)\n-10,1234.5,0\n0,2.125,4.712389\n10,5,2.2142974\n");
  }

  @ParameterizedTest
  @MethodSource("sameTables")
  void aTableReadsTheSameHoweverItWasSavedOrTyped(String table) {
    Portraits portraits = portraits(table);
    assertClean(portraits);
    assertThat(portraits.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "windows-1252,false"
  })
  void encodingsAreFound(String charset, boolean marked) {
    assertClean(
        portraits(
            ((marked ? "\ufeff" : "") + CLEAN.replace("x_mm", "x (µm)").replace("10,", "10000,"))
                .getBytes(Charset.forName(charset))));
  }

  static List<Arguments> refusedTables() {
    return List.of(
        Arguments.of(CLEAN.replace("-2.125", ""), "line 3: column \"h2_im\" is empty"),
        Arguments.of(
            "Title\n\n" + CLEAN.replace("\n10", "\n\n#DIV/0!"),
            "line 7: column \"x_mm\" holds \"#DIV/0!\""),
        Arguments.of(
            CLEAN.replace("h2_im\n", "h2_im\ncm,V,V\n"),
            "line 2: column \"x_mm\" has another unit"),
        Arguments.of(CLEAN.replace("h2_im\n", "h2_im\nmm,dB,V\n"), "unknown unit"),
        Arguments.of(CLEAN.replace("-3", "NaN"), "line 4: column \"h2_re\" holds \"NaN\""),
        Arguments.of(CLEAN.replace('.', ','), "line 2: there are 4 cells"),
        Arguments.of("x_mm;h2_re;h2_im\n0;1;2\n1;1.234;5\n", "line 3: \"1.234\" is ambiguous"),
        Arguments.of("x_mm;h2_re;h2_im\n0;1,5;2\n1;1.234;5\n", "line 3: \"1.234\" is ambiguous"),
        Arguments.of("x_mm h2_re h2_im kelvin\n0 1 2 300\n1 2 300\n", "line 3: there are 3 cells"),
        Arguments.of(CLEAN.replace("\n0", "\n\"0"), "line 3: a quote opens"),
        Arguments.of(CLEAN.replace("x_mm", "x"), "line 1: column \"x\" names no unit"),
        Arguments.of(CLEAN.replace("x_mm", "x_m"), "line 2: x is -10000 mm"),
        Arguments.of(CLEAN.replace("x_mm", "place"), "no column gives a position"),
        Arguments.of(CLEAN.replace("h2_im", "h3_im"), "h2 lacks a column"),
        Arguments.of(CLEAN.replace("h2_im", "h2_re"), "repeats an earlier column"),
        Arguments.of(CLEAN.replace("h2_re,h2_im", "h2_mag,h2_phase"), "degrees or radians"),
        Arguments.of("x_mm,h2_re,h2_im\n", "no row of numbers"),
        Arguments.of("time,volts\n0,0.1\n", "not an MDF file"),
        Arguments.of("PK\u0003\u0004", "Save a table as CSV"));
  }

  @ParameterizedTest
  @MethodSource("refusedTables")
  void whatIsAmbiguousIsRefusedWithItsLineAndCause(String table, String message) {
    assertThatThrownBy(() -> portraits(table))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aColumnWithNoValueIsLeftOutAndNamed() {
    Portraits portraits = portraits(CLEAN.replace("h2_im\n", "h2_im,z_mm,h3_re,h3_im\n"));
    assertClean(portraits);
    assertThat(portraits.warnings())
        .singleElement()
        .asString()
        .contains("\"z_mm\" (empty), \"h3_re\" (empty)");
  }

  @Test
  void thousandsAreToldFromTheOtherNumbers() {
    Portrait second =
        portraits("x_mm;h2_re;h2_im\n0;1.234;0\n1;2.000,5;0\n2;1,250;0\n").channels().get(0);
    assertThat(second.inPhase().flat())
        .containsExactly(new float[] {-1234, -2000.5f, -1.25f}, within(1e-3f));
  }

  @Test
  void aMistypedPositionIsNotAveragedAwayInSilence() {
    Portraits portraits = portraits("x_mm,pos y,h2_re,h2_im\n0,0,1,0\n1,0,5,0\n0,1,3,0\n1,1,7,0\n");
    assertThat(portraits.channels().get(0).inPhase().flat())
        .containsExactly(new float[] {-2, -6}, within(1e-5f));
    assertThat(String.join(" ", portraits.warnings()))
        .contains("not used: \"pos y\"", "4 rows at 2 positions");
  }

  @Property(tries = 40, seed = "5")
  void rowsMayComeInAnyOrderWithAnyDelimiter(
      @ForAll Random random, @ForAll @IntRange(min = 2, max = 5) int side) {
    String delimiter = List.of(",", ";", "\t", "  ").get(random.nextInt(4));
    float[] values = new float[side * side * 2];
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) random.nextGaussian();
      rows.add(
          Stream.of(
                  2.5 * (i % side),
                  2.5 * (i / side % side),
                  4.0 * (i / side / side),
                  0.0,
                  (double) values[i])
              .map(String::valueOf)
              .collect(Collectors.joining(delimiter)));
    }
    Collections.shuffle(rows, random);
    String body = String.join("\n", rows);
    Portraits portraits =
        portraits(
            "x_mm y_mm z_mm h3_re h3_im\n".replace(" ", delimiter)
                + (delimiter.equals(";") ? body.replace('.', ',') : body));
    // With θ = θ' + 90°, the drive is cos θ' and −sin 3θ is cos 3θ'.
    assertThat(portraits.channels().get(0).inPhase().flat()).containsExactly(values, within(1e-5f));
  }
}
