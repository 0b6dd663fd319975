package org.mh3d.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.command.Commands;
import org.mh3d.command.option.Option;
import org.mh3d.command.support.Mh3dCommand;

/** The page docs/commands.md, from the commands' own parameters. */
final class Reference {
  private static final String INTRODUCTION =
      """
      # Commands

      This page is the output of `./mh3d --reference`; edit the commands' parameters, not the page.

      Each command has the same options on the command line, in its dialog under Plugins › MH3D, and in a macro:

          ./mh3d reconstruct scan=mouse.mdf calibration=point.mdf output=mouse.tif
          run("Reconstruct MPI Scan...", "scan=[mouse.mdf] calibration=[point.mdf]");

      - An option that is left out, empty or `auto` has its default. Numbers take a decimal point and no unit.
      - In a macro, enclose a value that has spaces in `[ ]`, or pass a variable as `scan=&path`.
      - An IMAGE is a file or, in ImageJ, the title of an open image.
      - Exit status: 0 done; 2 bad input, with one message and no output file; 1 a fault in MH3D.
      """;

  private static final String TABLE_HEAD = "| option | in the dialog | meaning |\n|---|---|---|\n";

  private Reference() {}

  /** An option that several commands take is described once, after them. */
  static String markdown() {
    List<Mh3dCommand> commands = Commands.all();
    Map<String, Long> takers =
        commands.stream()
            .flatMap(
                command ->
                    command.options().all().stream()
                        .filter(command.options()::isAdvanced)
                        .map(option -> row(command, option)))
            .collect(Collectors.groupingBy(row -> row, LinkedHashMap::new, Collectors.counting()));
    StringBuilder page =
        new StringBuilder(INTRODUCTION).append("\n| command | menu item |\n|---|---|\n");
    commands.forEach(
        command ->
            page.append("| [`%s`](#%1$s) | %s |\n".formatted(command.name(), command.label())));
    for (Mh3dCommand command : commands) {
      page.append(
              "\n## %s\n\n%s\n\n    ./mh3d %1$s %s\n\n"
                  .formatted(command.name(), command.description(), command.options().example()))
          .append(TABLE_HEAD);
      List<String> shared = new ArrayList<>();
      for (Option option : command.options().all()) {
        if (command.options().isAdvanced(option)
            && takers.getOrDefault(row(command, option), 0L) > 1) {
          shared.add("`" + option.name() + "`");
        } else {
          page.append(row(command, option));
        }
      }
      page.append(
          shared.isEmpty()
              ? ""
              : "\n[Shared options](#shared-options): " + String.join(", ", shared) + ".\n");
    }
    page.append("\n## Shared options\n\n").append(TABLE_HEAD);
    takers.forEach((row, count) -> page.append(count > 1 ? row : ""));
    return page.toString().stripTrailing();
  }

  private static String row(Mh3dCommand command, Option option) {
    boolean required = option.isRequired() && command.options().defaultText(option).isEmpty();
    return Stream.of(
            "`" + option.name() + "=" + option.placeholder() + "`",
            option.label(),
            command.options().help(option) + (required ? " Required." : ""))
        .map(cell -> cell.replace("|", "\\|").replace("*", "\\*"))
        .collect(Collectors.joining(" | ", "| ", " |\n"));
  }
}
