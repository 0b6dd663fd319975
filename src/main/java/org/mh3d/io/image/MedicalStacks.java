package org.mh3d.io.image;

import ij.ImagePlus;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.DicomReader;
import org.mh3d.io.medical.DicomWriter;
import org.mh3d.io.medical.MedicalImage;
import org.mh3d.io.medical.NiftiReader;
import org.mh3d.io.medical.NiftiWriter;

/** Images to and from NIfTI and DICOM. */
public final class MedicalStacks {
  /** Axes this near to the scanner's are those, but for the rounding of float32. */
  private static final double ALIGNED = 1e-6;

  private MedicalStacks() {}

  /** The image of a NIfTI file, or of a DICOM file or folder; empty for anything else. */
  public static Optional<ImagePlus> open(Path path) {
    String title = String.valueOf(path.toAbsolutePath().normalize().getFileName());
    if (Files.isRegularFile(path) && NiftiReader.isNifti(path)) {
      return Optional.of(shown(title, NiftiReader.read(path)));
    }
    return DicomReader.isDicom(path)
        ? Optional.of(shown(title, DicomReader.read(path)))
        : Optional.empty();
  }

  public static ImagePlus shown(String title, MedicalImage stored) {
    ImageRecord record = ImageRecord.parse(stored.record(), title);
    Affine map = stored.toRas();
    Vec3 steps = Vec3.of(axis -> map.column(axis).length());
    boolean aligned =
        record.numbers(Placement.MATRIX_KEY).length == 0
            && map.after(Affine.scaling(steps, Vec3.ZERO).inverse())
                .isNear(Affine.scaling(new Vec3(1, 1, 1), map.origin()), ALIGNED);
    Grid grid =
        Grid.of(
            axis ->
                new GridAxis(
                    aligned
                        ? map.origin().get(axis)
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
            aligned ? Affine.IDENTITY : map.after(Affine.of(grid).inverse()),
            stored.coordinates(),
            stored.frameOfReference().isEmpty()
                ? Placement.in(record).frameOfReference()
                : stored.frameOfReference());
    // The record as it was written, so that what other programs did since shows against it.
    shown.setProperty("Info", placement.addTo(record).text());
    if (record.entries().isEmpty()) {
      shown.setPosition(1, (shown.getNSlices() + 1) / 2, 1);
      shown.setLut(FusedView.greys(shown, Color.WHITE));
    }
    return shown;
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
        placement.frameOfReference());
  }

  private static String description(Hyperstack image) {
    return "MPI iron in "
        + (image.unit().equals(Hyperstack.MICROGRAMS) ? "ug" : "arbitrary units")
        + " per voxel";
  }
}
