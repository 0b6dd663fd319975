package org.mh3d.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.mh3d.base.BadInputException;

/** The first look at any file that a user names. */
public final class InputFiles {
  private InputFiles() {}

  /** Throws unless the path is a readable file with something in it, and returns its size. */
  public static long require(Path path) {
    if (!Files.exists(path)) {
      throw new BadInputException(path + " was not found; check the name and the folder.");
    }
    if (!Files.isRegularFile(path)) {
      throw new BadInputException(path + " is a folder or a device; give a file.");
    }
    if (!Files.isReadable(path)) {
      throw new BadInputException(path + " cannot be read: permission denied.");
    }
    try {
      long size = Files.size(path);
      if (size == 0) {
        throw new BadInputException(path + " is empty (0 bytes); copy or export it again.");
      }
      return size;
    } catch (IOException e) {
      throw unreadable(path.toString(), e);
    }
  }

  public static BadInputException unreadable(String name, IOException cause) {
    return new BadInputException(name + " cannot be read: " + cause.getMessage() + ".", cause);
  }
}
