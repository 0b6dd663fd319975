package org.mh3d.workflow;

import java.io.File;
import java.nio.file.Path;
import org.mh3d.io.Fingerprints;

/** A file as it is now: it no longer equals an earlier one once it has been changed. */
public record InputFile(Path path, String stamp) {
  public static InputFile of(File file) {
    return new InputFile(file.toPath(), Fingerprints.stamp(file.toPath()));
  }
}
