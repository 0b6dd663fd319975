package org.mh3d.portrait;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.raster.DistinctPositions;
import org.mh3d.portrait.raster.FocusTrack;
import org.mh3d.portrait.raster.Stops;
import org.mh3d.portrait.raster.SweepFinder;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;
import org.mh3d.scan.Trajectory;

/**
 * The way back from portraits to a time signal: s(t) = Σ Re(d(focus(t))·exp(i·(kθ + rotation))). It
 * holds the portraits' harmonics and no others, in the phases of the recording. A missing pixel
 * gives no signal.
 */
public final class PortraitSignal implements Signal {
  /** A portrait that resolves its tracer is smooth, so a polynomial of high order serves. */
  private static final int STENCIL = 6;

  private final Portraits portraits;
  private final Trajectory trajectory;
  private final int samples;
  private final List<DriveRun> stretches;
  private final boolean moving;

  private PortraitSignal(Portraits portraits, Scan scan) {
    this.portraits = portraits;
    trajectory = scan.trajectory();
    samples = scan.signal().samplesPerPeriod();
    FocusTrack track = FocusTrack.of(scan);
    moving = Stops.find(track, trajectory.stepped()).isEmpty();
    stretches = moving ? SweepFinder.smoothStretches(track) : trajectory.runs();
  }

  /**
   * The scan that these portraits stand for, along the trajectory of the one that they came from.
   */
  public static Scan along(Scan scan, Portraits portraits) {
    scan.scanner().requireSameAs(scan.name(), portraits.scanner(), portraits.name());
    if (!scan.scanner().turns().equals(portraits.scanner().turns())) {
      throw new BadInputException(
          "%s has other angles than %s. Give the scan that these portraits came from, and the same angles."
              .formatted(scan.name(), portraits.name()));
    }
    HarmonicChoice.toFilter(scan, portraits.harmonics(), false);
    FocusTrack track = FocusTrack.of(scan);
    for (Axis axis : Axis.ALL) {
      PortraitGrid grid = portraits.grid();
      float[] focus = track.along(axis);
      double low = Robust.quantile(focus.length, i -> focus[i], 0.01);
      double high = Robust.quantile(focus.length, i -> focus[i], 0.99);
      double slack = grid.spanMm(axis) / 2 + track.toleranceMm().get(axis);
      if (Math.abs(low - grid.centreMm(axis)) > slack
          || Math.abs(high - grid.centreMm(axis)) > slack) {
        throw new BadInputException(
            "%s runs from about %s to %s mm along %s, and %s covers %s to %s mm. Give the scan that these portraits came from, and do not crop them."
                .formatted(
                    scan.name(),
                    Numbers.brief(low),
                    Numbers.brief(high),
                    axis,
                    portraits.name(),
                    Numbers.brief(grid.along(axis)[0]),
                    Numbers.brief(grid.along(axis)[0] + grid.spanMm(axis))));
      }
    }
    return scan.withSignal(new PortraitSignal(portraits, scan));
  }

  @Override
  public int samplesPerPeriod() {
    return samples;
  }

  @Override
  public List<Integer> harmonics() {
    return portraits.harmonics();
  }

  @Override
  public float[][] read(int firstPeriod, int periods) {
    float[][] volts = new float[portraits.scanner().receiverCount()][periods * samples];
    for (DriveRun stretch : stretches) {
      int from = Math.max(firstPeriod, stretch.firstPeriod());
      int to = Math.min(firstPeriod + periods, stretch.endPeriod());
      for (Portrait portrait : portraits.channels()) {
        if (from < to && portrait.channel().pass() == stretch.pass()) {
          add(
              portrait,
              stretch,
              from,
              to,
              volts[portrait.channel().receiver()],
              (from - firstPeriod) * samples);
        }
      }
    }
    return volts;
  }

  /** Within a period the amplitude follows the parabola through its start, middle and end. */
  private void add(
      Portrait portrait, DriveRun stretch, int from, int to, float[] volts, int offset) {
    double[][] real = new double[3][samples];
    double[][] imaginary = new double[3][samples];
    for (int v = 0; v < samples; v++) {
      double share = v / (double) samples;
      double angle =
          portrait.channel().harmonic() * (2 * Math.PI * share + stretch.phaseRad() - Math.PI / 2)
              + portrait.rotationRad();
      double[] weights = weights(new double[] {0, 0.5, 1}, 0, 3, share);
      for (int node = 0; node < 3; node++) {
        real[node][v] = weights[node] * Math.cos(angle);
        imaginary[node][v] = -weights[node] * Math.sin(angle);
      }
    }
    Vec3 last = focus(stretch, from, 0);
    double[] amplitude = at(portrait, last);
    for (int period = from; period < to; period++) {
      for (int node = 0; node < 3; node++) {
        Vec3 place = focus(stretch, period, node / 2.0);
        amplitude = place.equals(last) ? amplitude : at(portrait, place);
        last = place;
        for (int v = 0; v < samples; v++) {
          volts[offset + (period - from) * samples + v] +=
              (float) (amplitude[0] * real[node][v] + amplitude[1] * imaginary[node][v]);
        }
      }
    }
  }

  /** The last period of a stretch goes on as the one before it did. */
  private Vec3 focus(DriveRun stretch, int period, double share) {
    int step = Math.min(period, stretch.endPeriod() - 2);
    boolean moves = moving && stretch.periods() > 1;
    return Vec3.of(
        axis -> {
          float[] path = trajectory.along(axis);
          return path[period] + (moves ? share * ((double) path[step + 1] - path[step]) : 0);
        });
  }

  /** The real and the imaginary part at a position. Between slabs, the nearest one is taken. */
  private double[] at(Portrait portrait, Vec3 positionMm) {
    int[] first = new int[3];
    double[][] weights = new double[3][];
    for (Axis axis : Axis.ALL) {
      double[] nodes = portraits.grid().along(axis);
      double position = positionMm.get(axis);
      int count = axis == portraits.grid().slabAxis() ? 1 : Math.min(STENCIL, nodes.length);
      int nearest = DistinctPositions.nearest(nodes, position);
      int start = nearest - (position < nodes[nearest] ? count : count - 1) / 2;
      first[axis.index()] = Math.max(0, Math.min(nodes.length - count, start));
      weights[axis.index()] =
          weights(
              nodes,
              first[axis.index()],
              count,
              Math.max(nodes[0], Math.min(nodes[nodes.length - 1], position)));
    }
    Planes quadrature = portrait.quadrature();
    return new double[] {
      sum(portrait.inPhase(), first, weights),
      quadrature == null ? 0 : sum(quadrature, first, weights)
    };
  }

  private static double sum(Planes image, int[] first, double[][] weights) {
    double sum = 0;
    for (int z = 0; z < weights[2].length; z++) {
      for (int y = 0; y < weights[1].length; y++) {
        for (int x = 0; x < weights[0].length; x++) {
          float value = image.get(first[0] + x, first[1] + y, first[2] + z);
          sum += Float.isNaN(value) ? 0 : value * weights[0][x] * weights[1][y] * weights[2][z];
        }
      }
    }
    return sum;
  }

  /** Lagrange's weights of {@code count} nodes. */
  private static double[] weights(double[] nodes, int first, int count, double position) {
    double[] weights = new double[count];
    for (int i = 0; i < count; i++) {
      double above = 1;
      double below = 1;
      for (int j = 0; j < count; j++) {
        above *= i == j ? 1 : position - nodes[first + j];
        below *= i == j ? 1 : nodes[first + i] - nodes[first + j];
      }
      weights[i] = above / below;
    }
    return weights;
  }
}
