package org.mh3d.command.support;

import ij.ImagePlus;
import ij.WindowManager;
import java.io.File;
import java.util.ArrayList;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;
import org.mh3d.base.ExitOnError;
import org.mh3d.base.Progress;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.report.SourceColours;
import org.scijava.Context;
import org.scijava.app.StatusService;
import org.scijava.log.LogService;

/** The door of a command that SciJava runs: its services hear, and its outputs hold the results. */
final class ServiceDoor implements Door {
  private static final int STEPS = 1000;

  private final Mh3dCommand command;
  private final @Nullable Context context;
  private final @Nullable ImagePlus input;
  private final @Nullable StatusService status;
  private final @Nullable LogService log;

  /** Runs a command, on the image that a script gave it or else on ImageJ's active one. */
  static void run(Mh3dCommand command, @Nullable Context context, @Nullable ImagePlus input) {
    try {
      command.run(new ServiceDoor(command, context, input));
    } catch (CancelledException e) {
      command.cancel(Objects.requireNonNullElse(e.getMessage(), ""));
    } catch (BadInputException e) {
      ExitOnError.ifAsked(String.valueOf(e.getMessage()), ExitOnError.BAD_INPUT);
      throw e;
    } catch (RuntimeException | OutOfMemoryError e) {
      ExitOnError.ifAsked(
          e.toString(),
          e instanceof OutOfMemoryError ? ExitOnError.BAD_INPUT : ExitOnError.OUR_FAULT);
      throw e;
    }
  }

  private ServiceDoor(Mh3dCommand command, @Nullable Context context, @Nullable ImagePlus input) {
    this.input = input;
    this.command = command;
    this.context = context;
    status = context == null ? null : context.getService(StatusService.class);
    log = context == null ? null : context.getService(LogService.class);
    command.resultImage = null;
    command.furtherImages = null;
    command.resultText = null;
  }

  @Override
  public Progress progress() {
    return (stage, fraction) -> {
      if (command.isCanceled() || Thread.currentThread().isInterrupted()) {
        throw new CancelledException(
            Objects.requireNonNullElse(command.getCancelReason(), "Interrupted"));
      }
      if (status != null) {
        status.showStatus((int) (STEPS * fraction), STEPS, stage);
      }
    };
  }

  @Override
  public boolean showsImages() {
    return true;
  }

  @Override
  public void text(String text) {
    command.resultText = Objects.requireNonNullElse(command.resultText, "") + text + "\n";
  }

  @Override
  public void warn(String warning) {
    text("Warning: " + warning);
    if (log != null) {
      log.warn(warning);
    }
  }

  @Override
  public void image(Hyperstack image) {
    ImagePlus shown = ImagePluses.from(image, SourceColours.of(image));
    if (command.resultImage == null) {
      command.resultImage = shown;
    } else {
      picture(() -> shown);
    }
  }

  @Override
  public void picture(Supplier<ImagePlus> picture) {
    if (command.furtherImages == null) {
      command.furtherImages = new ArrayList<>();
    }
    command.furtherImages.add(picture.get());
  }

  @Override
  public ImagePlus openImage(String name) {
    if (input != null && input.getTitle().equals(name) && !new File(name).exists()) {
      return input;
    }
    if (name.startsWith("img[\"")) {
      // SciJava has turned an ImagePlus into the text that the option takes.
      throw new BadInputException(
          "An image option takes a title or a file. Pass the image itself as inputImage.");
    }
    return OpenImages.find(name, () -> Optional.ofNullable(context));
  }

  @Override
  public Optional<ImagePlus> activeImage() {
    return Optional.ofNullable(input == null ? WindowManager.getCurrentImage() : input);
  }
}
