package org.mh3d.io.image;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.mh3d.io.Signatures;

/** Checks the length of an ICS image, since SCIFIO fills one that is cut short with zeros. */
final class IcsFiles {
  private static final int HEAD_BYTES = 1 << 20;
  private static final Pattern SIZES = Pattern.compile("(?m)^layout\\W+sizes((?:[ \\t,]+\\d+)+)");
  private static final Pattern COMPRESSION =
      Pattern.compile("(?m)^representation\\W+compression\\W+(\\w+)");
  private static final Pattern END = Pattern.compile("(?m)^end[ \\t]*\\r?\\n");
  private static final int GZIP_START = 0x1f;

  private IcsFiles() {}

  /** Whether this is an .ics or its .ids, and has fewer voxels than the header lists. */
  static boolean isCutShort(Path file) {
    Optional<Path> ics = sibling(file, "ics", "ICS");
    if (ics.isEmpty()) {
      return false;
    }
    String head = new String(Signatures.head(ics.get(), HEAD_BYTES), StandardCharsets.ISO_8859_1);
    Matcher sizes = SIZES.matcher(head);
    Matcher compression = COMPRESSION.matcher(head);
    String packing = compression.find() ? compression.group(1) : "uncompressed";
    if (!sizes.find() || !packing.matches("uncompressed|gzip")) {
      return false;
    }
    // The first size is that of a voxel, in bits.
    double bytes =
        Arrays.stream(sizes.group(1).split("\\D+"))
                .filter(word -> !word.isEmpty())
                .mapToDouble(Double::parseDouble)
                .reduce(1, (product, size) -> product * size)
            / Byte.SIZE;
    Matcher end = END.matcher(head);
    Optional<Path> apart =
        head.matches("(?s).{0,4}ics_version\\W+2.*") && !head.contains("\nsource")
            ? Optional.empty()
            : sibling(file, "ids", "IDS");
    return apart.isPresent()
        ? length(apart.get(), 0, packing) < bytes
        : !end.find() || length(ics.get(), end.end(), packing) < bytes;
  }

  private static Optional<Path> sibling(Path file, String... extensions) {
    String name = String.valueOf(file.getFileName());
    return Stream.of(extensions)
        .filter(extension -> name.matches("(?is).*\\.i[cd]s"))
        .map(extension -> file.resolveSibling(name.replaceFirst("...$", extension)))
        .filter(Files::isRegularFile)
        .findFirst();
  }

  /** Of the voxels, once they are unpacked; 0 if they cannot be. */
  private static long length(Path data, long start, String packing) {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(data))) {
      in.skipNBytes(start);
      in.mark(1);
      boolean packed = packing.equals("gzip") && in.read() == GZIP_START;
      in.reset();
      return packed
          ? new GZIPInputStream(in).transferTo(OutputStream.nullOutputStream())
          : Files.size(data) - start;
    } catch (IOException e) {
      return 0;
    }
  }
}
