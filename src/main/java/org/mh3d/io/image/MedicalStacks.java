package org.mh3d.io.image;

import ij.ImagePlus;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.DicomWriter;
import org.mh3d.io.medical.MedicalFiles;
import org.mh3d.io.medical.MedicalImage;
import org.mh3d.io.medical.NiftiWriter;
import org.mh3d.io.medical.World;

/** Images to and from the formats of medical imaging. */
public final class MedicalStacks {
  /** Axes this near to the scanner's are those, but for the rounding of float32. */
  private static final double ALIGNED = 1e-5;

  /** No scanner sees farther. */
  private static final double WIDEST_MM = 3000;

  private MedicalStacks() {}

  /** The image of such a file, or of a DICOM folder; empty for anything else. */
  public static Optional<ImagePlus> open(Path path) {
    return MedicalFiles.read(path).map(stored -> shown(title(path), stored));
  }

  static String title(Path path) {
    return String.valueOf(path.toAbsolutePath().normalize().getFileName());
  }

  public static ImagePlus shown(String title, MedicalImage stored) {
    ImageRecord record = ImageRecord.parse(stored.record(), title);
    Placement made = Placement.in(record);
    Affine map = stored.toRas();
    Vec3 steps = Vec3.of(axis -> map.column(axis).length());
    // Another program may have cropped or resampled our image along its axes.
    Affine onGrid = made.toRas().inverse().after(map);
    boolean aligned =
        onGrid
            .after(Affine.scaling(steps, Vec3.ZERO).inverse())
            .isNear(Affine.scaling(new Vec3(1, 1, 1), onGrid.origin()), ALIGNED);
    Grid grid =
        Grid.of(
            axis ->
                new GridAxis(
                    aligned
                        ? onGrid.origin().get(axis)
                        : Arrays.stream(record.numbers(axis + "_first_mm")).sum(),
                    steps.get(axis),
                    stored.shape().size(axis)));
    Axis across = Hyperstack.sliceAxisIn(record).orElse(Axis.Z);
    ImagePlus shown =
        ImagePluses.from(
            new Hyperstack(
                title,
                grid,
                across,
                stored.frames().stream().map(frame -> new Hyperstack.Layer("", frame)).toList(),
                stored.frames().size(),
                Arrays.stream(grid.get(across).positions())
                    .mapToObj(mm -> SliceLabels.of(across, mm))
                    .toList(),
                record.get(Hyperstack.UNIT_KEY).orElse(Hyperstack.ARBITRARY),
                Look.AMOUNT,
                ImageRecord.NONE));
    Placement placement =
        new Placement(
            aligned ? made.toRas() : map.after(Affine.of(grid).inverse()),
            stored.coordinates(),
            stored.world().frameOfReference().isEmpty() && stored.world().study().uid().isEmpty()
                ? new World(
                    made.world().frameOfReference(),
                    made.world().study(),
                    stored.world().formless())
                : stored.world());
    // The record as it was written, so that what other programs did since shows against it.
    ImageRecord lines = FileNotes.withSteps(placement.addTo(record), steps);
    lines = FileNotes.withSegments(lines, stored.segments());
    shown.setProperty("Info", FileNotes.withWarnings(lines, title, warnings(stored, grid)).text());
    if (record.entries().isEmpty()) {
      shown.setPosition(1, (shown.getNSlices() + 1) / 2, 1);
      shown.setLut(FusedView.greys(shown, Color.WHITE));
    }
    return shown;
  }

  private static List<String> warnings(MedicalImage stored, Grid grid) {
    List<String> warnings = new ArrayList<>(stored.warnings());
    double widest =
        Axis.ALL.stream()
            .mapToDouble(axis -> grid.get(axis).stepMm() * (grid.get(axis).size() - 1))
            .max()
            .orElseThrow();
    if (widest > WIDEST_MM) {
      warnings.add(
          "is %s m across, so its voxel size is probably in another unit than it says. Save it in mm."
              .formatted(Numbers.brief(widest / 1e3)));
    }
    return warnings;
  }

  /** Why other programs will refuse a NIfTI that lies so, if they will. */
  public static Optional<String> niftiWarning(Placement placement, Path file) {
    return MedicalImage.isSquare(placement.toRas())
            || !file.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.nii(\\.gz)?")
        ? Optional.empty()
        : Optional.of(
            file.getFileName()
                + " has sheared slices, as from a tilted gantry, and 3D Slicer and ITK will not open it. Export it with format=dicom, or overlay it on a CT that was resampled to a square grid.");
  }

  /** Takes the record apart from the image, so that an edited one keeps its old record. */
  public static void writeNifti(Hyperstack image, ImageRecord record, Path file, boolean packed)
      throws IOException {
    NiftiWriter.write(of(image, record), description(image), file, packed);
  }

  public static void writeDicom(
      Hyperstack image, ImageRecord record, Path folder, Progress progress) throws IOException {
    DicomWriter.write(of(image, record), description(image), folder, progress);
  }

  private static MedicalImage of(Hyperstack image, ImageRecord record) {
    Placement placement = Placement.in(record);
    return new MedicalImage(
        image.layers().stream().map(Hyperstack.Layer::values).toList(),
        placement.toRas().after(Affine.of(image.grid())),
        Coordinates.RAS,
        record.text(),
        placement.world(),
        List.of(),
        List.of());
  }

  private static String description(Hyperstack image) {
    return NiftiWriter.DESCRIPTION
        + (image.unit().equals(Hyperstack.MICROGRAMS) ? "ug" : "arbitrary units")
        + " per voxel";
  }
}
