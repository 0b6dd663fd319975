package org.mh3d.io.medical;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Cli;

/** Iron on a DICOM CT joins its study, and names the patient in DICOM alone. */
class StudyTest {
  @TempDir Path ct;
  @TempDir Path out;

  @BeforeEach
  void scanAndConvert() throws IOException {
    for (int k = 0; k < 3; k++) {
      Dicom.slice(k)
          .with(Tag.CHARACTER_SET, "ISO_IR 100")
          .with(Tag.PATIENT_NAME, "Mäuse^Seventh & 8")
          .with(Tag.PATIENT_ID, "Cage-M7")
          .with(Tag.BIRTH_DATE, "20231109")
          .with(Tag.ORIENTATION_TYPE, "QUADRUPED")
          .with(Tag.STUDY_DATE, "20240301")
          .save(ct.resolve(k + ".dcm"));
    }
    Cli.ok("export", "image=" + ct, "output=" + out.resolve("iron.nii"));
  }

  private Path overlay(String name) {
    Path on = out.resolve(name);
    Cli.ok(
        "overlay",
        "image=" + out.resolve("iron.nii"),
        "anatomy=" + ct,
        "landmarks=none",
        "output=" + on);
    return on;
  }

  /** Gives the warnings. */
  private String export(Path image) {
    return Cli.ok("export", "image=" + image, "format=dicom", "output=" + out.resolve("pet")).err();
  }

  private Attributes exported() {
    return DicomFile.read(out.resolve("pet/mh3d-00002.dcm"), DicomFile::attributes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"on.nii", "on.tif"})
  void onlyTheDicomExportNamesThePatient(String name) throws IOException {
    Path on = overlay(name);
    for (Path file : new Path[] {on, out.resolve("iron.nii")}) {
      // A TIFF's text has two bytes for a letter.
      assertThat(Files.readString(file, StandardCharsets.ISO_8859_1).replace("\0", ""))
          .contains("2.25.1")
          .doesNotContain("Seventh", "Cage-M7", "20231109", "20240301");
    }
    assertThat(export(on)).doesNotContain("study of its own");
    Attributes anatomy = DicomFile.read(ct.resolve("0.dcm"), DicomFile::attributes);
    Attributes iron = exported();
    for (Tag tag : Study.SHARED) {
      assertThat(iron.text(tag)).as(tag.name()).isEqualTo(anatomy.text(tag));
    }
    assertThat(iron.values.get(Tag.PATIENT_NAME)).isEqualTo(anatomy.values.get(Tag.PATIENT_NAME));
    assertThat(iron.text(Tag.ORIENTATION_TYPE)).isEqualTo("QUADRUPED");
    assertThat(iron.text(Tag.FRAME_OF_REFERENCE)).isEqualTo("2.25.3");
    assertThat(iron.text(Tag.SERIES)).isNotEqualTo(anatomy.text(Tag.SERIES));
  }

  @Test
  void withoutItsCtAnExportIsAStudyOfItsOwn() throws IOException {
    Path on = overlay("on.nii");
    Path first = ct.resolve("0.dcm");
    Dicom.slice(0).with(Tag.STUDY, "2.25.8").with(Tag.PATIENT_NAME, "Another").save(first);
    assertOwnStudy(on);
    Files.write(first, Arrays.copyOf(Files.readAllBytes(first), 141));
    assertOwnStudy(on);
    Files.delete(first);
    assertOwnStudy(on);
  }

  private void assertOwnStudy(Path on) {
    assertThat(export(on)).contains("study of its own", "0.dcm");
    assertThat(exported().text(Tag.STUDY)).isNotIn("", "2.25.1", "2.25.8");
    assertThat(exported().text(Tag.PATIENT_NAME)).isEmpty();
    assertThat(exported().text(Tag.FRAME_OF_REFERENCE)).isEqualTo("2.25.3");
  }
}
