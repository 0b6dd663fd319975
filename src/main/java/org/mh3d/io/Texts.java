package org.mh3d.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.mh3d.base.BadInputException;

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

  /** The text of a file's first bytes: UTF-8, or UTF-16 with or without a byte-order mark. */
  public static String opening(Path file, int bytes) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] data = in.readNBytes(bytes);
      return new String(data, encoding(data)).replace("\ufeff", "");
    } catch (IOException e) {
      throw InputFiles.unreadable(file.toString(), e);
    }
  }

  private static Charset encoding(byte[] data) {
    if (data.length < 2) {
      return StandardCharsets.UTF_8;
    }
    if ((data[0] & data[1] & 0xfe) == 0xfe) {
      return StandardCharsets.UTF_16;
    }
    if (data[0] == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return data[1] == 0 ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8;
  }
}
