package org.mh3d.io.medical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Cli;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.command.support.ImageList;

/** DICOM as scanners and archives write it. */
class DicomFormsTest {
  /**
   * A lossless JPEG of 3 x 2 pixels of 8 bits, each predicted from its neighbour. The codes 00, 01
   * and 10 stand for differences of 0, 1 and 2 bits: 0, +1, +2; then −1, 0, −3.
   */
  private static final byte[] JPEG =
      HexFormat.of()
          .parseHex(
              "ffd8ffc3000b080002000301011100"
                  + "ffc4001600000300000000000000000000000000000001"
                  + "02ffda00080101000100001d223fffd9");

  @TempDir Path folder;

  private Path series(int count, IntFunction<Dicom> file) throws IOException {
    for (int k = 0; k < count; k++) {
      file.apply(k).save(folder.resolve(k + ".dcm"));
    }
    return folder;
  }

  private static MedicalImage read(Path path) {
    return MedicalFiles.read(path).orElseThrow();
  }

  /** The level of each slice in each frame. */
  private static String levels(Path path) {
    return read(path).frames().stream()
        .map(frame -> Arrays.stream(frame.data()).map(plane -> Math.round(plane[5])).toList())
        .toList()
        .toString();
  }

  @Test
  void anyFileGivesAllTimesOfItsSeries() throws IOException {
    series(
        3,
        k ->
            Dicom.image(10 * k, 10 * k + 1)
                .with(Tag.INSTANCE_NUMBER, 3 - k)
                .with(Tag.FRAME_GROUPS, Dicom.frame(0, k + 1), Dicom.frame(1, k + 1)));
    assertThat(levels(folder.resolve("1.dcm"))).isEqualTo("[[0, 1], [10, 11], [20, 21]]");
  }

  @Test
  void framesFollowTheirStatedTimes() throws IOException {
    series(
        1,
        k ->
            Dicom.image(30, 10, 11, 31)
                .with(
                    Tag.FRAME_GROUPS,
                    Dicom.frame(0, 3),
                    Dicom.frame(0, 1),
                    Dicom.frame(1, 1),
                    Dicom.frame(1, 3)));
    assertThat(levels(folder)).isEqualTo("[[10, 11], [30, 31]]");
    List<String> times = List.of("10:00:05", "1001", "095959.5");
    series(
        3,
        k -> Dicom.slice(k).with(Tag.POSITION, 0, 0, 0).with(Tag.ACQUISITION_TIME, times.get(k)));
    assertThat(levels(folder)).isEqualTo("[[12], [10], [11]]");
    assertThat(read(folder).warnings()).isEmpty();
  }

  @Test
  void gatesAreFramesAndNoLongerStack() throws IOException {
    series(
        1,
        k ->
            Dicom.image(10, 20, 11, 21)
                .with(Tag.POSITION, 0, 0, 0)
                .with(Tag.SLICE_SPACING, -3)
                .with(Tag.GATE_VECTOR, 1, 2, 1, 2)
                .with(Tag.SLICE_VECTOR, 1, 1, 2, 2));
    assertThat(levels(folder)).isEqualTo("[[10, 11], [20, 21]]");
    assertThat(read(folder).toRas().z().z()).isEqualTo(-3);
  }

  @Test
  void slicesWithOnePositionAreStackedByTheirLocation() throws IOException {
    series(3, k -> Dicom.slice(k).with(Tag.POSITION, 1, 1, 1).with(Tag.SLICE_LOCATION, 7 + 3 * k));
    assertThat(levels(folder)).isEqualTo("[[10, 11, 12]]");
    assertThat(read(folder).toRas().z().z()).isEqualTo(3);
    series(3, k -> Dicom.slice(k).with(Tag.POSITION, 1, 1, 1));
    assertThat(read(folder).warnings()).singleElement().asString().contains("one position");
  }

  @Test
  void slicesThatAreEachASeriesMakeOneVolumeAndScansAtOnePlaceDoNot() throws IOException {
    series(3, k -> Dicom.slice(k).with(Tag.SERIES, "2.25.1" + k));
    assertThat(List.of(levels(folder), levels(folder.resolve("1.dcm"))))
        .containsOnly("[[10, 11, 12]]");
    assertThat(ImageList.of("image", folder + "/*.dcm")).hasSize(1);
    series(3, k -> Dicom.slice(k).with(Tag.SERIES));
    assertThat(levels(folder.resolve("1.dcm"))).isEqualTo("[[10, 11, 12]]");
    series(3, k -> Dicom.slice(k).with(Tag.SERIES, "2.25.1" + k).with(Tag.POSITION, 0, 0, 0));
    assertThat(levels(folder.resolve("1.dcm"))).isEqualTo("[[11]]");
    assertThat(ImageList.of("image", folder + "/*.dcm")).hasSize(3);
  }

  @Test
  void aRealWorldMappingScalesWhatNoRescaleDoes() throws IOException {
    Dicom mapping = new Dicom().with(Tag.REAL_SLOPE, 3).with(Tag.REAL_INTERCEPT, -4);
    Dicom file =
        Dicom.image(10, 10)
            .with(
                Tag.FRAME_GROUPS,
                Dicom.frame(0, 1),
                Dicom.frame(1, 1).with(Tag.REAL_VALUES, mapping));
    assertThat(levels(series(1, k -> file))).isEqualTo("[[10, 26]]");
    assertThat(levels(series(1, k -> file.with(Tag.SLOPE, 2)))).isEqualTo("[[20, 20]]");
    assertThat(read(folder).warnings()).singleElement().asString().contains("real-world");
  }

  @Test
  void storedBitsMayLieHighInTheirWord() throws IOException {
    Dicom file = Dicom.image(0xffe7).with(Tag.BITS_STORED, 12).with(Tag.SIGNED, 1);
    assertThat(levels(series(1, k -> file.with(Tag.HIGH_BIT, 15)))).isEqualTo("[[-2]]");
    assertThat(levels(series(1, k -> file.with(Tag.HIGH_BIT, 11)))).isEqualTo("[[-25]]");
  }

  @Test
  void roundedPositionsAndDirectionsGiveAnEvenSquareGrid() throws IOException {
    Vec3 step = new Vec3(0, -Math.sin(0.3), Math.cos(0.3)).times(0.0352);
    series(
        20,
        k ->
            Dicom.slice(k)
                .with(Tag.ORIENTATION, 1, 0.0004, 0, 0, 0.955, 0.296)
                .with(Tag.SLICE_THICKNESS, 0.0352)
                .with(
                    Tag.POSITION,
                    String.format(Locale.ROOT, "0\\%.2f\\%.2f", k * step.y(), k * step.z())));
    assertThat(read(folder).toRas().z().length()).isCloseTo(0.0352, within(1e-9));
    assertThat(MedicalImage.isSquare(read(folder).toRas())).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1,0.dcm and 2.dcm", "30,29.dcm and 31.dcm"})
  void aGapIsNamedByTheFilesBesideIt(int lost, String names) throws IOException {
    Files.delete(series(40, Dicom::slice).resolve(lost + ".dcm"));
    assertThatThrownBy(() -> read(folder)).hasMessageContaining(names + " are 4 mm apart");
  }

  @ParameterizedTest
  @CsvSource({
    "SLICES,3,3 of 4 slices",
    "IMAGES_IN_ACQUISITION,3,3 of 4 images",
    "SERIES_NUMBER,0,image number 2"
  })
  void slicesThatAreLostAtAnEndAreNamed(Tag count, int lost, String words) throws IOException {
    assertThat(read(series(4, k -> Dicom.slice(k).with(count, 4))).warnings()).isEmpty();
    Files.delete(folder.resolve(lost + ".dcm"));
    assertThat(Cli.ok("measure", "image=" + folder).err()).contains(words);
  }

  @Test
  void whatLiesBesideASeriesIsLeftOut() throws IOException {
    series(2, Dicom::slice);
    Dicom.slice(7).with(Tag.IMAGE_TYPE, "ORIGINAL", "LOCALIZER").save(folder.resolve("scout"));
    Dicom.slice(8).save(Files.createDirectory(folder.resolve(".hidden")).resolve("8.dcm"));
    Path other = Dicom.slice(9).with(Tag.SERIES, "2.25.7").save(folder.resolve("other"));
    Files.write(other, Arrays.copyOf(Files.readAllBytes(other), (int) Files.size(other) - 31));
    assertThat(List.of(levels(folder), levels(folder.resolve("0.dcm")))).containsOnly("[[10, 11]]");
    assertThatThrownBy(() -> read(other)).hasMessageContaining("truncated");
  }

  @Test
  void filesWithNoPreambleAreWhole() throws IOException {
    for (int k = 0; k < 2; k++) {
      Files.write(
          folder.resolve("s" + k), Dicom.slice(k).with(Tag.TRANSFER_SYNTAX).attributes(k == 0));
    }
    assertThat(levels(folder.resolve("s1"))).isEqualTo("[[10, 11]]");
  }

  @Test
  void runLengthsAreUnpacked() throws IOException {
    byte[] frame =
        Dicom.buffer(74)
            .putInt(2)
            .putInt(64)
            .putInt(66)
            .put(64, new byte[] {-5, 1, 2, 7, 8, 9, -128, -2, 4, 0})
            .array();
    assertThat(read(series(1, k -> Dicom.slice(0).compressed(".5", frame))).frames().get(0).flat())
        .containsExactly(263, 264, 265, 260, 260, 260);
    series(1, k -> Dicom.slice(0).compressed(".5", Arrays.copyOf(frame, 70)));
    assertThatThrownBy(() -> read(folder)).hasMessageContaining("truncated");
  }

  @Test
  void losslessJpegIsDecodedFromItsFragments() throws IOException {
    byte[] head = Arrays.copyOf(JPEG, 50);
    byte[] tail = Arrays.copyOfRange(JPEG, 50, JPEG.length);
    Dicom file = Dicom.image(0, 0).with(Tag.BITS_ALLOCATED, 8).with(Tag.SLICE_THICKNESS, 1);
    assertThat(
            read(series(1, k -> file.compressed(".4.70", head, tail, JPEG))).frames().get(0).flat())
        .containsExactly(128, 129, 131, 127, 127, 124, 128, 129, 131, 127, 127, 124);
    series(1, k -> file.compressed(".4.70", JPEG, head));
    assertThatThrownBy(() -> read(folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("truncated");
  }

  @Test
  void aPetsGatesFollowTheirTriggerTimesAndAreCounted() throws IOException {
    series(
        2,
        k ->
            Dicom.image(10 + k)
                .with(Tag.POSITION, 0, 0, 0)
                .with(Tag.SERIES_TYPE, "GATED", "IMAGE")
                .with(Tag.GATES, 3)
                .with(Tag.TRIGGER_TIME, 50 * k)
                .with(Tag.FRAME_TIME, 9000 - k));
    assertThat(levels(folder)).isEqualTo("[[10], [11]]");
    assertThat(read(folder).warnings()).singleElement().asString().contains("2 of 3 time frames");
  }

  @ParameterizedTest
  @CsvSource({"IMAGE_TYPE,M,P", "COMPLEX_PART,MAGNITUDE,PHASE", "ECHO,1,2"})
  void imagesOfSeveralKindsAreNoTimeSeries(Tag tag, String one, String other) throws IOException {
    IntFunction<Dicom> twice = k -> Dicom.slice(k % 2).with(Tag.INSTANCE_NUMBER, k + 1);
    assertThat(read(series(4, k -> twice.apply(k).with(tag, one))).warnings()).isEmpty();
    series(4, k -> twice.apply(k).with(tag, k < 2 ? one : other));
    assertThat(read(folder).warnings()).singleElement().asString().contains("several kinds");
  }

  @Test
  void anEnhancedFileMayHoldSeveralKinds() throws IOException {
    Dicom phase = new Dicom().with(Tag.COMPLEX_PART, "PHASE");
    Dicom magnitude = new Dicom().with(Tag.COMPLEX_PART, "MAGNITUDE");
    Dicom file =
        Dicom.image(1, 2)
            .with(
                Tag.FRAME_GROUPS,
                Dicom.frame(0, 1).with(Tag.MR_FRAME_TYPE, magnitude),
                Dicom.frame(0, 1).with(Tag.MR_FRAME_TYPE, phase));
    assertThat(read(series(1, k -> file)).warnings())
        .singleElement()
        .asString()
        .contains("several kinds");
  }

  @ParameterizedTest
  @CsvSource({"PHOTOMETRIC,MONOCHROME1,lowest values white", "LOSSY,01,with loss"})
  void valuesThatMayMisleadAreNamed(Tag tag, String value, String words) throws IOException {
    assertThat(levels(series(2, k -> Dicom.slice(k).with(tag, value)))).isEqualTo("[[10, 11]]");
    assertThat(read(folder).warnings()).singleElement().asString().contains(words);
  }

  @Test
  void aSpacingOfZeroLeavesTheThickness() throws IOException {
    Dicom file = Dicom.image(10, 11).with(Tag.POSITION, 0, 0, 0).with(Tag.SLICE_THICKNESS, 3);
    assertThat(levels(series(1, k -> file.with(Tag.SLICE_SPACING, 0)))).isEqualTo("[[10, 11]]");
    assertThat(read(folder).toRas().z().z()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"2,1", "-2,3"})
  void anExportsImageIndexRisesAlongTheNormal(int stepMm, int first, @TempDir Path out)
      throws IOException {
    MedicalImage image = read(series(3, k -> Dicom.slice(k).with(Tag.POSITION, 0, 0, stepMm * k)));
    DicomWriter.write(image, "", out, Progress.NONE);
    Attributes written = DicomFile.read(out.resolve("mh3d-00001.dcm"), DicomFile::attributes);
    assertThat(written.numbers(Tag.POSITION)).containsExactly(0, 0, 0);
    assertThat(written.numbers(Tag.IMAGE_INDEX)).containsExactly(first);
    assertThat(read(out).toRas().z().z()).isEqualTo(stepMm);
  }

  @Test
  void anOverlayWarnsOfAnotherFrameOfReferenceAndOfATilt(@TempDir Path iron) throws IOException {
    for (int k = 0; k < 3; k++) {
      Dicom.slice(k).with(Tag.FRAME_OF_REFERENCE, "2.25.9").save(iron.resolve(k + ".dcm"));
    }
    series(3, k -> Dicom.slice(k).with(Tag.POSITION, 0, 0.1 * k, 2 * k));
    assertThat(
            Cli.ok(
                    "overlay",
                    "image=" + iron,
                    "anatomy=" + folder,
                    "landmarks=none",
                    "output=" + iron.resolve("on.nii"))
                .err())
        .contains("different frames of reference", "sheared");
  }
}
