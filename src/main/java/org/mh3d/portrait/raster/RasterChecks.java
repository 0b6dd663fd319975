package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.math.Robust;

/**
 * How far a raster is from what gridding assumes: flat slabs, sampled finely enough for a usual
 * tracer.
 */
record RasterChecks(String name, FocusTrack track, Raster raster) {
  private static final int MOST_SWEEPS = 100;
  private static final int MOST_SAMPLES = 400;

  /** In tolerances: a smaller wobble changes the portraits by under 5%. */
  private static final double HARMLESS_WOBBLE = 0.3;

  /** Sweeps 3 mT apart put the fifth harmonic of 22 nm cores off by about 3%. */
  private static final double WIDEST_PITCH_MT = 3;

  private static final double LONGEST_STEP_MT = 2.5;

  /** Refuses slabs that are tilted or wobble much; warns of a smaller wobble. */
  Optional<String> flatness() {
    if (raster.lattice()) {
      return Optional.empty();
    }
    Axis axis = raster.slabAxis();
    double tolerance = track.toleranceMm().get(axis);
    List<Raster.Sweep> all =
        raster.slabs().stream().flatMap(slab -> slab.sweeps().stream()).toList();
    int count = Math.min(MOST_SWEEPS, all.size());
    double[] slopes = new double[count];
    double variance = 0;
    for (int i = 0; i < count; i++) {
      int[] samples = all.get((int) ((long) i * all.size() / count)).samples();
      slopes[i] = slope(samples);
      variance += smoothVariance(samples) / count;
    }
    double tilt = Math.abs(Robust.median(count, i -> slopes[i])) * track.spanMm(raster.fast());
    if (tilt > 2 * tolerance) {
      throw SlabFinder.notFlat(
          name,
          axis,
          "is tilted: " + axis + " changes by " + Numbers.brief(tilt) + " mm along a sweep");
    }
    double wobble = Math.sqrt(Math.max(0, variance));
    String fault =
        "wobbles by " + Numbers.brief(wobble) + " mm (rms) along " + axis + " within a slab";
    if (wobble > tolerance) {
      throw SlabFinder.notFlat(name, axis, fault);
    }
    return wobble > HARMLESS_WOBBLE * tolerance
        ? Optional.of(
            "The focus of "
                + name
                + " "
                + fault
                + ", which is not modelled and adds to the misfit.")
        : Optional.empty();
  }

  private static int stride(int[] samples) {
    return samples.length / MOST_SAMPLES + 1;
  }

  private double slope(int[] samples) {
    SimpleRegression line = new SimpleRegression();
    for (int i = 0; i < samples.length; i += stride(samples)) {
      line.addData(
          track.along(raster.fast())[samples[i]], track.along(raster.slabAxis())[samples[i]]);
    }
    return line.getSlope();
  }

  /** The covariance of neighbours, to which noise in the logged positions adds nothing. */
  private double smoothVariance(int[] samples) {
    float[] positions = track.along(raster.slabAxis());
    double sum = 0;
    double products = 0;
    int count = 0;
    for (int i = 1; i < samples.length; i += stride(samples)) {
      double before = (double) positions[samples[i - 1]] - positions[samples[0]];
      double after = (double) positions[samples[i]] - positions[samples[0]];
      sum += (before + after) / 2;
      products += before * after;
      count++;
    }
    return products / count - sum * sum / count / count;
  }

  /** Warns where the filter or the interpolation between samples loses detail. */
  List<String> density(Sampling sampling, boolean stepped) {
    List<String> warnings = new ArrayList<>();
    if (!stepped && fieldMt(sampling.stepMm(), raster.fast()) > LONGEST_STEP_MT) {
      warnings.add(
          "The focus of "
              + name
              + " moves "
              + Numbers.brief(sampling.stepMm())
              + " mm in each drive period, so the portraits lose detail. If it in fact rests during each period, give stepped=true.");
    }
    if (!sampling.onLattice()
        && track.moves(raster.slow())
        && fieldMt(sampling.pitchMm(), raster.slow()) > WIDEST_PITCH_MT) {
      warnings.add(
          "The sweeps of "
              + name
              + " are "
              + Numbers.brief(sampling.pitchMm())
              + " mm apart, too far to interpolate between them; small sources may come out wrong.");
    }
    return warnings;
  }

  private double fieldMt(double mm, Axis axis) {
    return mm / track.toleranceMm().get(axis) * FocusTrack.SAME_FIELD_MT;
  }
}
