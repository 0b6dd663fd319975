package org.mh3d.command;

import java.io.File;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.ImageCommand;
import org.mh3d.io.AtomicFolder;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.io.image.References;
import org.mh3d.io.medical.DicomWriter;
import org.mh3d.workflow.Quantifier;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** An iron image becomes a NIfTI file or a DICOM series. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "export",
    label = "Export Iron Image...",
    description =
        "Saves an iron image as NIfTI or as a DICOM series, with its geometry, unit and frames, for 3D Slicer and other viewers.")
@Form(
    first = {"image", "format", "output"},
    example = "image=vials.tif output=vials.nii.gz")
public final class ExportCommand extends ImageCommand {
  @Parameter(
      label = "Iron image",
      required = false,
      style = Style.IMAGE,
      description =
          "The image to export: a file, or an open image's title. Default: the active image.")
  @Nullable String image;

  @Parameter(
      label = "Format",
      required = false,
      choices = {"nifti", "dicom"},
      description = "nifti writes one file; dicom writes a folder with a file for each slice.")
  String format = "nifti";

  @Parameter(
      label = "Save as",
      style = Style.SAVE + "," + Style.OR_FOLDER,
      description =
          "For NIfTI a name that ends in .nii or .nii.gz; for DICOM a new or empty folder.")
  @Nullable File output;

  @Parameter(
      label = "Sharpen",
      required = false,
      choices = {"auto", "off"},
      description =
          "With standard or references: auto undoes a commercial scanner's blur; off saves its image as it is, in µg.")
  String sharpen = "auto";

  @Override
  protected void prepare(Door door) {
    requireImage(image, door, "Give image=FILE, or open an iron image.");
    if (isDicom() == (endsIn(".nii") || endsIn(".nii.gz"))) {
      throw Values.refusal(
          "output",
          String.valueOf(output),
          "give a name that ends in .nii or .nii.gz, or format=dicom and a folder");
    }
    if (isDicom()) {
      folder();
    } else {
      outputTo(Objects.requireNonNull(output));
    }
  }

  private boolean isDicom() {
    return format.equals("dicom");
  }

  private boolean endsIn(String ending) {
    return String.valueOf(output).toLowerCase(Locale.ROOT).endsWith(ending);
  }

  private AtomicFolder folder() {
    return AtomicFolder.to(Objects.requireNonNull(output).toPath(), DicomWriter::isOurs);
  }

  @Override
  protected void execute(Door door) {
    CheckedIron checked = CheckedIron.read(orActive(image, door));
    Quantifier quantifier = quantifier();
    if (!quantifier.equals(Quantifier.NONE)) {
      checked =
          References.recorded(
              sharpen.equals("off")
                  ? quantifier.blurred(checked, door.progress())
                  : quantifier.sharpened(checked, door.progress()));
    }
    Hyperstack iron = checked.image();
    ImageRecord record = checked.placement().addTo(iron.record());
    if (isDicom()) {
      Optional<String> lost = checked.placement().world().study().warning();
      folder().write(path -> MedicalStacks.writeDicom(iron, record, path, door.progress()));
      lost.ifPresent(door::warn);
    } else {
      outputTo(Objects.requireNonNull(output))
          .write(path -> MedicalStacks.writeNifti(iron, record, path, endsIn(".gz")));
      MedicalStacks.niftiWarning(checked.placement(), output.toPath()).ifPresent(door::warn);
    }
    door.text(
        "Wrote %s: %s voxels and %s frame(s), in %s per voxel."
            .formatted(output, iron.grid().shape(), iron.frames(), iron.unit()));
    checked.warnings().forEach(door::warn);
  }
}
