package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.command.option.Argument;
import org.mh3d.command.option.MacroString;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.Forms;

class RecordingsAreKeptTest {
  private static final Path SCAN = Path.of("test-data/small-vials.mdf");
  private static final String LOCK_IN = "x_mm,y_mm,h2_re,h2_im\n0,0,1e-6,2e-6\n";
  private static final String TINY = "scanner=small sweeps=4 positions=8 slabs=2 phantom=point";
  @TempDir Path folder;

  @Test
  void noOutputOfAnyCommandReplacesAScan() throws IOException {
    // With no extension, the name suits every output but export's.
    Path scan = Files.copy(SCAN, folder.resolve("mouse"));
    Path volume = Files.copy(SCAN, folder.resolve("mouse.nii"));
    int outputs = 0;
    for (Mh3dCommand command : Commands.all()) {
      for (Option option : command.options().all()) {
        if (option.has(Style.SAVE)) {
          Path kept = command.name().equals("export") ? volume : scan;
          assertThat(Cli.refused(example(command, option, kept)))
              .as(command.name() + " " + option.name())
              .contains("would replace a recording");
          outputs++;
        }
      }
    }
    assertThat(outputs).isGreaterThanOrEqualTo(20);
    assertThat(scan).hasSameBinaryContentAs(SCAN).hasSameBinaryContentAs(volume);
  }

  /** The command's own example, on files that exist, with one output sent to this file. */
  private String[] example(Mh3dCommand command, Option output, Path file) throws IOException {
    Map<String, String> words = new LinkedHashMap<>();
    for (Argument argument : MacroString.parse(command.options().example(), name -> name)) {
      Option option = command.options().find(argument.name()).orElseThrow();
      String value = argument.value();
      if (option.isInputFile() || option.name().equals("scans")) {
        boolean second = List.of("calibration", "anatomy").contains(option.name());
        value = second ? Vials.POINT : SCAN.toString();
      } else if (option.isFile()) {
        value = folder.resolve(value).toString();
      }
      words.put(option.name(), value);
    }
    if (words.containsKey("sheet")) {
      words.put(
          "sheet",
          Files.writeString(
                  folder.resolve("sheet.csv"),
                  "animal,day,scan\nm,1," + SCAN.toAbsolutePath() + "\n")
              .toString());
    }
    if (output.name().equals("by_tracer")) {
      words.put("calibration", Vials.POINT + ",test-data/formats/calibration-1.json");
    }
    words.put(output.name(), file.toString());
    return Stream.concat(
            Stream.of(command.name()),
            words.entrySet().stream().map(word -> word.getKey() + "=" + word.getValue()))
        .toArray(String[]::new);
  }

  @Test
  void norDoesAnOutputWhoseNameIsDerived() throws IOException {
    Path table = Files.writeString(folder.resolve("psfs.csv"), LOCK_IN);
    Path image = Files.copy(SCAN, folder.resolve("small-vials-iron.mdf"));
    Path truth = Files.copy(SCAN, folder.resolve("new-phantom.tif"));
    String calibration = "calibration=" + Vials.POINT;
    assertThat(
            List.of(
                Cli.refused("sweep", "scan=" + SCAN, calibration, "output=" + folder + "/psfs.tif"),
                Cli.refused("experiment", "name=psfs", "folder=" + folder),
                Cli.refused("simulate", "output=" + folder + "/new.mdf"),
                Cli.run("batch", "scans=" + SCAN, calibration, "format=mdf", "output=" + folder)
                    .out()))
        .allSatisfy(message -> assertThat(message).contains("would replace a recording"));
    assertThat(table).hasContent(LOCK_IN);
    assertThat(image).hasSameBinaryContentAs(SCAN);
    assertThat(truth).hasSameBinaryContentAs(SCAN);
  }

  @Test
  void everyKindOfRecordingIsKnownByItsContent() throws IOException {
    byte[] samples = new byte[2000];
    new Random(1).nextBytes(samples);
    for (Path recording :
        List.of(
            Files.write(folder.resolve("plain"), samples),
            Forms.extract("raw/version-2.npy", folder),
            Forms.extract("raw/daq.h5", folder),
            Forms.extract("raw/matlab.mat", folder),
            Files.writeString(folder.resolve("wide.csv"), LOCK_IN, StandardCharsets.UTF_16),
            Files.writeString(folder.resolve("notes.csv"), "# day 2\n" + LOCK_IN.replace(',', ';')),
            Files.writeString(folder.resolve("focus.csv"), "t_s,x_mm\n0,1\n"),
            Files.write(folder.resolve("cut.mdf"), Arrays.copyOf(Files.readAllBytes(SCAN), 9000)),
            Files.createSymbolicLink(folder.resolve("link.tif"), folder.resolve("plain")))) {
      assertThatThrownBy(() -> AtomicOutput.to(recording, List.of(), "import"), "%s", recording)
          .hasMessageContaining("would replace");
    }
  }

  @Test
  void resultsAndPlainNotesMayBeReplaced() throws IOException {
    Files.writeString(folder.resolve("Results.csv"), " ,Area,X,Y\n1,20,3.5,4\n");
    Files.createFile(folder.resolve("empty"));
    for (String name : List.of("calibration-1.json", "iron-1.mdf", "iron-1.tif")) {
      Files.copy(Path.of("test-data/formats", name), folder.resolve(name));
    }
    Cli.ok("measure", "image=test-data/formats/iron-1.tif", "output=" + folder + "/sources.csv");
    Cli.ok("project", "image=test-data/formats/iron-1.tif", "output=" + folder + "/figure.png");
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        AtomicOutput.to(file, List.of()).write(path -> Files.writeString(path, "new"));
        assertThat(file).hasContent("new");
      }
    }
  }

  @Test
  void aCommandReplacesTheScanThatItWroteAndNoOtherCommandDoes() throws IOException {
    Path scan = folder.resolve("made.mdf");
    List<String> words = List.of(("simulate " + TINY).split(" "));
    Cli.ok(Stream.concat(words.stream(), Stream.of("output=" + scan)).toArray(String[]::new));
    byte[] first = Files.readAllBytes(scan);
    Cli.ok(
        Stream.concat(words.stream(), Stream.of("seed=2", "output=" + scan))
            .toArray(String[]::new));
    assertThat(Files.readAllBytes(scan)).isNotEqualTo(first);
    assertThatThrownBy(() -> AtomicOutput.to(scan, List.of(), "import"))
        .hasMessageContaining("would replace a recording");
  }
}
