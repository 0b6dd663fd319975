package org.mh3d.command.support;

import ij.ImagePlus;
import ij.WindowManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Values;
import org.mh3d.io.InputFiles;
import org.mh3d.io.image.ImageFiles;
import org.scijava.Context;
import org.scijava.convert.ConvertService;
import org.scijava.io.IOService;
import org.scijava.io.location.FileLocation;

/** Finds the image that an option names, inside ImageJ. */
public final class OpenImages {
  private OpenImages() {}

  static boolean isOpen(String title) {
    ImagePlus active = WindowManager.getCurrentImage();
    return (active != null && active.getTitle().equals(title))
        || List.of(WindowManager.getImageTitles()).contains(title);
  }

  /** An open image with this title; else a file, through ImageJ or, failing that, IOService. */
  public static ImagePlus find(String name, Supplier<Optional<Context>> context) {
    ImagePlus active = WindowManager.getCurrentImage();
    if (active != null && active.getTitle().equals(name)) {
      return active;
    }
    if (Stream.of(WindowManager.getImageTitles()).filter(name::equals).count() > 1) {
      throw new BadInputException(
          "Several open images are called " + name + ". Rename one with Image > Rename.");
    }
    ImagePlus open = WindowManager.getImage(name);
    if (open != null) {
      return open;
    }
    Path file = Values.path("image", name);
    if (!Files.exists(file)) {
      throw new BadInputException(
          name + " was not found: it is neither a file nor the title of an open image.");
    }
    return ImageFiles.open(file)
        .or(() -> context.get().flatMap(services -> throughIoService(file, services)))
        .orElseThrow(() -> unknownFormat(name));
  }

  static BadInputException unknownFormat(String name) {
    return new BadInputException(
        name + " is not in a format that ImageJ opens; save it as a TIFF.");
  }

  /** In Fiji this is SCIFIO, and the conversion keeps the calibration. */
  private static Optional<ImagePlus> throughIoService(Path file, Context context) {
    IOService io = context.getService(IOService.class);
    ConvertService convert = context.getService(ConvertService.class);
    if (io == null || convert == null) {
      return Optional.empty();
    }
    try {
      Object data = io.open(new FileLocation(file.toFile()));
      return data != null && convert.supports(data, ImagePlus.class)
          ? Optional.ofNullable(convert.convert(data, ImagePlus.class))
          : Optional.empty();
    } catch (IOException e) {
      throw InputFiles.unreadable(file.toString(), e);
    } catch (RuntimeException e) {
      // SCIFIO meets damage with unchecked exceptions.
      throw ImageFiles.damaged(file, e);
    }
  }
}
