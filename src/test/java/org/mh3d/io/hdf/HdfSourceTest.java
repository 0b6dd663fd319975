package org.mh3d.io.hdf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.io.Forms;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumericArray;

/** Reads what make_layouts.py wrote, and holds it against what the HDF5 library read. */
class HdfSourceTest {
  @TempDir Path folder;

  private HdfSource open(String version) throws IOException {
    try (ZipInputStream zip =
        new ZipInputStream(
            Objects.requireNonNull(Forms.class.getResourceAsStream("layouts.zip")))) {
      while (!zip.getNextEntry().getName().equals(version + ".h5")) {
        zip.closeEntry();
      }
      return HdfSource.open(Files.write(folder.resolve("input"), zip.readAllBytes()));
    }
  }

  @ParameterizedTest
  @CsvSource({"earliest,38", "v110,38", "latest,40"})
  void everyLayoutIndexAndTypeReadsAsInTheLibrary(String version, int arrays) throws IOException {
    try (HdfSource file = open(version)) {
      List<String> paths = file.datasetsIn("/stored");
      assertThat(paths).hasSize(arrays);
      for (String path : paths) {
        double[] expected = file.array(path.replace("stored", "expected")).orElseThrow().readAll();
        assertThat(Arrays.mismatch(file.array(path).orElseThrow().readAll(), expected))
            .as(path)
            .isEqualTo(-1);
      }
      assertThat(file.texts("/texts/chunked")).containsExactly("µg", "Fe");
      assertThat(file.array("/texts/nothing")).isEmpty();
    }
  }

  @Test
  void aGapIsKnownToBeUnwritten() throws IOException {
    try (HdfSource file = open("latest")) {
      for (String index : List.of("fixed", "extensible", "tree")) {
        NumericArray array = file.array("/stored/packed/" + index + "-gaps").orElseThrow();
        Box corner = new Box(new long[] {2, 3, 2}, new int[] {1, 4, 3});
        assertThat(array.storage().isWritten(corner)).isTrue();
        assertThat(array.storage().isWritten(corner.with(2, 1, 4))).isFalse();
      }
    }
  }

  @Test
  void anArrayTooLargeToStayPlainIsDeflatedAndReadsBack() throws IOException {
    Path path = folder.resolve("large.h5");
    long[] shape = {240_000, 9};
    try (HdfSink sink = new HdfSink(path)) {
      sink.compressed(
          "/rows",
          Element.FLOAT64,
          shape,
          (first, count) -> {
            double[] rows = new double[9 * count];
            Arrays.setAll(rows, i -> Math.floorDiv(first + i / 9, 1000));
            return rows;
          });
      sink.finish();
    }
    assertThat(Files.size(path)).isLessThan(1 << 20);
    try (HdfSource file = HdfSource.open(path)) {
      assertThat(file.array("/rows").orElseThrow().read(Box.rows(shape, 239_999, 1)))
          .containsOnly(239);
    }
  }
}
