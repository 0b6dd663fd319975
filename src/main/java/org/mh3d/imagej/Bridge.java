package org.mh3d.imagej;

import ij.IJ;
import ij.Macro;
import ij.macro.Interpreter;
import ij.plugin.frame.Recorder;
import java.awt.GraphicsEnvironment;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.ref.SoftReference;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;
import org.mh3d.base.ExitOnError;
import org.mh3d.command.Commands;
import org.mh3d.command.option.Argument;
import org.mh3d.command.option.MacroString;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.Version;
import org.mh3d.workflow.Session;

/** Runs a command from ImageJ's menu or from a macro. */
final class Bridge {
  /** What the last run kept. The collector may take it back, and a second run at once gets none. */
  private static final AtomicReference<@Nullable SoftReference<Session>> KEPT =
      new AtomicReference<>();

  private Bridge() {}

  /** Runs a menu entry: a command's name, or one of the few that open something. */
  static void run(String entry) {
    Reopened.watch();
    guarded(
        () -> {
          switch (entry) {
            case "example" -> Example.open();
            case "example-turning" -> Example.openTurning();
            case "example-ct" -> MdfOpener.show(ExampleCt.draw());
            case "import-mdf" -> MdfOpener.choose();
            case "import-volume" -> MdfOpener.chooseVolume();
            default -> runCommand(entry);
          }
        });
  }

  /** Does the work, and reports its failure as suits the caller. */
  static void guarded(Runnable work) {
    try {
      work.run();
    } catch (BadInputException e) {
      Failure.report(String.valueOf(e.getMessage()), ExitOnError.BAD_INPUT);
    } catch (CancelledException e) {
      Recorder.disableCommandRecording();
      IJ.showStatus("MH3D: cancelled");
      Failure.stopCaller("Cancelled");
    } catch (OutOfMemoryError e) {
      Failure.report(
          "The work is too large for ImageJ's memory of "
              + (IJ.maxMemory() >> 20)
              + " MB. Close images, or raise it in Edit > Options > Memory & Threads.",
          ExitOnError.BAD_INPUT);
    } catch (RuntimeException e) {
      if (Macro.MACRO_CANCELED.equals(e.getMessage())) {
        throw e;
      }
      StringWriter trace = new StringWriter();
      e.printStackTrace(new PrintWriter(trace));
      IJ.log(trace.toString());
      Failure.report(
          "This is a fault in MH3D "
              + Version.current()
              + "; please report it with the lines in the log.",
          ExitOnError.OUR_FAULT);
    }
  }

  private static void runCommand(String name) {
    String options = Macro.getOptions();
    if (options == null && !GraphicsEnvironment.isHeadless()) {
      ask(name, Map.of());
    } else {
      execute(
          configured(name, macroArguments(Objects.requireNonNullElse(options, ""))),
          new WindowDoor());
    }
  }

  static List<Argument> macroArguments(String options) {
    return MacroString.parse(
        asTyped(options),
        name -> {
          Interpreter macro = Interpreter.getInstance();
          String value = macro == null ? null : macro.getVariableAsString(name);
          if (value == null) {
            throw new BadInputException(
                "The macro has no variable " + name + ", which &" + name + " asks for.");
          }
          return asTyped(value);
        });
  }

  /** ImageJ reads a macro file as Latin-1, so a µ that an editor saved as UTF-8 arrives as "Âµ". */
  private static String asTyped(String text) {
    try {
      return StandardCharsets.UTF_8
          .newDecoder()
          .decode(StandardCharsets.ISO_8859_1.newEncoder().encode(CharBuffer.wrap(text)))
          .toString();
    } catch (CharacterCodingException e) {
      return text;
    }
  }

  /** For work that a click or a drop starts: the event thread cannot wait for a dialog. */
  static void inBackground(Runnable work) {
    new Thread(() -> guarded(work), "MH3D").start();
  }

  /** Shows the dialog, and shows it again with the message for as long as the input is refused. */
  static void ask(String name, Map<String, String> preset) {
    Mh3dCommand blank = Commands.named(name);
    Map<String, String> values = Remembered.values(blank, preset);
    String problem = "";
    Recorder.disableCommandRecording();
    while (true) {
      values =
          new CommandDialog(
                  blank, values, problem, typed -> configured(name, typed).check(new WindowDoor()))
              .answer();
      Remembered.keep(blank, values);
      problem = "";
      try {
        if (runChosen(name, values, line -> doorFor(name, line))) {
          return;
        }
      } catch (BadInputException e) {
        problem = String.valueOf(e.getMessage());
      }
    }
  }

  /** Runs what a person chose, and records it. False if they would rather keep a file. */
  static boolean runChosen(
      String name, Map<String, String> values, Function<MacroLine, WindowDoor> door) {
    Mh3dCommand command = configured(name, values);
    Replacing replacing = new Replacing();
    if (!replacing.allows(command.options())) {
      return false;
    }
    MacroLine line = new MacroLine(command.label(), values);
    AtomicOutput.withConsent(replacing::require, () -> execute(command, door.apply(line)));
    line.write();
    Remembered.carry(name, values);
    return true;
  }

  /** A macro gets the same windows whether or not it left the options to a dialog. */
  static WindowDoor doorFor(String name, MacroLine line) {
    return Failure.isScripted() ? new WindowDoor() : new AttendedDoor(name, line);
  }

  static Mh3dCommand configured(String name, Map<String, String> values) {
    return configured(
        name,
        values.entrySet().stream()
            .map(entry -> new Argument(entry.getKey(), entry.getValue()))
            .toList());
  }

  private static Mh3dCommand configured(String name, List<Argument> arguments) {
    Mh3dCommand command = Commands.named(name);
    command.options().apply(arguments);
    return command;
  }

  static void execute(Mh3dCommand command, WindowDoor door) {
    SoftReference<Session> kept = KEPT.getAndSet(null);
    Session session = Objects.requireNonNullElseGet(kept == null ? null : kept.get(), Session::new);
    IJ.resetEscape();
    try (door) {
      command.run(door, session);
    } finally {
      KEPT.set(new SoftReference<>(session));
    }
  }
}
