package org.mh3d.command;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.PsfKind;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.forward.PsfBuilder;
import org.scijava.plugin.Parameter;

/** A command that samples PSFs or iron on a mesh. */
@Section("Mesh")
public abstract class MeshCommand extends CalibratedCommand {
  @Parameter(
      label = "Pixel size (mm)",
      required = false,
      style = Style.POSITIVE,
      description =
          "The mesh step within a slab, in mm. Default: from the tracer, the gradient and the raster.")
  @Nullable Double pixelSize;

  @Parameter(
      label = "Voxel depth (mm)",
      required = false,
      style = Style.POSITIVE,
      description =
          "The mesh step across the slabs, in mm. Default: from the tracer and the gradient.")
  @Nullable Double voxelDepth;

  @Parameter(
      label = "Padding (mm)",
      required = false,
      min = "0",
      description =
          "How far the mesh reaches past the field of view, in mm, to account for iron just outside it. It is cropped afterwards. Default: from the tracer and the gradient.")
  @Nullable Double padding;

  @Parameter(
      label = "PSF kind",
      required = false,
      choices = {"exact", "langevin", "measured"},
      description =
          "exact follows the tracer through a whole drive period; langevin is the derivative form, right only for a weak drive; measured takes the portraits of the calibration scan.")
  String psfKind = "exact";

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    if (kind() == PsfKind.MEASURED
        && (calibration == null
            || (calibration.isFile() && CalibrationJson.isJson(calibration.toPath())))) {
      throw Values.refusal(
          "psf_kind",
          psfKind,
          "measured PSFs are the portraits of a small sample; give its scan as calibration");
    }
  }

  final PsfKind kind() {
    return Values.constant(PsfKind.class, psfKind);
  }

  protected Settings settings() {
    return meshSettings();
  }

  /** The mesh that the user asked for, and defaults for the rest. */
  final Settings meshSettings() {
    Settings usual = Settings.DEFAULT;
    return new Settings(
        optional(pixelSize),
        optional(voxelDepth),
        optional(padding),
        usual.lambda(),
        usual.alpha(),
        usual.sparsity(),
        usual.solver(),
        usual.iterations(),
        usual.tolerance());
  }

  /** Sampled PSFs of the chosen kind, for these portraits. */
  final Psfs psfsFor(Calibrated data, boolean allComponents, Door door) {
    door.progress().report("Sampling the PSFs", 0);
    if (kind() != PsfKind.MEASURED) {
      return PsfBuilder.build(
          kind(), data.calibration(), data.portraits().grid(), settings(), allComponents);
    }
    return PsfBuilder.measured(
        sampleFor(Objects.requireNonNull(calibration).toPath(), data.portraits(), door),
        data.calibration(),
        settings());
  }
}
