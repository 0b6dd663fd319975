package org.mh3d.workflow;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.mh3d.io.Fingerprints;

/**
 * A file as it is now: it no longer equals an earlier one once it has been changed.
 *
 * @param path for a scan of several files, the first one's folder
 * @param name what messages call it
 */
public record InputFile(Path path, String name, List<Path> parts, String stamp) {
  public static InputFile of(File file) {
    return of(file, List.of(file.toPath()));
  }

  /** The files that a name stands for. */
  public static InputFile of(File named, List<Path> parts) {
    Path first = parts.get(0);
    return new InputFile(
        parts.size() == 1 ? first : first.toAbsolutePath().normalize().resolveSibling(""),
        parts.size() == 1 || named.getPath().contains(",")
            ? first + (parts.size() == 1 ? "" : " and " + (parts.size() - 1) + " more")
            : named.getPath(),
        parts,
        parts.stream().map(Fingerprints::stamp).collect(Collectors.joining("\n")));
  }
}
