package org.mh3d.cli;

import org.mh3d.command.Commands;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Options;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Mh3dCommand;

/** The texts of --help, from the commands' own parameters. */
final class Help {
  private static final int WIDTH = 80;
  private static final int NAME_WIDTH = 15;

  private Help() {}

  static String overview() {
    StringBuilder text =
        new StringBuilder(
            "MH3D turns magnetic particle imaging scans into 3D images of iron.\n\nUsage: mh3d COMMAND option=value ...\n\n");
    for (Mh3dCommand command : Commands.all()) {
      text.append(entry(command.name(), command.description()));
    }
    return text.append(entry("gui", "Opens ImageJ with the suite installed."))
        .append(
            entry("macro", "Runs an ImageJ macro with no display: mh3d macro FILE.ijm [ARGUMENT]."))
        .append(
            "\n\"mh3d COMMAND --help\" lists a command's options; --version gives the version.\n")
        .append("Exit status: 0 done, 2 bad input, 1 a fault in MH3D.")
        .toString();
  }

  static String of(Mh3dCommand command) {
    Options options = command.options();
    StringBuilder text = new StringBuilder(wrapped("", command.description(), 0));
    text.append("\n  mh3d ")
        .append(command.name())
        .append(' ')
        .append(options.example())
        .append("\n\n");
    options.all().stream()
        .filter(option -> !options.isAdvanced(option))
        .forEachOrdered(option -> text.append(entry(option, options)));
    options
        .sections()
        .forEach(
            (heading, members) -> {
              text.append('\n').append(heading).append(":\n");
              members.forEach(option -> text.append(entry(option, options)));
            });
    return text.toString().stripTrailing();
  }

  private static String entry(Option option, Options options) {
    boolean required =
        option.has(Style.RESULT) || (option.isRequired() && options.defaultText(option).isEmpty());
    return "  "
        + option.name()
        + "="
        + option.placeholder()
        + (required ? "  (required)\n" : "\n")
        + wrapped("", options.help(option), 6);
  }

  private static String entry(String name, String description) {
    return wrapped("  " + name, description, NAME_WIDTH);
  }

  private static String wrapped(String lead, String paragraph, int indent) {
    StringBuilder text = new StringBuilder();
    String line = lead + " ".repeat(Math.max(0, indent - lead.length()));
    for (String word : paragraph.split(" ", -1)) {
      if (line.length() + word.length() > WIDTH) {
        text.append(line.stripTrailing()).append('\n');
        line = " ".repeat(indent);
      }
      line += word + " ";
    }
    return text.append(line.stripTrailing()).append('\n').toString();
  }
}
