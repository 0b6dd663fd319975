package org.mh3d.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.mh3d.base.BadInputException;
import org.mh3d.io.table.Encodings;

/** Small text files as editors and shells save them. */
public final class Texts {
  private static final int LARGEST_BYTES = 16 << 20;

  private Texts() {}

  /** The whole text of a file of at most 16 MB. */
  public static String read(Path file) {
    if (InputFiles.require(file) > LARGEST_BYTES) {
      throw new BadInputException(
          file
              + " is too large: the limit for such a text is 16 MB. Check that it is the right file.");
    }
    return opening(file, LARGEST_BYTES);
  }

  /** In the encoding that the bytes show. */
  public static String of(byte[] data) {
    return new String(data, Encodings.of(data)).replace("\ufeff", "");
  }

  /** The text of a file's first bytes, in the encoding that they show. */
  public static String opening(Path file, int bytes) {
    try (InputStream in = Files.newInputStream(file)) {
      return of(in.readNBytes(bytes));
    } catch (IOException e) {
      throw InputFiles.unreadable(file.toString(), e);
    }
  }
}
