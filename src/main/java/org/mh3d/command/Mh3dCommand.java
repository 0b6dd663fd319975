package org.mh3d.command;

import org.mh3d.base.CancelledException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import java.util.Objects;
import org.mh3d.command.option.Options;
import org.mh3d.base.Parallel;
import ij.ImagePlus;
import java.io.File;
import org.scijava.Cancelable;
import org.scijava.Context;
import org.scijava.ItemIO;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/**
 * What all commands share. A command carries {@link Plugin} and {@link Form}, declares its options
 * as {@link Parameter} fields, and talks to its user only through a {@link Door}.
 */
public abstract class Mh3dCommand implements Command, Cancelable {
  @Parameter(label = "Threads", required = false, min = "1", max = "1024",
      description = "Threads to work on. Default: ImageJ's setting; on the command line, all cores that the process may use.")
  private @Nullable Integer threads;

  @Parameter(required = false)
  private @Nullable Context context;

  @Parameter(type = ItemIO.OUTPUT, label = "Result")
  @Nullable ImagePlus resultImage;

  @Parameter(type = ItemIO.OUTPUT, label = "Further images")
  @Nullable List<ImagePlus> furtherImages;

  @Parameter(type = ItemIO.OUTPUT, label = "Report")
  @Nullable String resultText;

  private volatile @Nullable String cancelReason;
  private @Nullable Options options;

  /** Does the work, with checked options and the chosen threads. */
  protected abstract void execute(Door door);

  /** Checks the options and the files to write, then does the work. */
  public final void run(Door door) {
    check(door);
    Parallel.withThreads(
        threads == null ? door.threads() : threads,
        () -> {
          execute(door);
          return this;
        });
  }

  /** The entry for SciJava's CommandService: results go to the output parameters. */
  @Override
  public final void run() {
    try {
      run(new ServiceDoor(this, context));
    } catch (CancelledException e) {
      cancel(Objects.requireNonNullElse(e.getMessage(), ""));
    }
  }

  /** Finds, without doing the work, what is wrong with the options. */
  public final void check(Door door) {
    options().check();
    prepare(door);
    FileChecks.check(options(), door);
  }

  /** Fills in and checks what the parameters alone cannot. It may be called more than once. */
  protected void prepare(Door door) {}

  /** An output that is none of this command's input files. */
  protected final AtomicOutput outputTo(File file) {
    return AtomicOutput.to(file.toPath(), FileChecks.inputs(options()));
  }

  /** Saves an image if there is a file for it, and hands it to the door. */
  protected final void deliver(Hyperstack image, @Nullable File file, Door door) {
    if (file != null) {
      outputTo(file).write(path -> TiffWriter.write(image, path));
    }
    door.image(image);
  }

  /** A text option, unless it was left out or blank. */
  protected static Optional<String> given(@Nullable String text) {
    return text == null || text.isBlank() ? Optional.empty() : Optional.of(text);
  }

  protected static OptionalDouble optional(@Nullable Double number) {
    return number == null ? OptionalDouble.empty() : OptionalDouble.of(number);
  }

  public final Options options() {
    if (options == null) {
      options = new Options(this, Commands.create(getClass()));
    }
    return options;
  }

  /** The name on the command line. */
  public final String name() {
    return plugin().name();
  }

  /** The label in the menu. */
  public final String label() {
    return plugin().label();
  }

  public final String description() {
    return plugin().description();
  }

  private Plugin plugin() {
    return Objects.requireNonNull(getClass().getAnnotation(Plugin.class), "@Plugin");
  }

  @Override
  public final boolean isCanceled() {
    return cancelReason != null;
  }

  @Override
  public final void cancel(@Nullable String reason) {
    cancelReason = Objects.requireNonNullElse(reason, "");
  }

  @Override
  public final @Nullable String getCancelReason() {
    return cancelReason;
  }
}
