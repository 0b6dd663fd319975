package org.mh3d.imagej;

import ij.IJ;
import ij.ImagePlus;
import ij.Macro;
import ij.io.OpenDialog;
import ij.plugin.frame.Recorder;
import java.awt.GraphicsEnvironment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;
import org.mh3d.command.option.Argument;
import org.mh3d.command.option.Values;
import org.mh3d.io.InputFiles;
import org.mh3d.io.image.FileNotes;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.mdf.MdfImages;

/** Opens an MDF file: an image in a window, and a scan in the Reconstruct dialog. */
public final class MdfOpener {
  private static final String OPTION = "open";

  private MdfOpener() {}

  /** For File › Open and dropped files. Gives the image of a result, and nothing for a scan. */
  public static Optional<ImagePlus> open(String path) {
    List<ImagePlus> opened = new ArrayList<>();
    Bridge.guarded(() -> read(path).ifPresent(opened::add));
    return opened.stream().findFirst();
  }

  /** For File › Import. */
  static void choose() {
    choose("MPI Data Format (MDF)...", "Open an MDF file", MdfOpener::read);
  }

  /** For File › Import too: an anatomy, with the orientation that ImageJ's own readers drop. */
  static void chooseVolume() {
    choose(
        "NIfTI or DICOM Volume...",
        "Open a NIfTI, NRRD, MetaImage or Analyze file, or any file of a DICOM series",
        MdfOpener::readVolume);
  }

  private static Optional<ImagePlus> readVolume(String path) {
    Path file = Values.path(OPTION, path);
    if (!Files.isDirectory(file)) {
      InputFiles.require(file);
    }
    ImagePlus volume =
        ImageFiles.open(file)
            .orElseThrow(
                () ->
                    new BadInputException(
                        path + " is neither NIfTI nor DICOM, NRRD, MetaImage, Analyze or TIFF."));
    FileNotes.warnings(volume).forEach(warning -> IJ.log("Warning: " + warning));
    return Optional.of(volume);
  }

  private static void choose(
      String label, String prompt, Function<String, Optional<ImagePlus>> reader) {
    String options = Macro.getOptions();
    String path;
    if (options != null || GraphicsEnvironment.isHeadless()) {
      List<Argument> arguments = Bridge.macroArguments(Objects.requireNonNullElse(options, ""));
      path =
          arguments.size() == 1 && arguments.get(0).name().equals(OPTION)
              ? arguments.get(0).value()
              : null;
      if (path == null) {
        throw new BadInputException("\"" + label + "\" takes one option: open=[FILE].");
      }
    } else {
      path = new OpenDialog(prompt).getPath();
      if (path == null) {
        throw new CancelledException("Cancelled");
      }
    }
    Recorder.disableCommandRecording();
    Optional<ImagePlus> image = reader.apply(path);
    if (image.isPresent()) {
      new MacroLine(label, Map.of(OPTION, path)).write();
      show(image.get());
    }
  }

  static void show(ImagePlus image) {
    WindowTitles.give(image);
    image.show();
    Zooming.enlarge(image);
  }

  private static Optional<ImagePlus> read(String path) {
    Path file = Values.path(OPTION, path);
    InputFiles.require(file);
    if (MdfImages.holdsImage(file)) {
      return ImageFiles.open(file);
    }
    if (Failure.isScripted()) {
      throw new BadInputException(
          path + " holds no image. If it is a scan, run \"Reconstruct MPI Scan...\" on it.");
    }
    Bridge.inBackground(() -> Bridge.ask("reconstruct", Map.of("scan", path)));
    return Optional.empty();
  }
}
