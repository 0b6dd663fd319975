package org.mh3d.io;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.table.RecordedTables;

/**
 * Tells a recording, which cannot be made again, from a result, which can. Raw samples have no
 * signature, so binary data count as a recording unless they are in a format of results.
 */
final class Recordings {
  private static final int HEAD_BYTES = 1 << 12;

  /** How TIFF, PNG and NIfTI-1 begin, in either byte order. */
  private static final List<String> RESULT_SIGNATURES =
      List.of("II*\0", "MM\0*", "\u0089PNG", "\\\u0001\0\0", "\0\0\u0001\\");

  private static final int DICOM_PREAMBLE = 128;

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
    if (isImage(file, head)) {
      return Optional.empty();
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

  private static boolean isImage(Path file, String head) {
    for (String signature : RESULT_SIGNATURES) {
      if (head.startsWith(signature)) {
        return true;
      }
    }
    return head.startsWith("DICM", DICOM_PREAMBLE) || file.toString().endsWith(".nii.gz");
  }

  /** JSON, HTML, or a table whose rows end with our format's name. */
  private static boolean isOurText(String head) {
    return head.matches("(?s)(\\{\\s*\"|<!(?i:doctype html)).*")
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
      return source.has("/reconstruction/data")
          ? Optional.empty()
          : Optional.of("an HDF5 file that may hold raw samples");
    }
  }
}
