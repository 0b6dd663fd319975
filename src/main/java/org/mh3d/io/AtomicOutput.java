package org.mh3d.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;

/**
 * A file that appears whole or not at all: it is written under a hidden name beside its place, then
 * moved. Create it before the work, so that a bad path is found at once.
 */
public final class AtomicOutput {
  private static final ThreadLocal<@Nullable Consumer<Path>> CONSENT = new ThreadLocal<>();

  private final Path shown;
  private final Path target;

  /** Writes a whole file. */
  @FunctionalInterface
  public interface Content {
    void writeTo(Path file) throws IOException;
  }

  private AtomicOutput(Path shown, Path target) {
    this.shown = shown;
    this.target = target;
  }

  /** An output that may replace no recording at all. */
  public static AtomicOutput to(Path output, Collection<Path> inputs) {
    return to(output, inputs, "");
  }

  /**
   * Checks that the output can be written, is none of the inputs, and is neither another program's
   * image nor a recording, but for one that this command wrote. Leaves nothing behind.
   */
  public static AtomicOutput to(Path output, Collection<Path> inputs, String command) {
    try {
      AtomicOutput checked = new AtomicOutput(output, resolve(output, inputs, command));
      HiddenParts.discard(checked.createTemporary());
      return checked;
    } catch (IOException e) {
      throw failure(output, e);
    }
  }

  /**
   * Does work on this thread, and tells of each file before it is written. Throwing prevents that.
   */
  public static void withConsent(Consumer<Path> consent, Runnable work) {
    CONSENT.set(consent);
    try {
      work.run();
    } finally {
      CONSENT.remove();
    }
  }

  public Path path() {
    return shown;
  }

  /** If the content throws, an earlier file at this path stays as it was. */
  public void write(Content content) {
    Consumer<Path> consent = CONSENT.get();
    if (consent != null) {
      consent.accept(shown);
    }
    try {
      HiddenParts.removeLeftovers(target);
      Path temporary = createTemporary();
      try {
        content.writeTo(temporary);
        try (FileChannel written = FileChannel.open(temporary, StandardOpenOption.WRITE)) {
          written.force(false);
        }
        moveIntoPlace(temporary);
      } finally {
        HiddenParts.discard(temporary);
      }
    } catch (IOException e) {
      throw failure(shown, e);
    } catch (UncheckedIOException e) {
      throw failure(shown, e);
    }
  }

  private static Path resolve(Path output, Collection<Path> inputs, String command)
      throws IOException {
    if (!Files.exists(output)) {
      Path folder = output.toAbsolutePath().getParent();
      if (folder == null || !Files.isDirectory(folder)) {
        throw refusal(output, "its folder does not exist. Create the folder first");
      }
      if (!Files.notExists(output)) {
        // Neither present nor absent: let the system say why, such as a name that is too long.
        return output.toRealPath();
      }
      return output.toAbsolutePath();
    }
    if (!Files.isRegularFile(output)) {
      throw refusal(output, "it is a folder or a device. Give the name of a file");
    }
    for (Path input : inputs) {
      if (Files.exists(input) && Files.isSameFile(input, output)) {
        throw refusal(output, "that would overwrite the input " + input + ". Give another name");
      }
    }
    if (!Files.isWritable(output)) {
      throw refusal(output, "the file is read-only. Give another name");
    }
    Optional<String> recording = Recordings.protectedFrom(command, output);
    if (recording.isPresent()) {
      throw refusal(
          output,
          "that would replace "
              + recording.get()
              + ". Give another name, or delete that file first");
    }
    return output.toRealPath();
  }

  private Path createTemporary() throws IOException {
    return Files.createFile(HiddenParts.beside(target));
  }

  private void moveIntoPlace(Path temporary) throws IOException {
    try {
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (AtomicMoveNotSupportedException e) {
      Files.move(temporary, target, StandardCopyOption.REPLACE_EXISTING);
    }
  }

  private static BadInputException refusal(Path output, String reason) {
    return new BadInputException("Cannot write the output " + output + ": " + reason + ".");
  }

  private static BadInputException failure(Path output, Exception cause) {
    String reason = cause.getMessage();
    if (cause instanceof AccessDeniedException) {
      reason = "permission denied";
    } else if (cause instanceof FileSystemException system && system.getReason() != null) {
      reason = system.getReason();
    }
    return new BadInputException(
        "Cannot write the output "
            + output
            + ": "
            + reason
            + ". Choose a writable folder with enough free space.",
        cause);
  }
}
