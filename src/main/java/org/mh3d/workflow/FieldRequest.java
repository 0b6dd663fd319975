package org.mh3d.workflow;

import java.util.Optional;
import org.mh3d.io.image.CoilMaps;
import org.mh3d.io.image.FieldImages;
import org.mh3d.io.table.ProbeTable;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.field.FieldChecks;
import org.mh3d.physics.field.FittedField;
import org.mh3d.physics.field.Probes;
import org.mh3d.scan.Scanner;

/**
 * The measured fields that stand in for ideal ones.
 *
 * @param coil the receive coil's sensitivity
 */
public record FieldRequest(
    Optional<Source> coil, Optional<Source> drive, Optional<Source> selection) {
  /** Where a field was saved. */
  public sealed interface Source {}

  /** Scattered probe points. */
  public record Table(InputFile file) implements Source {}

  /** A calibrated image. */
  public record Image(InputImage voxels) implements Source {}

  boolean isIdeal() {
    return coil.isEmpty() && drive.isEmpty() && selection.isEmpty();
  }

  ScannerFields read(Scanner scanner) {
    ScannerFields fields = ScannerFields.IDEAL;
    if (coil.isPresent()) {
      fields =
          coil.get() instanceof Image map
              ? ScannerFields.of(Optional.of(CoilMaps.read(map.voxels.image(), scanner)))
              : fields.withCoil(FieldChecks.coil(probes(coil.get(), scanner, true), scanner));
    }
    if (drive.isPresent()) {
      FittedField field = FieldChecks.drive(probes(drive.get(), scanner, false), scanner);
      fields = fields.withDrive(FieldChecks.mainAxis(field), field);
    }
    return selection.isEmpty()
        ? fields
        : fields.withSelection(
            FieldChecks.selection(probes(selection.get(), scanner, false), scanner));
  }

  private static Probes probes(Source source, Scanner scanner, boolean anyUnit) {
    return source instanceof Table table
        ? ProbeTable.read(table.file.path(), anyUnit)
        : FieldImages.read(((Image) source).voxels.image(), scanner);
  }
}
