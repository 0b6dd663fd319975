package org.mh3d.portrait.disturbance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.mh3d.portrait.raster.Raster;
import org.mh3d.portrait.raster.ScanLayout;
import org.mh3d.scan.DriveRun;

/**
 * Finds a focus that runs behind its stated path. The sweeps of the two directions then show the
 * iron displaced to opposite sides, and the lag is the shift in time that makes them agree.
 */
public final class FocusLag {
  /** A receive chain delays by less; gridding allows for that, and it blurs by under 1%. */
  private static final double HARMLESS_PERIODS = 0.4;

  /** A lag counts if it is so many times its standard error. */
  private static final double CLEAR = 8;

  /** The profiles' step, in the samples' steps or in tolerances, whichever is longer. */
  private static final double BIN_STEPS = 2;

  private static final double BIN_TOLERANCES = 6;
  private static final int MOST_ROUNDS = 8;

  private static final int LEAST_SWEEPS = 8;
  private static final double SETTLED_PERIODS = 0.02;

  /** Half the length of the windowed sinc that shifts in time. */
  private static final int REACH = 4;

  private final ScanLayout layout;
  private final float[] along;
  private final float[] across;
  private final double[] columns;
  private final double[] rows;
  private final double binMm;
  private final int bins;

  /** Sums over the bins of the two directions' difference and its change with the lag. */
  private double differences;

  private double products;
  private double changes;
  private int count;

  private FocusLag(ScanLayout layout) {
    this.layout = layout;
    Raster raster = layout.raster();
    along = layout.track().along(raster.fast());
    across = layout.track().along(raster.slow());
    columns = layout.sampling().grid().along(raster.fast());
    rows = layout.sampling().grid().along(raster.slow());
    binMm =
        Math.max(
            BIN_STEPS * layout.sampling().stepMm(),
            BIN_TOLERANCES * layout.track().toleranceMm().get(raster.fast()));
    bins = (int) ((columns[columns.length - 1] - columns[0]) / binMm) + 4;
  }

  /**
   * What was taken out.
   *
   * @param periods the lag of the first slabs; 0 if that does no harm
   * @param slipped the slabs whose lag is another, as it is once periods were lost
   * @param slipPeriods the largest such difference
   */
  public record Removed(double periods, List<Raster.Slab> slipped, double slipPeriods) {
    public static final Removed NONE = new Removed(0, List.of(), 0);
  }

  /** Slabs that follow each other and share a lag, with the sums that estimate it. */
  private record Run(
      List<Raster.Slab> slabs, double differences, double products, double changes, int count) {
    double lag() {
      return -products / changes;
    }

    double error() {
      return Math.sqrt((differences / changes - lag() * lag()) / count);
    }

    Run plus(Run other) {
      return new Run(
          Stream.concat(slabs.stream(), other.slabs.stream()).toList(),
          differences + other.differences,
          products + other.products,
          changes + other.changes,
          count + other.count);
    }
  }

  /**
   * Shifts the amplitudes in time where a lag does harm.
   *
   * @param probe the real part of the channel to judge by; its imaginary part follows it
   */
  public static Removed remove(
      ScanLayout layout, List<DriveRun> stretches, float[][] parts, int probe) {
    FocusLag search = new FocusLag(layout);
    double tolerance = layout.track().toleranceMm().get(layout.raster().fast());
    double harmless = Math.max(HARMLESS_PERIODS, tolerance / layout.sampling().stepMm());
    List<Run> runs = search.runs(parts[probe], parts[probe + 1], harmless);
    double[] lags = new double[runs.size()];
    List<Raster.Slab> slipped = new ArrayList<>();
    double slip = 0;
    for (int r = 0; r < lags.length; r++) {
      Run run = runs.get(r);
      List<DriveRun> own = runs.size() == 1 ? stretches : within(stretches, run);
      if (Math.abs(run.lag()) > Math.max(harmless, CLEAR * run.error())) {
        lags[r] = search.settled(run, own, parts[probe], parts[probe + 1]);
      }
      for (int part = 0; lags[r] != 0 && part < parts.length; part++) {
        parts[part] = shifted(parts[part], own, lags[r]);
      }
      if (Math.abs(lags[r] - lags[0]) > harmless) {
        slipped.addAll(run.slabs);
        slip = Math.max(slip, Math.abs(lags[r] - lags[0]));
      }
    }
    return new Removed(lags[0], slipped, slip);
  }

  /** In the order of their recording. A slab starts a new run if its lag is clearly another. */
  private List<Run> runs(float[] real, float[] imaginary, double harmless) {
    List<Run> runs = new ArrayList<>();
    for (Raster.Slab slab :
        layout.raster().slabs().stream()
            .sorted(Comparator.comparingInt(each -> each.sweeps().get(0).samples()[0]))
            .toList()) {
      Run own = sums(List.of(slab), real, imaginary);
      Run last = runs.isEmpty() ? own : runs.get(runs.size() - 1);
      double apart = Math.abs(own.lag() - last.lag());
      if (runs.isEmpty()
          || apart > Math.max(2 * harmless, CLEAR * Math.hypot(own.error(), last.error()))) {
        runs.add(own);
      } else {
        runs.set(runs.size() - 1, last.plus(own));
      }
    }
    return runs;
  }

  /** The parts of some stretches that a run's slabs lie in. */
  private static List<DriveRun> within(List<DriveRun> stretches, Run run) {
    IntSummaryStatistics samples =
        run.slabs.stream().flatMapToInt(slab -> Arrays.stream(slab.samples())).summaryStatistics();
    List<DriveRun> parts = new ArrayList<>();
    for (DriveRun stretch : stretches) {
      int first = Math.max(stretch.firstPeriod(), samples.getMin());
      int end = Math.min(stretch.endPeriod(), samples.getMax() + 1);
      if (first < end) {
        parts.add(new DriveRun(first, end - first, stretch.pass(), stretch.phaseRad()));
      }
    }
    return parts;
  }

  /** By Gauss–Newton steps; 0 if they do not settle. */
  private double settled(Run run, List<DriveRun> stretches, float[] real, float[] imaginary) {
    double lag = run.lag();
    for (int round = 0; round < MOST_ROUNDS; round++) {
      double more =
          sums(run.slabs, shifted(real, stretches, lag), shifted(imaginary, stretches, lag)).lag();
      lag += more;
      if (Math.abs(more) < SETTLED_PERIODS * Math.max(1, Math.abs(lag))) {
        return lag;
      }
    }
    return 0;
  }

  /** Its lag is NaN if no slab is swept both ways. */
  private Run sums(List<Raster.Slab> slabs, float[] real, float[] imaginary) {
    differences = 0;
    products = 0;
    changes = 0;
    count = 0;
    for (Raster.Slab slab : slabs) {
      if (slab.sweeps().size() >= LEAST_SWEEPS) {
        compare(slab, real);
        compare(slab, imaginary);
      }
    }
    return new Run(slabs, differences, products, changes, count);
  }

  private void compare(Raster.Slab slab, float[] values) {
    double[][][] sums = new double[2][3][bins];
    for (Raster.Sweep sweep : slab.sweeps()) {
      add(sweep, values, sums[sweep.direction() > 0 ? 0 : 1]);
    }
    double[][] up = sums[0];
    double[][] down = sums[1];
    // The outermost bins hold the turns.
    for (int bin = 2; bin < bins - 3; bin++) {
      if (up[0][bin] > 0 && down[0][bin] > 0) {
        double difference = up[1][bin] / up[0][bin] - down[1][bin] / down[0][bin];
        double change = up[2][bin] / up[0][bin] - down[2][bin] / down[0][bin];
        differences += difference * difference;
        products += difference * change;
        changes += change * change;
        count++;
      }
    }
  }

  /**
   * Adds weights, values and their slopes in time to a profile along the sweeps. The weights fade
   * towards the first and last rows, which the two directions do not cover alike.
   */
  private void add(Raster.Sweep sweep, float[] values, double[][] sums) {
    int[] samples = sweep.samples();
    double span = rows[rows.length - 1] - rows[0];
    for (int i = 1; i < samples.length - 1; i++) {
      int sample = samples[i];
      double row = span > 0 ? (across[sample] - rows[0]) / span : 0.5;
      double weight =
          row * row * (1 - row) * (1 - row) * Math.abs(along[sample + 1] - along[sample - 1]);
      double place = (along[sample] - columns[0]) / binMm;
      int bin = (int) place;
      for (int side = 0; side < 2; side++) {
        double share = weight * (side == 0 ? bin + 1 - place : place - bin);
        sums[0][bin + side] += share;
        sums[1][bin + side] += share * values[sample];
        sums[2][bin + side] += share * (values[sample + 1] - values[sample - 1]) / 2;
      }
    }
  }

  /** Each period gets what was recorded a lag later, as if a stretch's ends went on. */
  private static float[] shifted(float[] values, List<DriveRun> stretches, double lag) {
    int first = (int) Math.floor(lag) - REACH + 1;
    double[] taps = new double[2 * REACH];
    double total = 0;
    for (int t = 0; t < taps.length; t++) {
      double angle = Math.PI * (first + t - lag);
      taps[t] = angle == 0 ? 1 : Math.sin(angle) / angle * (1 + Math.cos(angle / REACH)) / 2;
      total += taps[t];
    }
    float[] out = values.clone();
    for (DriveRun stretch : stretches) {
      for (int i = stretch.firstPeriod(); i < stretch.endPeriod(); i++) {
        double sum = 0;
        for (int t = 0; t < taps.length; t++) {
          sum +=
              taps[t]
                  * values[
                      Math.max(
                          stretch.firstPeriod(), Math.min(stretch.endPeriod() - 1, i + first + t))];
        }
        out[i] = (float) (sum / total);
      }
    }
    return out;
  }
}
