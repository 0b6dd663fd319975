package org.mh3d.io;

import ij.io.FileInfo;
import ij.io.TiffDecoder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.medical.MedicalFiles;
import org.mh3d.io.table.RecordedTables;

/**
 * Tells a recording or another program's image, which cannot be made again, from a result of ours,
 * which can. Raw samples have no signature, so binary data count as a recording unless they are
 * known to be ours.
 */
final class Recordings {
  private static final int HEAD_BYTES = 1 << 12;

  private static final String FOREIGN_IMAGE = "an image that MH3D did not write";

  private Recordings() {}

  /**
   * What an existing file is, in words, if this command may not replace it.
   *
   * @param command may replace the recordings that it wrote itself
   */
  static Optional<String> protectedFrom(String command, Path file) {
    if (file.toFile().length() == 0) {
      return Optional.empty();
    }
    String head = new String(Signatures.head(file, HEAD_BYTES), StandardCharsets.ISO_8859_1);
    if (head.startsWith("\u0089PNG")) {
      return Optional.empty();
    } else if (head.matches("(?s)(II[*+]\0|MM\0[*+]).*")) {
      return isOurTiff(file, head) ? Optional.empty() : Optional.of(FOREIGN_IMAGE);
    } else if (MedicalFiles.isOne(file)) {
      return MedicalFiles.isOurNifti(file) ? Optional.empty() : Optional.of(FOREIGN_IMAGE);
    }
    try {
      if (HdfSource.isHdf5(file)) {
        return inHdf5(command, file);
      }
      if (isOurText(head)) {
        return Optional.empty();
      }
      if (RecordedTables.isOne(file)) {
        return Optional.of("a recording (a table of positions or harmonics)");
      }
    } catch (BadInputException unreadable) {
      return Optional.of("a file that cannot be read here, and may be a recording");
    }
    return head.chars().anyMatch(letter -> letter < ' ' && !Character.isWhitespace(letter))
        ? Optional.of("a binary file that may hold raw samples")
        : Optional.empty();
  }

  /** As we write it, even if it is cut short; or saved again by ImageJ, with values and record. */
  private static boolean isOurTiff(Path file, String head) {
    if (head.matches("(?s)MM\0\\*.{20}ImageJ=.*")) {
      return true;
    }
    try {
      FileInfo[] planes = new TiffDecoder("", file.toAbsolutePath().toString()).getTiffInfo();
      return planes != null
          && planes[0].fileType == FileInfo.GRAY32_FLOAT
          && String.valueOf(planes[0].info).startsWith("mh3d_format");
    } catch (IOException | RuntimeException | OutOfMemoryError damaged) {
      return false;
    }
  }

  /** JSON, HTML, SVG, or a table whose rows end with our format's name. */
  private static boolean isOurText(String head) {
    return head.matches("(?s)(\\{\\s*\"|<!(?i:doctype html)|<\\?xml[^>]*>\\s*<svg ).*")
        || head.matches("(?s)[^\\n]*[,;\\t]format\\r?\\n([^\\n]*mh3d-.*|[^\\n]*)");
  }

  private static Optional<String> inHdf5(String command, Path file) {
    try (HdfSource source = HdfSource.open(file)) {
      if (source.has("/measurement/data")) {
        List<String> record =
            String.join("", source.texts("/experiment/description")).lines().toList();
        return record.contains("command = " + command)
            ? Optional.empty()
            : Optional.of("a recording (an MDF scan)");
      }
      if (!source.has("/reconstruction/data")) {
        return Optional.of("an HDF5 file that may hold raw samples");
      }
      return source.has("/reconstruction/_record") ? Optional.empty() : Optional.of(FOREIGN_IMAGE);
    }
  }
}
