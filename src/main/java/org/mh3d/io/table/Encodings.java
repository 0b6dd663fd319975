package org.mh3d.io.table;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Finds a text's encoding from its first bytes. */
public final class Encodings {
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");

  /** Numbers are the same in every code page, and a unit that is misread is refused. */
  private static final Charset CODE_PAGE = Charset.forName("windows-1252");

  private Encodings() {}

  /** A byte-order mark is left in the text, as U+FEFF. */
  public static Charset of(byte[] head) {
    for (Charset marked :
        List.of(
            UTF_32LE,
            UTF_32BE,
            StandardCharsets.UTF_16LE,
            StandardCharsets.UTF_16BE,
            StandardCharsets.UTF_8)) {
      byte[] mark = "\ufeff".getBytes(marked);
      if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
        return marked;
      }
    }
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) > head.length / 4) {
      return zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
    }
    boolean utf8 =
        !StandardCharsets.UTF_8
            .newDecoder()
            .decode(ByteBuffer.wrap(head), CharBuffer.allocate(head.length), false)
            .isError();
    return utf8 ? StandardCharsets.UTF_8 : CODE_PAGE;
  }
}
