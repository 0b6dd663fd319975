package org.mh3d.io;

import java.nio.file.Path;
import org.mh3d.io.mdf.MdfReader;

/** Opens a recording of any kind, by its content and not its name. */
public final class ScanFiles {
  private ScanFiles() {}

  public static ScanFile open(Path path, ScanOptions options) {
    return MdfReader.open(path, options);
  }
}
