package org.mh3d.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.mh3d.base.BadInputException;

/** Knows by their first bytes the files that people give by mistake, and what to do with each. */
public final class Signatures {
  private static final List<Known> KNOWN =
      List.of(
          new Known(
              "PK\u0003\u0004",
              "a zip archive, such as a workbook or a NumPy .npz. Save a table as CSV, and samples as one .npy"),
          new Known("\u00d0\u00cf\u0011\u00e0", "an Excel workbook. Save the table as CSV"),
          new Known("\u001f\u008b\u0008", "compressed with gzip. Unpack it first"),
          new Known(
              "MATLAB 5.0",
              "a MATLAB file of version 7 or older. Save it with -v7.3, and use the import command"),
          new Known(
              "TDSm",
              "a LabVIEW TDMS file. Export its samples as binary or HDF5, and use the import command"),
          new Known("II*\0", "a TIFF image. Portraits in a TIFF go to the deconvolve command"),
          new Known("MM\0*", "a TIFF image. Portraits in a TIFF go to the deconvolve command"));

  private record Known(String start, String advice) {}

  private Signatures() {}

  /** At most so many of a file's first bytes. */
  public static byte[] head(Path path, int bytes) {
    InputFiles.require(path);
    try (InputStream in = Files.newInputStream(path)) {
      return in.readNBytes(bytes);
    } catch (IOException e) {
      throw InputFiles.unreadable(path.toString(), e);
    }
  }

  public static boolean starts(byte[] head, String latin1) {
    return head.length >= latin1.length()
        && new String(head, 0, latin1.length(), StandardCharsets.ISO_8859_1).equals(latin1);
  }

  /** Refuses a file that is neither a recording nor a table, but of a kind known here. */
  public static void refuseForeign(Path path, byte[] head) {
    for (Known kind : KNOWN) {
      if (starts(head, kind.start)) {
        throw new BadInputException(path + " is " + kind.advice + ".");
      }
    }
  }
}
