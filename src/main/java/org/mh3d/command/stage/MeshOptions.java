package org.mh3d.command.stage;

import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.physics.PsfKind;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.reconstruction.Settings;
import org.mh3d.workflow.PsfRequest;
import org.scijava.plugin.Parameter;

/** The mesh on which PSFs and iron are sampled. */
@Section("Mesh")
public abstract class MeshOptions extends CalibrationOptions {
  @Parameter(
      label = "Pixel size (mm)",
      required = false,
      style = Style.POSITIVE,
      description =
          "The mesh step within a slab, in mm. Default: from the tracer, the gradient and the raster.")
  private @Nullable Double pixelSize;

  @Parameter(
      label = "Voxel depth (mm)",
      required = false,
      style = Style.POSITIVE,
      description =
          "The mesh step across the slabs, in mm. Default: from the tracer and the gradient.")
  private @Nullable Double voxelDepth;

  @Parameter(
      label = "Padding (mm)",
      required = false,
      min = "0",
      description =
          "How far the mesh reaches past the field of view, in mm, to account for iron just outside it. It is cropped afterwards. Default: from the tracer and the gradient.")
  private @Nullable Double padding;

  @Parameter(
      label = "PSF kind",
      required = false,
      choices = {"exact", "langevin", "measured"},
      description =
          "exact follows the tracer through a whole drive period; langevin is the derivative form, right only for a weak drive; measured takes the portraits of the calibration scan.")
  private String psfKind = "exact";

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    if (kind() == PsfKind.MEASURED && !hasSampleScan()) {
      throw Values.refusal(
          "psf_kind",
          psfKind,
          "measured PSFs are the portraits of a small sample; give its scan as calibration");
    }
  }

  protected final PsfKind kind() {
    return Values.constant(PsfKind.class, psfKind);
  }

  protected final PsfRequest psfRequest(boolean allComponents) {
    Settings usual = Settings.DEFAULT;
    Settings mesh =
        new Settings(
            optional(pixelSize),
            optional(voxelDepth),
            optional(padding),
            usual.lambda(),
            usual.alpha(),
            usual.sparsity(),
            usual.solver(),
            usual.iterations(),
            usual.tolerance(),
            filterRequest().settings().adapt() == PortraitSettings.Adapt.AUTO);
    return new PsfRequest(kind(), mesh, allComponents);
  }
}
