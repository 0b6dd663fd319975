package org.mh3d.command.support;

import ij.ImagePlus;
import java.io.File;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.MacroString;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Options;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.workflow.Session;
import org.mh3d.workflow.Workflow;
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
  /** The record's key for the options that the user gave, as a macro would give them. */
  protected static final String GIVEN_KEY = "given_options";

  @Parameter(
      label = "Threads",
      required = false,
      style = Style.UNRECORDED,
      min = "1",
      max = "1024",
      description =
          "Threads to work on. Default: ImageJ's setting; on the command line, all cores that the process may use.")
  private @Nullable Integer threads;

  @Parameter(required = false)
  private @Nullable Context context;

  /** Stands for the active image. SciJava fills it with that, and converts a script's Dataset. */
  @Parameter(label = "Image", required = false, persist = false)
  private @Nullable ImagePlus inputImage;

  @Parameter(type = ItemIO.OUTPUT, label = "Result")
  @Nullable ImagePlus resultImage;

  @Parameter(type = ItemIO.OUTPUT, label = "Further images")
  @Nullable List<ImagePlus> furtherImages;

  @Parameter(type = ItemIO.OUTPUT, label = "Report")
  @Nullable String resultText;

  private volatile @Nullable String cancelReason;
  private @Nullable Options options;
  private Session session = new Session();
  private String activeTitle = "";

  /** Does the work, with checked options and the chosen threads. */
  protected abstract void execute(Door door);

  /** Checks the options and the files to write, then does the work. */
  public final void run(Door door) {
    activeTitle = "";
    check(door);
    for (String stray : options().strays()) {
      door.warn(name() + " does not take the option " + stray + "; leave it out.");
    }
    Parallel.withThreads(
        threads == null ? door.threads() : threads,
        () -> {
          execute(door);
          return this;
        });
  }

  /** Runs with what an earlier run has kept. */
  public final void run(Door door, Session earlier) {
    session = earlier;
    run(door);
  }

  /** Shares what this command keeps with one that it runs. */
  protected final void lendSession(Mh3dCommand other) {
    other.session = session;
  }

  final Fingerprints fingerprints() {
    return session.fingerprints();
  }

  /** The workflow of this run. The inputs are hashed beside its work, for {@link #record}. */
  protected final Workflow workflow(Door door) {
    FileChecks.inputs(options()).forEach(fingerprints()::start);
    return new Workflow(session, this::record, door.progress());
  }

  /** A record of this run: each option that bears on the result, and each input's SHA-256. */
  protected ImageRecord record(String content) {
    Map<String, String> lines = new LinkedHashMap<>();
    Map<String, String> given = new LinkedHashMap<>();
    lines.put("command", name());
    for (Option option : options().all()) {
      if (option.has(Style.SAVE) || option.has(Style.UNRECORDED)) {
        continue;
      }
      String text = options().text(option);
      List<Path> files = FileChecks.inputs(option, options());
      String value =
          files.isEmpty() ? text : Values.joined(files.stream().map(Path::toAbsolutePath).toList());
      boolean active = value.isEmpty() && option.name().equals("portraits");
      lines.put(option.name(), active ? activeTitle : value);
      if (!files.isEmpty()) {
        lines.put(
            option.name() + "_sha256",
            option.has(Style.LIST)
                ? Values.joined(files.stream().map(fingerprints()::sha256).toList())
                : fingerprints().sha256(files));
      }
      if (options().isGiven(option.name())) {
        given.put(option.name(), value);
      }
    }
    return ImageRecord.of(content).with(lines).with(GIVEN_KEY, MacroString.format(given));
  }

  /** The entry for SciJava's CommandService: results go to the output parameters. */
  @Override
  public final void run() {
    ServiceDoor.run(this, context, inputImage);
  }

  /** Finds, without doing the work, what is wrong with the options. */
  public final void check(Door door) {
    fillIn(door);
    options().check();
    prepare(door);
    FileChecks.check(name(), options(), folderToMake(), door);
  }

  /** Gives values to options that were left out, before any is checked. */
  protected void fillIn(Door door) {}

  /** Fills in and checks what the parameters alone cannot. It may be called more than once. */
  protected void prepare(Door door) {}

  /** An output that is none of this command's input files. */
  public final AtomicOutput outputTo(File file) {
    return AtomicOutput.to(file.toPath(), FileChecks.inputs(options()), name());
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

  /** Refuses with these words unless an image option has a value or an image is active. */
  protected static void requireImage(@Nullable String image, Door door, String refusal) {
    if (given(image).isEmpty() && door.activeImage().isEmpty()) {
      throw new BadInputException(refusal);
    }
  }

  /** The image that an option names, or else the active one, which is never sought by its name. */
  protected final ImagePlus orActive(@Nullable String image, Door door) {
    if (given(image).isPresent()) {
      return door.openImage(given(image).get());
    }
    ImagePlus active =
        door.activeImage()
            .orElseThrow(() -> new BadInputException("The image was closed. Open it again."));
    activeTitle = active.getTitle();
    return active;
  }

  /** A folder that the command makes before it writes, so that outputs may lie in it. */
  protected Optional<Path> folderToMake() {
    return Optional.empty();
  }

  /** A command of this type with its defaults. */
  public static Mh3dCommand create(Class<? extends Mh3dCommand> type) {
    try {
      return type.getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(type.getName(), e);
    }
  }

  public final Options options() {
    if (options == null) {
      options = new Options(this, create(getClass()));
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
