package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.io.Version;

/**
 * MH3D as a user has it, outside the checkout, with a home folder of its own.
 *
 * @param root the folder with the launcher, the macros and test-data
 * @param scratch a folder for all that the runs write
 */
record Installation(Path root, Path scratch) {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();
  static final Path JAR = Path.of("target", "MH3D_-" + Version.current() + ".jar");

  private static final int PATIENCE_MINUTES = 5;

  /** Unpacks the zip that the build made. */
  static Installation ofZip(Path scratch) throws IOException {
    Skips.unlessOnPath("sh");
    Path place = scratch.resolve("Program Files");
    try (FileSystem zip =
            FileSystems.newFileSystem(
                Path.of("target", "mh3d-" + Version.current() + ".zip"),
                Map.of("enablePosixFileAttributes", true));
        Stream<Path> entries = Files.walk(zip.getPath("mh3d"))) {
      Files.createDirectories(place);
      for (Path entry : entries.toList()) {
        Files.copy(entry, place.resolve(entry.toString()));
      }
    }
    // Java's zip reader drops the permission that unzip would keep.
    assertThat(place.resolve("mh3d/mh3d").toFile().setExecutable(true)).isTrue();
    return new Installation(place.resolve("mh3d"), scratch);
  }

  /** The example scans, in a folder whose name has a space, brackets and a µ. */
  Path data() throws IOException {
    Path folder = scratch.resolve("scans [50 µg]");
    if (!Files.exists(folder)) {
      Files.createDirectory(folder);
      for (String name : List.of("small-vials.mdf", "small-point.mdf")) {
        Files.copy(root.resolve("test-data").resolve(name), folder.resolve(name));
      }
    }
    return folder;
  }

  /** Runs the launcher with no display. */
  Cli mh3d(String... words) throws IOException, InterruptedException {
    return run(
        Map.of(),
        Stream.concat(Stream.of(root.resolve("mh3d").toString()), Stream.of(words)).toList());
  }

  /** Runs ImageJ's own jar, which finds the suite in its plugins folder. Port 0 opens no socket. */
  Cli imageJ(Xvfb screen, String... words) throws IOException, InterruptedException {
    return run(
        Map.of("DISPLAY", screen.display()),
        Stream.concat(
                Stream.of(JAVA, "-Duser.home=" + scratch, "-jar", "ij.jar", "-port0"),
                Stream.of(words))
            .toList());
  }

  Cli run(Map<String, String> environment, List<String> command)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(scratch, "out", ".txt");
    Path err = Files.createTempFile(scratch, "err", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(root.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().remove("DISPLAY");
    builder
        .environment()
        .putAll(
            Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                "JAVA_OPTS",
                "-Duser.home=" + scratch,
                "XDG_CACHE_HOME",
                scratch.toString()));
    builder.environment().putAll(environment);
    Process process = builder.start();
    try {
      assertThat(process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES))
          .as("%s ends", command)
          .isTrue();
    } finally {
      process.destroyForcibly();
    }
    return new Cli(process.exitValue(), Files.readString(out), Files.readString(err));
  }

  /** Installs {@link MenuUser} as a plugin, and gives the macro that starts one of its errands. */
  String errand(Path plugins, String name) throws IOException {
    Path classes = Files.createDirectories(plugins.resolve("org/mh3d/product"));
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(
            Path.of("target/test-classes/org/mh3d/product"), "{MenuUser,Screen}*.class")) {
      for (Path file : files) {
        Files.copy(file, classes.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
      }
    }
    return macro(
        "call('%s.start', '%s', '%s');"
            .formatted(MenuUser.class.getName(), name, data().toUri().toASCIIString()));
  }

  String macro(String source) throws IOException {
    return Files.writeString(Files.createTempFile(scratch, "macro", ".ijm"), source).toString();
  }

  /** Checks the lines "Vial 1: 199.5 micrograms" that the example macros print. */
  static void assertPrintsVials(Cli run) {
    assertThat(run.status()).as(run.out() + run.err()).isZero();
    Vials.assertAmounts(
        Pattern.compile("Vial \\d+: (\\S+)")
            .matcher(run.out())
            .results()
            .map(match -> Double.valueOf(match.group(1)))
            .toList(),
        1);
  }
}
