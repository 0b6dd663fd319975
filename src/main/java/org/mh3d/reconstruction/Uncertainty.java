package org.mh3d.reconstruction;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Grid;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/**
 * What is known of an image's errors: enough to give any region of it an interval. Amounts are in
 * the image's unit, and errors are standard deviations.
 *
 * @param calibration the relative error that all amounts share
 * @param lengthsMm the tracer's ℓ on each axis; infinite along a field-free line
 * @param sparsity how many times the noise a point must hold to be shown
 * @param noises the error that noise gives the amount of a point, at places across the view
 */
public record Uncertainty(
    double calibration, Vec3 lengthsMm, double sparsity, List<Noise> noises, List<Site> sites) {

  /** The noise at one place. */
  public record Noise(Vec3 positionMm, double iron) {}

  /**
   * A source, or a piece of an organ, that was given one state.
   *
   * @param iron with what of it lies outside the image
   * @param cropped that part
   * @param relaxationUs NaN if the scan does not tell
   * @param stateError the relative error that the doubt of its state leaves
   * @param misfit the residual around it, beyond noise, over its signal
   * @param noise the iron, spread as its own, whose signal equals the noise
   */
  public record Site(
      Vec3 centreMm,
      double iron,
      double cropped,
      double relaxationUs,
      double stateError,
      double misfit,
      double noise) {}

  /** A calibration that does not know its error is taken to have this one. */
  private static final double UNKNOWN_CALIBRATION = 0.02;

  static Uncertainty of(Fit fit) {
    Mesh mesh = fit.model().mesh();
    Grid grid = mesh.grid();
    List<Noise> noises = new ArrayList<>();
    Shape places = new Shape(3, 3, 3);
    for (int place = 0; place < places.voxels(); place++) {
      int own = place;
      Vec3 index =
          Vec3.of(
              axis ->
                  (grid.get(axis).size()
                          - 1
                          + (places.index(own, axis) - 1) * (mesh.view().get(axis).size() - 1))
                      / 2);
      int voxel = grid.shape().voxel((int) index.x(), (int) index.y(), (int) index.z());
      noises.add(
          new Noise(
              grid.at(voxel),
              1
                  / Math.sqrt(
                      Math.max(
                          Float.MIN_NORMAL,
                          fit.objective().problem().gram().row(voxel, new int[] {voxel})[0]))));
    }
    return new Uncertainty(
        fit.model().calibration().gainError().orElse(UNKNOWN_CALIBRATION),
        mesh.lengthsMm(),
        fit.objective().weights().usualSparsity(),
        noises,
        fit.sites());
  }

  /** About the least point that the scan could show, in the middle of the view. */
  public double detectionLimit() {
    return sparsity * noises.get(noises.size() / 2).iron;
  }
}
