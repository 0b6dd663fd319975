package org.mh3d.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;

/**
 * A folder whose files appear together or not at all, as an {@link AtomicOutput}'s one file does.
 */
public final class AtomicFolder {
  private final Path shown;
  private final Path target;

  private AtomicFolder(Path shown, Path target) {
    this.shown = shown;
    this.target = target;
  }

  /**
   * Checks that the folder is new, or holds nothing but what may be replaced.
   *
   * @param replaceable tells the files of an earlier run
   */
  public static AtomicFolder to(Path folder, Predicate<Path> replaceable) {
    try {
      if (!Files.exists(folder)) {
        AtomicOutput.to(folder, List.of());
        return new AtomicFolder(folder, folder.toAbsolutePath());
      }
      if (!Files.isDirectory(folder)
          || !files(folder).stream().allMatch(file -> replaceable.test(file) || isLitter(file))) {
        throw new BadInputException(
            "Cannot write the output "
                + folder
                + ": it is a file, or holds other files. Give a new or empty folder.");
      }
      return new AtomicFolder(folder, folder.toRealPath());
    } catch (IOException e) {
      throw failure(folder, e);
    }
  }

  /** What file browsers leave in any folder that they show. */
  private static boolean isLitter(Path file) {
    return List.of(".DS_Store", "Thumbs.db").contains(String.valueOf(file.getFileName()));
  }

  /** If the content throws, an earlier folder at this path stays as it was. */
  public void write(AtomicOutput.Content content) {
    String stem =
        ".mh3d-" + ProcessHandle.current().pid() + "-" + Long.toHexString(System.nanoTime());
    Path fresh = target.resolveSibling(stem + ".part");
    Path earlier = target.resolveSibling(stem + ".old");
    try {
      try {
        content.writeTo(Files.createDirectory(fresh));
        if (Files.exists(target)) {
          Files.move(target, earlier);
        }
        Files.move(fresh, target);
        delete(earlier);
      } finally {
        delete(fresh);
      }
    } catch (IOException e) {
      throw failure(shown, e);
    }
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      for (Path file : files(folder)) {
        Files.delete(file);
      }
      Files.delete(folder);
    }
  }

  private static BadInputException failure(Path folder, IOException cause) {
    return new BadInputException(
        "Cannot write the output "
            + folder
            + ": "
            + cause.getMessage()
            + ". Choose a writable folder with enough free space.",
        cause);
  }
}
