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
    Path fresh = HiddenParts.beside(target);
    try {
      HiddenParts.removeLeftovers(target);
      content.writeTo(Files.createDirectory(fresh));
      HiddenParts.swap(fresh, target);
    } catch (IOException e) {
      throw failure(shown, e);
    } finally {
      HiddenParts.discard(fresh);
    }
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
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
