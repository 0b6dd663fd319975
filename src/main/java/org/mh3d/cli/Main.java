package org.mh3d.cli;

import java.io.PrintStream;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.command.Commands;
import org.mh3d.command.option.Argument;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.Version;

/** Runs one command. Exit status: 0 done, 2 bad input, 1 our own fault. */
public final class Main {
  static final int DONE = 0;
  static final int OUR_FAULT = 1;
  static final int BAD_INPUT = 2;

  private Main() {}

  public static void main(String[] words) {
    boolean window = words.length > 0 && words[0].equals("gui");
    if (!window) {
      System.setProperty("java.awt.headless", "true");
    }
    int status = run(List.of(words), System.out, System.err, Boolean.getBoolean("mh3d.terminal"));
    if (!window || status != DONE) {
      System.exit(status);
    }
  }

  /** Runs a command line and gives its exit status; a terminal gets a progress bar. */
  public static int run(List<String> words, PrintStream out, PrintStream err, boolean terminal) {
    try (TerminalDoor door = new TerminalDoor(out, err, terminal)) {
      dispatch(words, door);
      return DONE;
    } catch (BadInputException e) {
      err.println("mh3d: " + e.getMessage());
      return BAD_INPUT;
    } catch (OutOfMemoryError e) {
      err.println(
          "mh3d: The work is too large for the memory limit of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB. Give Java more, as with JAVA_OPTS=-Xmx8g.");
      return BAD_INPUT;
    } catch (RuntimeException e) {
      err.println(
          "mh3d: This is a fault in MH3D "
              + Version.current()
              + "; please report it with these lines.");
      e.printStackTrace(err);
      return OUR_FAULT;
    }
  }

  private static void dispatch(List<String> words, Door door) {
    if (words.isEmpty()) {
      throw new BadInputException("Give a command.\n\n" + Help.overview());
    }
    String first = words.get(0);
    List<String> rest = words.subList(1, words.size());
    if (List.of("gui", "macro").contains(first) && rest.contains("--help")) {
      door.text(Help.overview());
      return;
    }
    switch (first) {
      case "--reference" -> door.text(Reference.markdown());
      case "--warm-up" -> WarmUp.run();
      case "gui" -> Desktop.gui(rest);
      case "macro" -> Desktop.macro(rest);
      case "--version", "-V" -> door.text("mh3d " + Version.current());
      case "--help", "-h", "help" ->
          door.text(rest.isEmpty() ? Help.overview() : Help.of(Commands.named(rest.get(0))));
      default -> {
        Mh3dCommand command = Commands.named(first);
        if (rest.contains("--help") || rest.contains("-h")) {
          door.text(Help.of(command));
        } else {
          command.options().apply(rest.stream().map(Argument::of).toList());
          command.run(door);
        }
      }
    }
  }
}
