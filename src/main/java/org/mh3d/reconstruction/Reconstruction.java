package org.mh3d.reconstruction;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.mh3d.base.Shape;
import org.mh3d.base.Volume;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.solve.StopReason;

/**
 * An iron image and how it came about.
 *
 * @param iron iron a voxel, cropped to the field of view; one voxel deep along a field-free line
 * @param quantitative whether the unit is µg; if not, it is arbitrary
 * @param resolved the settings with every default filled in
 * @param mesh the mesh before cropping
 * @param misfit ‖A·ρ − d‖/‖d‖
 * @param residuals in-phase data minus model, in volts; computed when asked for
 * @param byTracer the iron's part for each of several calibrations; none if there was only one
 */
public record Reconstruction(
    Volume iron,
    boolean quantitative,
    Settings resolved,
    Shape mesh,
    int iterations,
    StopReason stopReason,
    double misfit,
    Map<Channel, Double> misfitByChannel,
    double shareInPadding,
    Supplier<Portraits> residuals,
    List<String> warnings,
    Corrections corrections,
    Uncertainty uncertainty,
    List<Volume> byTracer) {

  /** One with no corrections, of whose errors nothing is known. */
  public Reconstruction(
      Volume iron,
      boolean quantitative,
      Settings resolved,
      Shape mesh,
      int iterations,
      StopReason stopReason,
      double misfit,
      Map<Channel, Double> misfitByChannel,
      double shareInPadding,
      Supplier<Portraits> residuals,
      List<String> warnings) {
    this(
        iron,
        quantitative,
        resolved,
        mesh,
        iterations,
        stopReason,
        misfit,
        misfitByChannel,
        shareInPadding,
        residuals,
        warnings,
        Corrections.NONE,
        Uncertainty.UNKNOWN,
        List.of());
  }

  Reconstruction withResiduals(Supplier<Portraits> others) {
    return new Reconstruction(
        iron,
        quantitative,
        resolved,
        mesh,
        iterations,
        stopReason,
        misfit,
        misfitByChannel,
        shareInPadding,
        others,
        warnings,
        corrections,
        uncertainty,
        byTracer);
  }
}
