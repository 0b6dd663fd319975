package org.mh3d.product;

import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** A display of its own, on the first number that is free. */
final class Xvfb implements AutoCloseable {
  private final Process server;
  private final String display;

  Xvfb() throws IOException {
    Skips.unlessOnPath("Xvfb");
    server =
        new ProcessBuilder(
                "Xvfb",
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                "1400x900x24")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    display = ":" + server.inputReader(StandardCharsets.US_ASCII).readLine();
  }

  String display() {
    return display;
  }

  @Override
  public void close() {
    server.destroy();
  }
}
