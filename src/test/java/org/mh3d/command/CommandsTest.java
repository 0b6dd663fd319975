package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.Cli;
import org.mh3d.command.option.MacroString;
import org.mh3d.command.option.Option;
import org.mh3d.command.support.Mh3dCommand;
import org.scijava.command.CommandInfo;
import org.scijava.module.Module;
import org.scijava.module.ModuleException;
import org.scijava.plugin.Plugin;

class CommandsTest {
  private static final Path REFERENCE = Path.of("docs", "commands.md");

  @Test
  void everyCommandHasItsMenuItem() throws IOException {
    String menu = Files.readString(Path.of("plugins.config"));
    for (Mh3dCommand command : Commands.all()) {
      assertThat(menu)
          .contains(
              "\"" + command.label() + "\", org.mh3d.imagej.MenuEntry(\"" + command.name() + "\")");
    }
  }

  @Test
  void sciJavaListsNoCommandASecondTimeBesideItsMenuItem() {
    assertThat(Commands.all())
        .noneMatch(command -> command.getClass().getAnnotation(Plugin.class).visible());
  }

  @Test
  void aSciJavaCallerHearsOfAnOptionThatTheCommandDoesNotTake() throws ModuleException {
    Module module = new CommandInfo(ProjectCommand.class).createModule();
    module.setInput("image", "test-data/formats/iron-1.tif");
    module.setInput("threads", 1);
    module.run();
    assertThat((String) module.getOutput("resultText"))
        .contains("project does not take the option threads");
  }

  @Test
  void everyExampleParsesAndEveryOptionIsDescribed() {
    for (Mh3dCommand command : Commands.all()) {
      command.options().apply(MacroString.parse(command.options().example(), name -> name));
      assertThat(command.options().all())
          .allSatisfy(
              option -> {
                assertThat(option.label()).isNotBlank();
                assertThat(option.description()).endsWith(".");
              });
      assertThat(Cli.ok(command.name(), "--help").out())
          .contains(command.options().all().stream().map(Option::name).toList());
    }
  }

  @Test
  void theReferenceIsWhatTheParametersSay() throws IOException {
    assertThat(Files.readString(REFERENCE).lines().toList())
        .as("Run ./mh3d --reference > " + REFERENCE)
        .isEqualTo(Cli.ok("--reference").out().lines().toList());
  }

  /** A dialog is as tall as its longest section, and must fit a laptop's screen. */
  @Test
  void noSectionOfADialogIsTooLong() {
    assertThat(Commands.all())
        .flatExtracting(command -> List.copyOf(command.options().sections().values()))
        .allSatisfy(section -> assertThat(section).hasSizeLessThanOrEqualTo(14));
  }
}
