package org.mh3d.portrait.raster;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.PortraitGrid;

/**
 * The portraits' grid, and how densely the raster samples it.
 *
 * @param stepMm the usual distance between samples along a sweep
 * @param pitchMm the usual distance between sweeps
 * @param onLattice whether every sample sits on a pixel
 */
public record Sampling(PortraitGrid grid, double stepMm, double pitchMm, boolean onLattice) {
  /** Pixels need be no finer than this many tolerances, 0.6 mT, to hold a tracer's detail. */
  private static final double FINE_ENOUGH = 4;

  static Sampling of(FocusTrack track, Raster raster) {
    double[][] positions = new double[3][];
    positions[raster.slabAxis().index()] =
        raster.slabs().stream().mapToDouble(Raster.Slab::positionMm).distinct().sorted().toArray();
    return raster.lattice()
        ? ofLattice(track, raster, positions)
        : ofSweeps(track, raster, positions);
  }

  private static Sampling ofLattice(FocusTrack track, Raster raster, double[][] positions) {
    double[] steps = new double[3];
    boolean onLattice = true;
    for (Axis axis : raster.slabAxis().others()) {
      DistinctPositions levels = LatticeFinder.levels(track, axis);
      double[] centres = levels.centres();
      steps[axis.index()] =
          levels.count() > 1 ? levels.usualStepMm() : track.toleranceMm().get(axis);
      double[] even = evenlySpaced(centres[0], centres[centres.length - 1], steps[axis.index()]);
      positions[axis.index()] = even;
      onLattice &=
          Arrays.stream(centres)
              .allMatch(
                  at ->
                      Math.abs(even[DistinctPositions.nearest(even, at)] - at)
                          <= 0.05 * steps[axis.index()]);
    }
    PortraitGrid grid =
        new PortraitGrid(positions[0], positions[1], positions[2], raster.slabAxis());
    return new Sampling(
        grid, steps[raster.fast().index()], steps[raster.slow().index()], onLattice);
  }

  private static Sampling ofSweeps(FocusTrack track, Raster raster, double[][] positions) {
    Raster.Slab fullest = raster.fullest();
    List<Raster.Sweep> sweeps = fullest.sweeps();
    float[] along = track.along(raster.fast());
    float[] across = track.along(raster.slow());
    double step = Robust.median(sweeps.size(), s -> middleStep(along, sweeps.get(s).samples()));
    double pitch = track.moves(raster.slow()) ? pitch(track, raster) : 0;
    double fine = FINE_ENOUGH * track.toleranceMm().get(raster.fast());
    double pixel = Math.max(step, pitch > 0 ? Math.min(pitch / 2, fine) : fine);
    double[] fastRange = {Double.MAX_VALUE, -Double.MAX_VALUE};
    double[] slowRange = fastRange.clone();
    for (Raster.Slab slab : raster.slabs()) {
      for (Raster.Sweep sweep : slab.sweeps()) {
        widen(fastRange, along, sweep.samples());
        widen(slowRange, across, sweep.samples());
      }
    }
    double slant =
        Robust.median(
            sweeps.size(),
            s ->
                Math.abs(
                    across[sweeps.get(s).samples()[0]] - across[last(sweeps.get(s).samples())]));
    positions[raster.fast().index()] = evenlySpaced(fastRange[0], fastRange[1], pixel);
    // Level sweeps keep their own rows; a zigzag has none, and gets square pixels.
    double rowStep = slant < pitch / 4 && pixel > pitch / 2 ? pitch : Math.min(pixel, pitch);
    positions[raster.slow().index()] =
        pitch > 0
            ? evenlySpaced(slowRange[0], slowRange[1], rowStep)
            : new double[] {track.mean(raster.slow(), 0, track.size())};
    Vec3 rim = Vec3.of(axis -> axis == raster.fast() ? pixel : axis == raster.slow() ? slant : 0);
    PortraitGrid grid =
        new PortraitGrid(positions[0], positions[1], positions[2], raster.slabAxis(), rim);
    return new Sampling(
        grid,
        step,
        pitch > 0 ? pitch : 4 * Math.min(1e3, track.toleranceMm().get(raster.slow())),
        false);
  }

  private static int last(int[] samples) {
    return samples[samples.length - 1];
  }

  /** The step over the middle half, where a sinusoidal sweep is fastest and none is settling. */
  private static double middleStep(float[] along, int[] samples) {
    double quarter = (along[last(samples)] - along[samples[0]]) / 4;
    int first = 0;
    while (along[samples[first + 1]] <= along[samples[0]] + quarter) {
      first++;
    }
    int end = first + 1;
    while (along[samples[end]] < along[last(samples)] - quarter) {
      end++;
    }
    return (along[samples[end]] - along[samples[first]]) / (end - first);
  }

  /** The usual distance between sweeps. Over two at a time, it is the same all across a zigzag. */
  private static double pitch(FocusTrack track, Raster raster) {
    float[] across = track.along(raster.slow());
    double[] middles =
        raster.fullest().sweeps().stream()
            .mapToDouble(
                sweep ->
                    Arrays.stream(sweep.samples())
                        .mapToDouble(i -> across[i])
                        .average()
                        .orElseThrow())
            .toArray();
    double crowded =
        Math.min(
                track.toleranceMm().get(raster.slow()),
                track.spanMm(raster.slow()) / middles.length)
            / 4;
    double[] rows = new DistinctPositions(middles, crowded).centres();
    int apart = rows.length > 2 ? 2 : 1;
    return Robust.median(rows.length - apart, i -> rows[i + apart] - rows[i]) / apart;
  }

  private static void widen(double[] range, float[] positions, int[] samples) {
    float least = (float) range[0];
    float most = (float) range[1];
    for (int i : samples) {
      least = positions[i] < least ? positions[i] : least;
      most = positions[i] > most ? positions[i] : most;
    }
    range[0] = least;
    range[1] = most;
  }

  private static double[] evenlySpaced(double first, double last, double aboutStep) {
    double intervals = Math.rint((last - first) / aboutStep);
    Memory.require(
        intervals * 1e3,
        "A portrait of " + Numbers.brief(intervals) + " pixels a side",
        "Check the trajectory for stray positions");
    return intervals < 1
        ? new double[] {(first + last) / 2}
        : new GridAxis(first, (last - first) / intervals, (int) intervals + 1).positions();
  }
}
