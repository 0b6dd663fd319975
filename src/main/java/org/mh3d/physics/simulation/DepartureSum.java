package org.mh3d.physics.simulation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Matrices;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Departure;

/**
 * What a tracer's dynamics add to the equilibrium moment of some sources. The focus is slow beside
 * the drive, so each source is taken to have settled in its static field of the moment. The Fourier
 * series of that is found at knots along the focus's path, and interpolated between them.
 */
final class DepartureSum {
  private static final int MOST_SAMPLES = 128;

  /** An added lag mixes harmonics, so this many beyond the recorded ones are kept for it. */
  private static final int SPARE_HARMONICS = 6;

  /** In 1/β: how far the static field may move between knots. */
  private static final double KNOT_STEP = 0.5;

  private static final int CUBIC = 4;

  /** An uneven drive is read between rungs of amplitude, at most so far apart in 1/β. */
  private static final double RUNG_STEP = 0.2;

  private static final int LEAST_RUNGS = 25;

  /** A drive within this share of a step from a rung lies on it. */
  private static final double ROUNDING = 1e-6;

  private final Tracer tracer;
  private final Vec3 gradient;
  private final double frequencyHz;
  private final int highest;
  private final double rungMt;

  /** For each step of a period, the cosine and the sine of each harmonic. */
  private final double[][] waves;

  private final Map<Integer, DepartureMap> rungs = new HashMap<>();

  /**
   * @param fine the steps in a period
   * @param lagging whether some source has a relaxation time as well
   */
  DepartureSum(Simulation setup, int fine, boolean lagging) {
    if (setup.samples() > MOST_SAMPLES) {
      throw new BadInputException(
          "A tracer with dynamics is simulated with at most %s samples a period. Lower samples."
              .formatted(MOST_SAMPLES));
    }
    tracer = setup.tracer();
    gradient = setup.scanner().gradientTeslaPerM();
    frequencyHz = setup.scanner().driveFrequencyHz().orElseThrow();
    highest = setup.samples() / 2 + (lagging ? SPARE_HARMONICS : 0);
    double amplitudeMt = setup.scanner().firstPass().amplitudeMt();
    rungMt =
        amplitudeMt
            / Math.max(
                LEAST_RUNGS, Math.ceil(amplitudeMt * tracer.sharpestBetaPerMt() / RUNG_STEP));
    waves = new double[fine][2 * (highest + 1)];
    for (int t = 0; t < fine; t++) {
      // The simulator's drive is a sine, and the series' a cosine.
      double angle = 2 * Math.PI * t / fine + setup.drivePhaseRad() - Math.PI / 2;
      for (int k = 0; k <= highest; k++) {
        waves[t][2 * k] = Math.cos(k * angle);
        waves[t][2 * k + 1] = Math.sin(k * angle);
      }
    }
  }

  /** Makes the tables for the drives that these sources meet. One thread calls it, before use. */
  void prepare(List<Emitter> emitters) {
    int[] missing =
        emitters.stream()
            .mapToDouble(this::rung)
            .mapToObj(rung -> IntStream.of((int) rung, (int) Math.ceil(rung)))
            .flatMapToInt(both -> both)
            .distinct()
            .filter(rung -> !rungs.containsKey(rung))
            .toArray();
    Memory.require(
        Arrays.stream(missing)
            .mapToDouble(rung -> DepartureMap.bytes(tracer, rung * rungMt, highest))
            .sum(),
        "The simulated tracer",
        "Use a more even drive, or fewer samples");
    for (int rung : missing) {
      rungs.put(rung, new DepartureMap(tracer, rung * rungMt, frequencyHz, highest));
    }
  }

  private double rung(Emitter emitter) {
    double rung = emitter.driveMt().length() / rungMt;
    return Math.abs(rung - Math.rint(rung)) < ROUNDING ? Math.rint(rung) : rung;
  }

  /** Takes the focus over whole periods, as {@code [axis][time]} in mm. */
  Path along(double[][] focus) {
    return new Path(focus);
  }

  /** One stretch of the focus's path. It serves one thread. */
  final class Path {
    private final int stride;

    /** What the focus takes from the selection field at each knot, in mT. */
    private final Vec3[] shifts;

    private Path(double[][] focus) {
      int steps = focus[0].length;
      double fastest = 0;
      for (int t = 1; t < steps; t++) {
        fastest = Math.max(fastest, shift(focus, t).minus(shift(focus, t - 1)).length());
      }
      int longest = Math.min(waves.length, (steps - 1) / (CUBIC - 1));
      stride =
          (int) Math.max(1, Math.min(longest, KNOT_STEP / (fastest * tracer.sharpestBetaPerMt())));
      shifts = new Vec3[(steps - 1) / stride + 1];
      Arrays.setAll(shifts, knot -> shift(focus, knot * stride));
    }

    private Vec3 shift(double[][] focus, int t) {
      return Vec3.of(axis -> gradient.get(axis) * focus[axis.index()][t]);
    }

    /** Adds the sources' departures to {@code [receiver][time]}. */
    void add(List<Emitter> emitters, double[][] moments) {
      double[][][] sums = new double[moments.length][shifts.length][waves[0].length];
      for (Emitter emitter : emitters) {
        collect(emitter, sums);
      }
      for (int t = 0; t < moments[0].length; t++) {
        double[] wave = waves[t % waves.length];
        int first = Math.max(0, Math.min(shifts.length - CUBIC, t / stride - 1));
        for (int knot = 0; knot < CUBIC; knot++) {
          double weight = Matrices.lagrange((double) t / stride - first, knot, CUBIC);
          for (int receiver = 0; receiver < moments.length; receiver++) {
            moments[receiver][t] +=
                weight * Matrices.dot(sums[receiver][first + knot], wave, wave.length);
          }
        }
      }
    }

    private void collect(Emitter emitter, double[][][] sums) {
      double rung = rung(emitter);
      if (rung == 0) {
        // With no drive there are no harmonics, and no direction to split the field by.
        return;
      }
      double higher = rung - Math.floor(rung);
      DepartureMap below = Objects.requireNonNull(rungs.get((int) rung));
      DepartureMap above = Objects.requireNonNull(rungs.get((int) Math.ceil(rung)));
      Vec3 direction = emitter.driveMt().times(1 / emitter.driveMt().length());
      double[] series = new double[Departure.PARTS * (highest + 1)];
      for (int knot = 0; knot < shifts.length; knot++) {
        Vec3 field = emitter.selectionMt().minus(shifts[knot]);
        double along = field.dot(direction);
        Vec3 across = field.minus(direction.times(along));
        Arrays.fill(series, 0);
        below.addTo(series, 1 - higher, across.length(), along);
        if (higher > 0) {
          above.addTo(series, higher, across.length(), along);
        }
        for (int receiver = 0; receiver < sums.length; receiver++) {
          Vec3 weight = emitter.weights().get(receiver);
          project(series, weight.dot(direction), weight.dot(across), sums[receiver][knot]);
        }
      }
    }

    private void project(double[] series, double along, double across, double[] sum) {
      for (int k = 0; k <= highest; k++) {
        int first = Departure.PARTS * k;
        sum[2 * k] += along * series[first] + across * series[first + 2];
        sum[2 * k + 1] += along * series[first + 1] + across * series[first + 3];
      }
    }
  }
}
