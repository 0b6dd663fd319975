package org.mh3d.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;

class AtomicOutputTest {
  @TempDir Path folder;

  private Path earlier() throws IOException {
    return Files.writeString(folder.resolve("result.tif"), "earlier");
  }

  private List<Path> listing() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  @Test
  void aFullDiskOrACancelLeavesTheEarlierFileAlone() throws IOException {
    Path output = earlier();
    assertThatThrownBy(
            () ->
                AtomicOutput.to(output, List.of())
                    .write(
                        file -> {
                          Files.writeString(file, "half");
                          throw new IOException("No space left on device");
                        }))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("No space left");
    assertThatThrownBy(
            () ->
                AtomicOutput.to(output, List.of())
                    .write(
                        file -> {
                          Files.writeString(file, "half");
                          throw new CancelledException("Esc");
                        }))
        .isInstanceOf(CancelledException.class);
    assertThat(output).hasContent("earlier");
    assertThat(listing()).containsExactly(output);
  }

  @Test
  void anInputIsNotOverwrittenUnderAnyOfItsNames() throws IOException {
    Path input = earlier();
    for (Path output :
        List.of(
            input,
            folder.resolve(".").resolve("result.tif"),
            Files.createLink(folder.resolve("link.tif"), input))) {
      assertThatThrownBy(() -> AtomicOutput.to(output, List.of(input)))
          .hasMessageContaining("overwrite the input");
    }
  }

  @Test
  void anOutputThatCannotBeWrittenIsFoundBeforeTheWork() throws IOException {
    assertThatThrownBy(() -> AtomicOutput.to(folder.resolve("no/a.tif"), List.of()))
        .hasMessageContaining("folder does not exist");
    assertThatThrownBy(() -> AtomicOutput.to(folder, List.of()))
        .hasMessageContaining("is a folder");
    assertThatThrownBy(() -> AtomicOutput.to(folder.resolve("a".repeat(300)), List.of()))
        .isInstanceOf(BadInputException.class);
    assertThat(listing()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"false,false", "true,false", "false,true", "true,true"})
  @Timeout(60)
  void aKilledWriterHarmsNothingAndTheNextOneTidiesUp(boolean outright, boolean series)
      throws IOException, InterruptedException {
    Path output = series ? folder.resolve("series") : folder.resolve("result.tif");
    write(output, file -> Files.writeString(file, "earlier"));
    Path inner = series ? output.resolve("slice") : output;
    Process writer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                StuckWriter.class.getName(),
                output.toString())
            .start();
    try {
      assertThat(writer.getInputStream().read()).isEqualTo('w');
      assertThat(listing()).hasSize(2);
    } finally {
      (outright
              ? (Runnable) writer.toHandle()::destroyForcibly
              : (Runnable) writer.toHandle()::destroy)
          .run();
      writer.waitFor();
    }
    assertThat(inner).hasContent("earlier");
    // Only a process that is asked to end can tidy up itself.
    assertThat(listing()).hasSize(outright || !writer.supportsNormalTermination() ? 2 : 1);
    write(output, file -> Files.writeString(file, "later"));
    assertThat(inner).hasContent("later");
    assertThat(listing()).containsExactly(output);
  }

  /** A file; or, for the name "series", a folder with that file in it. */
  private static void write(Path output, AtomicOutput.Content content) {
    if (output.endsWith("series")) {
      AtomicFolder.to(output, file -> true).write(part -> content.writeTo(part.resolve("slice")));
    } else {
      AtomicOutput.to(output, List.of()).write(content);
    }
  }

  /** Writes half a file, says so, and waits to be killed. */
  static final class StuckWriter {
    private StuckWriter() {}

    public static void main(String[] output) {
      write(
          Path.of(output[0]),
          file -> {
            Files.writeString(file, "half");
            System.out.println("written");
            System.in.read();
          });
    }
  }
}
