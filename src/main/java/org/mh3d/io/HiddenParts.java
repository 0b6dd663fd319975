package org.mh3d.io;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The hidden file or folder in which an output is made. It is removed when the process is stopped;
 * after a kill, by the next run that writes the same output.
 */
final class HiddenParts {
  private static final Pattern OWNER = Pattern.compile("(\\d{1,18})-\\p{XDigit}+\\.part");
  private static final Set<Path> UNFINISHED = ConcurrentHashMap.newKeySet();
  private static final AtomicInteger SERIAL = new AtomicInteger();

  /** A writer may add a file to a folder while that is emptied. */
  private static final int MOST_TRIES = 100;

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(HiddenParts::discardAll));
  }

  private HiddenParts() {}

  private static String prefix(Path target) {
    return ".mh3d-" + Integer.toHexString(String.valueOf(target.getFileName()).hashCode()) + "-";
  }

  /** A new name beside an output. */
  static Path beside(Path target) {
    Path part =
        target.resolveSibling(
            prefix(target)
                + ProcessHandle.current().pid()
                + "-"
                + Long.toHexString(System.nanoTime() + SERIAL.incrementAndGet())
                + ".part");
    UNFINISHED.add(part);
    return part;
  }

  /** Removes what dead processes left of this output. */
  static void removeLeftovers(Path target) throws IOException {
    Path folder = target.resolveSibling(".");
    if (!Files.isReadable(folder)) {
      return;
    }
    String prefix = prefix(target);
    try (DirectoryStream<Path> siblings = Files.newDirectoryStream(folder)) {
      for (Path sibling : siblings) {
        String name = String.valueOf(sibling.getFileName());
        if (name.startsWith(prefix) && isOrphan(name.substring(prefix.length()))) {
          discard(sibling);
        }
      }
    }
  }

  private static boolean isOrphan(String nameAfterPrefix) {
    Matcher parts = OWNER.matcher(nameAfterPrefix);
    return parts.matches() && ProcessHandle.of(Long.parseLong(parts.group(1))).isEmpty();
  }

  /** Puts a finished folder in the place of an earlier one. A stop waits until that is done. */
  static synchronized void swap(Path fresh, Path target) throws IOException {
    if (!UNFINISHED.contains(fresh)) {
      throw new IOException("the run was stopped");
    }
    Path earlier = beside(target);
    if (Files.exists(target)) {
      Files.move(target, earlier);
    }
    try {
      Files.move(fresh, target);
    } catch (IOException e) {
      UNFINISHED.remove(earlier);
      if (Files.exists(earlier)) {
        Files.move(earlier, target);
      }
      throw e;
    }
    discard(earlier);
  }

  private static synchronized void discardAll() {
    Set<Path> parts = Set.copyOf(UNFINISHED);
    UNFINISHED.clear();
    parts.forEach(HiddenParts::discard);
  }

  static void discard(Path part) {
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      if (Files.isDirectory(part, LinkOption.NOFOLLOW_LINKS)) {
        for (File file : Objects.requireNonNullElse(part.toFile().listFiles(), new File[0])) {
          file.delete();
        }
      }
      if (part.toFile().delete() || !Files.exists(part)) {
        UNFINISHED.remove(part);
        return;
      }
    }
  }
}
