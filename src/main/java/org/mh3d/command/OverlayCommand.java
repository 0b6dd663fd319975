package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.PointRoi;
import ij.gui.Roi;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.ImageCommand;
import org.mh3d.command.support.MarkerChoice;
import org.mh3d.command.support.Table;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.Backgrounds;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.Landmarks;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.io.image.References;
import org.mh3d.report.SourceColours;
import org.mh3d.workflow.IronOnAnatomy;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** An iron image, registered to a CT or MRI and shown on it. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "overlay",
    label = "Overlay on Anatomy...",
    description =
        "Registers an iron image to a CT or MRI by markers that show in both, and lays it over that. The iron keeps its sum.")
@Form(
    first = {"image", "anatomy", "landmarks", "output"},
    example = "image=mouse.tif anatomy=ct.nii.gz landmarks=markers.mrk.json output=on-ct.nii.gz")
public final class OverlayCommand extends ImageCommand {
  @Parameter(
      label = "Iron image",
      required = false,
      style = Style.IMAGE,
      description = "The iron: a file, or an open image's title. Default: the active image.")
  @Nullable String image;

  @Parameter(
      label = "Anatomy",
      style = Style.IMAGE,
      description =
          "The CT or MRI: a NIfTI, NRRD, MetaImage or Analyze file, a DICOM folder or one of its files, a calibrated TIFF or a folder of its slices, or an open image's title.")
  @Nullable String anatomy;

  @Parameter(
      label = "Markers",
      required = false,
      style = Style.OPEN,
      description =
          "Three or more markers in the anatomy, in any order: a table with x_mm, y_mm and z_mm, 3D Slicer's markups, a .roi or .zip file, or the positions in mm as x,y,z;x,y,z;x,y,z. manager takes the ROI Manager's points; none says that the images are registered already. Default: the points clicked on the anatomy.")
  @Nullable String landmarks;

  @Parameter(
      label = "Save iron as",
      required = false,
      style = Style.SAVE + ",extensions:nii.gz/nii/tif/tiff",
      description = "A NIfTI or TIFF file for the iron on the anatomy's grid.")
  @Nullable File output;

  @Parameter(
      label = "Smallest marker (µg)",
      required = false,
      min = "0",
      description =
          "The least iron of a source that may be a marker. Default: 0.2% of the largest source, or more in a noisy image.")
  @Nullable Double minimumUg;

  @Override
  protected void prepare(Door door) {
    requireImage(image, door, "Give image=FILE, or open an iron image.");
    if (image != null && image.equals(anatomy)) {
      throw givenTwice();
    }
  }

  private BadInputException givenTwice() {
    return new BadInputException(
        anatomy + " is given as both the iron image and the anatomy. Choose the iron image.");
  }

  @Override
  protected void execute(Door door) {
    ImagePlus iron = orActive(image, door);
    ImagePlus other = door.openImage(Objects.requireNonNull(anatomy));
    if (iron.equals(other)) {
      throw givenTwice();
    }
    Anatomy body = Anatomy.of(other);
    String choice = given(landmarks).orElse("selection").strip().toLowerCase(Locale.ROOT);
    body.warnings().forEach(door::warn);
    List<Vec3> markers = markers(choice, body, door);
    CheckedIron checked =
        Backgrounds.levelled(
            References.recorded(quantifier().sharpened(CheckedIron.read(iron), door.progress())));
    IronOnAnatomy result =
        choice.equals("none")
            ? IronOnAnatomy.asPlaced(checked, body, door.progress())
            : IronOnAnatomy.byMarkers(checked, body, markers, optional(minimumUg), door.progress());
    Hyperstack moved = result.image();
    if (output != null) {
      result.save(outputTo(output));
      MedicalStacks.niftiWarning(body.placement(), output.toPath()).ifPresent(door::warn);
    }
    if (!markers.isEmpty()) {
      door.table(table(result, body));
    }
    checked.warnings().forEach(door::warn);
    result.warnings().forEach(door::warn);
    door.picture(
        () ->
            FusedView.of(
                body,
                moved,
                SourceColours.of(checked).times(1 / checked.image().grid().voxelMm3()),
                markers));
  }

  private List<Vec3> markers(String choice, Anatomy body, Door door) {
    return switch (choice) {
      case "none" -> List.of();
      case "manager" -> clicked(door.regions(), body, door);
      case "selection" -> {
        if (!(body.image().getRoi() instanceof PointRoi points)) {
          throw new BadInputException(
              "No markers are given. Click three or more on %s with the multi-point tool, or give landmarks=FILE; landmarks=none is for images that are registered already."
                  .formatted(body.image().getTitle()));
        }
        yield clicked(List.of(points), body, door);
      }
      default -> MarkerChoice.typed(Objects.requireNonNull(landmarks), body);
    };
  }

  /** The Recorder notes only the first of several clicks, and no slice. */
  static List<Vec3> clicked(List<Roi> points, Anatomy body, Door door) {
    List<Vec3> markers = Landmarks.of(points, body);
    door.recordAs(
        "landmarks",
        markers.stream()
            .map(body.placement()::shown)
            .map(at -> String.format(Locale.ROOT, "%.3f,%.3f,%.3f", at.x(), at.y(), at.z()))
            .collect(Collectors.joining(";")));
    return markers;
  }

  private static Table table(IronOnAnatomy result, Anatomy body) {
    List<List<?>> rows = new ArrayList<>();
    for (IronOnAnatomy.Marker marker : result.markers()) {
      Vec3 at = body.placement().shown(marker.positionMm());
      rows.add(
          List.of(
              rows.size() + 1,
              Math.round(1e3 * marker.errorMm()) / 1e3,
              marker.source().name(),
              marker.source().iron(),
              at.x(),
              at.y(),
              at.z()));
    }
    String iron = result.image().unit().equals(Hyperstack.MICROGRAMS) ? "iron_ug" : "iron_au";
    return new Table(
        "Markers", List.of("marker", "error_mm", "source", iron, "x_mm", "y_mm", "z_mm"), rows);
  }
}
