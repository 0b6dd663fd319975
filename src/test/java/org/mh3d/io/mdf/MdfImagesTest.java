package org.mh3d.io.mdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.base.Axis;
import org.mh3d.io.Forms;
import org.mh3d.io.Samples;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.image.MdfStacks;
import org.mh3d.scan.Pass;

class MdfImagesTest {
  @TempDir Path folder;

  @Test
  void anImageIsStoredAsTheSpecificationSaysWithItsScansMetadata() throws IOException {
    Path file = folder.resolve("iron.mdf");
    MdfImages.write(
        file,
        MdfStacks.of(Samples.iron()),
        Samples.SCANNER,
        Optional.of(Forms.extract("same/gzip-shuffle-checksum.mdf", folder)));
    try (HdfSource source = HdfSource.open(file)) {
      Fields fields = new Fields(source);
      assertThat(source.shape("/reconstruction/data")).containsExactly(1, 5 * 4 * 3, 1);
      // x runs fastest, and lengths are in metres.
      assertThat(fields.numbers("/reconstruction/data"))
          .startsWith(0, 1, 2, 3, 4, 10)
          .endsWith(234);
      assertThat(fields.numbers("/reconstruction/size")).containsExactly(5, 4, 3);
      assertThat(fields.numbers("/reconstruction/fieldOfView"))
          .containsExactly(new double[] {5e-3 / 3, 8e-3, 2.1e-3}, within(1e-12));
      assertThat(fields.numbers("/reconstruction/fieldOfViewCenter"))
          .containsExactly(new double[] {-19e-3 / 3, 14e-3, -0.8e-3}, within(1e-12));
      assertThat(fields.numbers("/acquisition/drivefield/divider")).containsExactly(100, 96, 99);
      assertThat(source.shape("/acquisition/offsetField")).containsExactly(Forms.PERIODS, 1, 3);
      assertThat(fields.text("/tracer/solute")).contains("Fe");
      assertThat(source.has("/measurement")).isFalse();
    }
    assertThatThrownBy(() -> ScanFiles.open(file, ScanOptions.NONE))
        .hasMessageContaining("this is a reconstructed image");
  }

  @Test
  void softLinkedMetadataIsKeptInAFileForHdf18() throws IOException {
    Path file = folder.resolve("iron.mdf");
    MdfImages.write(
        file,
        MdfStacks.of(Samples.iron()),
        Samples.SCANNER,
        Optional.of(Forms.extract("same/soft-linked-metadata.mdf", folder)));
    assertThat(Files.readAllBytes(file)[8]).as("the superblock's version").isEqualTo((byte) 2);
    try (HdfSource source = HdfSource.open(file)) {
      assertThat(source.texts("/tracer/solute")).containsExactly("Fe");
      assertThat(source.texts("/scanner/name")).containsExactly("A");
    }
  }

  /**
   * Version 1.0.0 imported it from the samples of {@link Forms}. It must open for ever; never
   * remake it.
   */
  @Test
  void theKeptScanOpens() {
    try (ScanFile file =
        ScanFiles.open(Path.of("test-data", "formats", "scan-1.mdf"), ScanOptions.NONE)) {
      Forms.assertHolds(file.scan(), Forms.PERIODS, 1);
      assertThat(file.scan().scanner().passes()).containsExactly(new Pass(Axis.X, 12, Axis.ALL));
      assertThat(file.scan().trajectory().stepped()).isTrue();
      assertThat(file.scan().ironUg().orElseThrow()).isCloseTo(50, within(1e-9));
    }
  }
}
