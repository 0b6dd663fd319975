package org.mh3d.physics.simulation;

import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;

/**
 * The path of the focus: a zigzag in each of several slabs.
 *
 * @param fast the axis along the sweeps, which span {@code fastMm}
 * @param slow the axis across them, which spans {@code slowMm}
 * @param stopsPerSweep drive periods in a sweep, or positions if the focus is stepped
 * @param dwell periods at each position of a stepped focus; 0 if it moves continuously
 */
public record Zigzag(
    Axis fast,
    Axis slow,
    double fastMm,
    double slowMm,
    int sweeps,
    int stopsPerSweep,
    int slabs,
    double slabStepMm,
    Vec3 centreMm,
    int dwell) {
  public Zigzag {
    if (fast == slow) {
      throw new BadInputException("A raster needs two different axes, not " + fast + " twice.");
    }
    if (sweeps < 1 || stopsPerSweep < 1 || slabs < 1 || dwell < 0) {
      throw new BadInputException("A raster needs at least one slab, sweep and period a sweep.");
    }
    if (!(fastMm >= 0 && slowMm >= 0 && slabStepMm > 0)) {
      throw new BadInputException(
          "A raster needs a field of view that is not negative and a positive slab spacing.");
    }
  }

  Zigzag withPlane(Axis along, Axis across) {
    return new Zigzag(
        along, across, fastMm, slowMm, sweeps, stopsPerSweep, slabs, slabStepMm, centreMm, dwell);
  }

  Zigzag withSpan(double alongMm, double acrossMm) {
    return new Zigzag(
        fast, slow, alongMm, acrossMm, sweeps, stopsPerSweep, slabs, slabStepMm, centreMm, dwell);
  }

  Zigzag withSweeps(int count, int stops, int periods) {
    return new Zigzag(
        fast, slow, fastMm, slowMm, count, stops, slabs, slabStepMm, centreMm, periods);
  }

  Zigzag withSlabs(int count, double stepMm, Vec3 centre) {
    return new Zigzag(
        fast, slow, fastMm, slowMm, sweeps, stopsPerSweep, count, stepMm, centre, dwell);
  }

  public Axis slabAxis() {
    return Axis.ALL.get(3 - fast.index() - slow.index());
  }

  public double spanMm(Axis axis) {
    if (axis == slabAxis()) {
      return (slabs - 1) * slabStepMm;
    }
    return axis == fast ? fastMm : slowMm;
  }

  /** As a double, so that a raster too large to simulate can still be counted. */
  double periodsPerSlab() {
    return (double) sweeps * stopsPerSweep * Math.max(1, dwell);
  }

  /** The focus at a time, in periods from the slab's start. It rests before and after the slab. */
  Vec3 focusMm(int slab, double time) {
    double depth = (slab - (slabs - 1) / 2.0) * slabStepMm;
    if (dwell > 0) {
      int stop = (int) (time / dwell);
      int sweep = stop / stopsPerSweep;
      double along = fromMiddle(stop % stopsPerSweep, stopsPerSweep) * (sweep % 2 == 0 ? 1 : -1);
      return toScanner(new Vec3(along * fastMm, fromMiddle(sweep, sweeps) * slowMm, depth));
    }
    double done = Math.max(0, Math.min(sweeps, time / stopsPerSweep));
    double along = Math.abs(Math.IEEEremainder(done, 2)) - 0.5;
    return toScanner(new Vec3(along * fastMm, (done / sweeps - 0.5) * slowMm, depth));
  }

  /** Scanner coordinates of an offset from the centre along the fast, slow and slab axes. */
  private Vec3 toScanner(Vec3 offset) {
    return centreMm.plus(
        Vec3.of(axis -> axis == fast ? offset.x() : axis == slow ? offset.y() : offset.z()));
  }

  private static double fromMiddle(int index, int count) {
    return count == 1 ? 0 : index / (count - 1.0) - 0.5;
  }
}
