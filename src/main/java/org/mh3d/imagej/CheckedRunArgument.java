package org.mh3d.imagej;

import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ExitOnError;
import org.mh3d.command.Commands;
import org.mh3d.command.option.Argument;
import org.mh3d.command.support.Mh3dCommand;
import org.scijava.Priority;
import org.scijava.command.CommandInfo;
import org.scijava.console.ConsoleArgument;
import org.scijava.parse.Item;
import org.scijava.parse.Items;
import org.scijava.parse.ParseService;
import org.scijava.plugin.Plugin;
import org.scijava.run.console.RunArgument;

/**
 * Checks the options of Fiji's {@code --run} where an exit status is asked for. SciJava only logs a
 * wrong name, turns a wrong number into 0, and cancels in silence if an option is missing.
 */
@Plugin(type = ConsoleArgument.class, priority = Priority.HIGH)
@SuppressWarnings("NonApiType") // SciJava hands over a LinkedList.
public final class CheckedRunArgument extends RunArgument {
  @Override
  public boolean supports(LinkedList<String> words) {
    return Boolean.getBoolean(ExitOnError.PROPERTY)
        && super.supports(words)
        && command(words.get(1)).isPresent();
  }

  @Override
  public void handle(LinkedList<String> words) {
    String options = words.size() > 2 && !words.get(2).startsWith("-") ? words.get(2) : "";
    try {
      check(command(words.get(1)).orElseThrow(), options, context().service(ParseService.class));
    } catch (BadInputException e) {
      ExitOnError.ifAsked(String.valueOf(e.getMessage()), ExitOnError.BAD_INPUT);
    }
    super.handle(words);
  }

  private static Optional<Mh3dCommand> command(String name) {
    return Commands.all().stream()
        .filter(
            command -> command.getClass().getName().equals(name) || command.label().equals(name))
        .findFirst();
  }

  static void check(Mh3dCommand command, String options, ParseService parser) {
    Items items;
    try {
      items = parser.parse(options);
    } catch (RuntimeException e) {
      throw unparsed(options);
    }
    if (!items.isMap()) {
      throw unparsed(options);
    }
    CommandInfo info = new CommandInfo(command.getClass());
    for (Item item : items) {
      String name = item.name().replaceAll("(\\p{Upper})", "_$1").toLowerCase(Locale.ROOT);
      if (info.getInput(item.name()) == null) {
        throw new BadInputException(
            "%s has no option \"%s\". After --run, names are in camel case, such as minimumUg."
                .formatted(command.name(), item.name()));
      } else if (command.options().find(name).isPresent()) {
        command.options().apply(List.of(new Argument(name, String.valueOf(item.value()))));
      }
    }
    command.options().check();
  }

  private static BadInputException unparsed(String options) {
    return new BadInputException(
        "The options " + options + " cannot be read. Write them as name='text',name=number.");
  }
}
