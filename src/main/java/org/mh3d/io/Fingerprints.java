package org.mh3d.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;

/** The SHA-256 of input files, each computed once and beside the other work. */
public final class Fingerprints {
  private static final int BUFFER_BYTES = 1 << 16;

  private final Map<String, FutureTask<String>> hashes = new HashMap<>();

  /** A text that changes when the file does, found without reading it. */
  public static String stamp(Path file) {
    InputFiles.require(file);
    try {
      BasicFileAttributes facts = Files.readAttributes(file, BasicFileAttributes.class);
      return file.toAbsolutePath()
          + " "
          + facts.size()
          + " "
          + facts.lastModifiedTime().to(TimeUnit.NANOSECONDS)
          + " "
          + facts.fileKey();
    } catch (IOException e) {
      throw InputFiles.unreadable(file.toString(), e);
    }
  }

  /** Starts on a file whose hash will be asked for. */
  public void start(Path file) {
    hashes.computeIfAbsent(stamp(file), stamp -> started(file));
  }

  public String sha256(Path file) {
    try {
      return hashes.computeIfAbsent(stamp(file), stamp -> started(file)).get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancelledException("Interrupted");
    } catch (ExecutionException e) {
      throw new BadInputException(file + " cannot be read: " + e.getMessage() + ".", e);
    }
  }

  /** That of one file, or of the hashes of several in their order. */
  public String sha256(List<Path> files) {
    return files.size() == 1
        ? sha256(files.get(0))
        : ofText(files.stream().map(this::sha256).collect(Collectors.joining(",")));
  }

  public static String ofText(String text) {
    return HexFormat.of().formatHex(digest().digest(text.getBytes(StandardCharsets.UTF_8)));
  }

  private static FutureTask<String> started(Path file) {
    FutureTask<String> task = new FutureTask<>(() -> read(file));
    Thread thread = new Thread(task, "MH3D SHA-256");
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  private static String read(Path file) throws IOException {
    MessageDigest digest = digest();
    byte[] buffer = new byte[BUFFER_BYTES];
    try (InputStream in = Files.newInputStream(file)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        digest.update(buffer, 0, count);
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  /** A new SHA-256 digest. */
  public static MessageDigest digest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new LinkageError("Every Java has SHA-256", e);
    }
  }
}
