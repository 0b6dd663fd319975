package org.mh3d.io.mdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.Forms;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;

class MdfReaderTest {
  @TempDir Path folder;

  static List<String> sameForms() {
    return Forms.names("same/");
  }

  private ScanFile open(String form) throws IOException {
    return ScanFiles.open(Forms.extract(form, folder), ScanOptions.NONE);
  }

  @ParameterizedTest
  @MethodSource("sameForms")
  void everyFormGivesTheSameVoltsAndScanner(String form) throws IOException {
    try (ScanFile file = open(form)) {
      Scan scan = file.scan();
      Forms.assertHolds(scan, Forms.PERIODS, 1);
      assertThat(scan.scanner().gradientTeslaPerM()).isEqualTo(new Vec3(-1, -1, 2));
      assertThat(scan.scanner().driveFrequencyHz()).hasValue(25_000);
      assertThat(scan.scanner().passes()).containsExactly(new Pass(Axis.X, 12, Axis.ALL));
      assertThat(scan.trajectory().runs()).hasSize(1);
      assertThat(scan.trajectory().runs().get(0).phaseRad()).isCloseTo(0.5, within(1e-12));
      assertThat(scan.ironUg().orElseThrow()).isCloseTo(279.225, within(1e-6));
      assertThat(scan.warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      version-1                   | only MDF 2
      divider-zero                | give drive_frequency
      later-mh3d                  | Update MH3D
      no-measurement              | no /measurement/data
      float16                     | type that cannot be read
      scale-offset-filter         | HDF5 filter 6
      external-link               | link to another file
      external-storage            | another file
      virtual                     | virtual dataset
      link-loop                   | to itself
      hole                        | nothing was written
      nan                         | in period 7
      axes-reversed               | order of its axes
      unmarked-spectra            | isFourierTransformed
      frequencies-from-0          | counting from 1
      sparsity                    | isSparsityTransformed
      system-matrix               | system matrix
      bad-permutation             | framePermutation
      lissajous                   | Lissajous
      triangle                    | only a sine
      strength-in-mt              | another unit
      phase-in-degrees            | radians
      broken-cycle                | 1.5 cycles
      rotated-gradient            | rotated
      changing-gradient           | changes in period 8
      gradient-changes-at-the-end | changes in period 14
      offset-in-mt                | must be in T
      short-trajectory            | describes 9 periods
      """)
  void whatCannotBeHonouredIsRefusedByName(String form, String cause) throws IOException {
    // The file that the links point to is there, so following one would succeed.
    Files.write(folder.resolve("plain.mdf"), Forms.bytes("same/plain.mdf"));
    assertThatThrownBy(
            () -> {
              try (ScanFile file = open("refused/" + form + ".mdf")) {
                file.scan().signal().read(0, Forms.PERIODS);
              }
            })
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"unwritten", "short", "nan"})
  void aScanThatStoppedGivesWhatWasRecorded(String form) throws IOException {
    try (ScanFile file = open("other/stopped-" + form + ".mdf")) {
      Forms.assertHolds(file.scan(), 9, 1);
      assertThat(file.scan().warnings()).singleElement().asString().contains("9 of the 14 periods");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"background-frames", "frame-axis-last", "permuted-frames"})
  void framesCountInTheOrderOfTheirRecording(String form) throws IOException {
    try (ScanFile file = open("same/" + form + ".mdf")) {
      assertThat(file.frameCount()).isEqualTo(2);
      Forms.assertHolds(file.scan(Frames.only(1)), Forms.PERIODS, 0.5);
      Forms.assertHolds(file.scan(Frames.only(2)), Forms.PERIODS, 1.5);
      assertThatThrownBy(() -> file.scan(Frames.only(3)))
          .hasMessageContaining("2 foreground frame");
    }
  }

  @Test
  void theTransferFunctionIsKeptByChannelAndHarmonic() throws IOException {
    try (ScanFile file = open("other/transfer-function.mdf")) {
      assertThat(file.scan().chain().response(1, 3)).contains(new Complex(6, 12));
    }
  }

  @Test
  void aGivenFrequencyStandsInForADividerOfZero() throws IOException {
    ScanOptions hertz =
        new ScanOptions(
            Optional.empty(),
            OptionalDouble.empty(),
            Optional.empty(),
            OptionalDouble.of(25_000),
            List.of(),
            Frames.ALL,
            false);
    try (ScanFile file = ScanFiles.open(Forms.extract("refused/divider-zero.mdf", folder), hertz)) {
      Forms.assertHolds(file.scan(), Forms.PERIODS, 1);
    }
  }

  @Test
  void spectraOfAMovingFocusBelongToTheMiddleOfTheirPeriod() throws IOException {
    try (ScanFile file = open("other/spectra-of-a-moving-focus.mdf")) {
      assertThat(file.scan().trajectory().along(Axis.X)).startsWith(-3.5f, -1.5f);
      assertThat(file.scan().warnings()).singleElement().asString().contains("up to 1 mm");
    }
  }

  @ParameterizedTest
  @CsvSource({"two-drive-channels,give drive_axis", "counts,converter's counts"})
  void whatMustBeGuessedIsWarnedOf(String form, String warning) throws IOException {
    try (ScanFile file = open("other/" + form + ".mdf")) {
      assertThat(file.scan().warnings()).singleElement().asString().contains(warning);
    }
  }

  @Test
  void unitAndCorrectionsAreKeptThroughACopy() throws IOException {
    Path copy = folder.resolve("copy.mdf");
    try (ScanFile file = open("other/corrected-in-au.mdf")) {
      MdfWriter.write(copy, file.scan(), new MdfNotes("", false), Progress.NONE);
    }
    try (ScanFile again = ScanFiles.open(copy, ScanOptions.NONE)) {
      assertThat(again.scan().chain())
          .isEqualTo(new ReceiveChain(true, List.of(), "a.u.", List.of(2.0, 3.0, 4.0), false));
    }
  }

  @Test
  void leakageCorrectionIsWarnedOf() throws IOException {
    try (ScanFile file = open("other/leakage-corrected.mdf")) {
      assertThat(file.scan().warnings())
          .singleElement()
          .asString()
          .contains("isSpectralLeakageCorrected");
    }
  }

  @Test
  void molesOfAnotherElementAreNotIron() throws IOException {
    try (ScanFile file = open("other/gadolinium.mdf")) {
      assertThat(file.scan().ironUg()).isEmpty();
      assertThat(file.scan().warnings()).singleElement().asString().contains("Gd");
    }
  }

  @Test
  void aScanThatWeWriteReadsBackTheSame() throws IOException {
    Path copy = folder.resolve("copy.mdf");
    try (ScanFile file = open("other/transfer-function.mdf")) {
      MdfWriter.write(copy, file.scan(), new MdfNotes("", false), Progress.NONE);
      try (ScanFile again = ScanFiles.open(copy, ScanOptions.NONE)) {
        Forms.assertHolds(again.scan(), Forms.PERIODS, 1);
        assertThat(again.scan().scanner()).isEqualTo(file.scan().scanner());
        assertThat(again.scan().chain()).isEqualTo(file.scan().chain());
        assertThat(again.scan().trajectory().runs()).isEqualTo(file.scan().trajectory().runs());
      }
    }
  }
}
