package org.mh3d.command;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Spelling;
import org.mh3d.command.support.Mh3dCommand;

/** The suite's commands. */
public final class Commands {
  /** In the order of the help and the reference. Each also has a line in plugins.config. */
  private static final List<Class<? extends Mh3dCommand>> ALL =
      List.of(
          // One a line.
          ReconstructCommand.class,
          InspectCommand.class,
          BatchCommand.class,
          StudyCommand.class,
          MeasureCommand.class,
          StandardsCommand.class,
          OverlayCommand.class,
          ExportCommand.class,
          ProjectCommand.class,
          FigureCommand.class,
          PortraitsCommand.class,
          CalibrateCommand.class,
          PsfCommand.class,
          DeconvolveCommand.class,
          MhadCommand.class,
          SweepCommand.class,
          ImportCommand.class,
          SimulateCommand.class,
          SynthesizeCommand.class,
          ExampleStudyCommand.class,
          ExperimentCommand.class);

  private Commands() {}

  /** A new instance of each command. */
  public static List<Mh3dCommand> all() {
    return ALL.stream().map(Mh3dCommand::create).toList();
  }

  /** A new instance of the command with this name. */
  public static Mh3dCommand named(String name) {
    List<String> names = new ArrayList<>();
    for (Class<? extends Mh3dCommand> type : ALL) {
      Mh3dCommand command = Mh3dCommand.create(type);
      if (command.name().equals(name)) {
        return command;
      }
      names.add(command.name());
    }
    throw new BadInputException(
        "There is no command \"" + name + "\". " + Spelling.advice(name, names));
  }
}
