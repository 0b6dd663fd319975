package org.mh3d.reconstruction.timedomain;

import org.jspecify.annotations.Nullable;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Inversion;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Prior;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

/**
 * Fits s = V·E·H·B·ρ to the recording itself, with no gridding and no harmonic PSF, through the
 * same solvers and penalties as {@link Mh3d}. Both sides are filtered to the calibrated harmonics.
 *
 * <p>An instance keeps its model, and its last result as the start for another λ. One thread may
 * use it at a time.
 */
public final class ModelBased {
  private final FilteredScan bands;
  private final Portraits recorded;
  private final Calibration calibration;
  private final ScannerFields fields;
  private final Inversion inversion = new Inversion();
  private @Nullable TimeDomainModel model;

  /**
   * Prepares the fit.
   *
   * @param recorded the same bands, gridded. They give the mesh and the weights that MH3D would
   *     choose, and samples near a NaN pixel are left out
   */
  public ModelBased(
      FilteredScan bands, Portraits recorded, Calibration calibration, ScannerFields fields) {
    this.bands = bands;
    this.recorded = recorded;
    this.calibration = calibration;
    this.fields = fields;
  }

  /** The misfits and residuals are those of the in-phase portraits, as for {@link Mh3d}. */
  public Reconstruction reconstruct(Settings settings, Progress progress) {
    recorded.scanner().requireSameAs(recorded.name(), calibration.scanner(), calibration.name());
    recorded.scanner().requireResting(recorded.name(), "method=model");
    fields.requireFits(recorded);
    progress.report("Building the model", 0);
    Mesh mesh = Mesh.of(recorded.scanner(), calibration.tracer(), recorded.grid(), settings);
    if (model == null || !model.mesh().equals(mesh)) {
      model = null;
      inversion.forget();
      model = new TimeDomainModel(bands, recorded, calibration, fields, mesh);
    }
    return inversion.reconstruct(model, settings, Prior.NONE, progress);
  }
}
