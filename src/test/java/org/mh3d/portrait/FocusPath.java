package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Signal;
import org.mh3d.scan.Trajectory;

/**
 * A path of the focus, built leg by leg, and what a point source gives along it. It shares no code
 * with the simulator.
 */
public final class FocusPath {
  private static final Vec3 GRADIENT = new Vec3(-0.277, -0.277, 0.554);
  private static final double DRIVE_MT = 5;
  private static final double BETA_PER_MT = 0.64;
  private static final int SAMPLES = 16;
  private static final Vec3 SOURCE = new Vec3(3.3, -1.2, 1.7);

  /** The focus during each period, as a function of the share of it that has passed. */
  private final List<DoubleFunction<Vec3>> periods = new ArrayList<>();

  private Vec3 here = Vec3.ZERO;

  /** Goes there between two periods. */
  public FocusPath jump(double x, double y, double z) {
    here = new Vec3(x, y, z);
    return this;
  }

  /** Follows a curve from 0 to 1. */
  public FocusPath follow(int count, DoubleFunction<Vec3> curve) {
    IntStream.range(0, count)
        .forEach(period -> periods.add(share -> curve.apply((period + share) / count)));
    here = curve.apply(1);
    return this;
  }

  public FocusPath line(int count, double x, double y, double z) {
    Vec3 from = here;
    return follow(count, share -> from.plus(new Vec3(x, y, z).minus(from).times(share)));
  }

  public FocusPath rest(int count) {
    return line(count, here.x(), here.y(), here.z());
  }

  /** The magnetisation along the drive, B·cos θ on z. */
  private static double moment(Vec3 focus, double angle) {
    Vec3 field =
        Vec3.of(axis -> GRADIENT.get(axis) * SOURCE.minus(focus).get(axis))
            .plus(new Vec3(0, 0, DRIVE_MT * Math.cos(angle)));
    double xi = BETA_PER_MT * field.length();
    return (1 / Math.tanh(xi) - 1 / xi) * field.z() / field.length();
  }

  /** What a portrait must hold with the focus at rest there. */
  static double harmonic(int order, Vec3 focus) {
    return IntStream.range(0, SAMPLES)
            .mapToDouble(n -> 2 * Math.PI * n / SAMPLES)
            .map(angle -> moment(focus, angle) * Math.cos(order * angle))
            .sum()
        * 2
        / SAMPLES;
  }

  /** The recording, whose positions were logged with this much noise. */
  public Scan scan(double jitterMm) {
    Random random = new Random(1);
    float[][] focus = new float[3][periods.size()];
    float[] volts = new float[periods.size() * SAMPLES];
    for (int period = 0; period < periods.size(); period++) {
      for (Axis axis : Axis.ALL) {
        focus[axis.index()][period] =
            (float) (periods.get(period).apply(0).get(axis) + jitterMm * random.nextGaussian());
      }
      for (int n = 0; n < SAMPLES; n++) {
        volts[period * SAMPLES + n] =
            (float)
                moment(periods.get(period).apply(n / (double) SAMPLES), 2 * Math.PI * n / SAMPLES);
      }
    }
    Signal signal =
        new Signal() {
          @Override
          public int samplesPerPeriod() {
            return SAMPLES;
          }

          @Override
          public List<Integer> harmonics() {
            return List.of(2, 3, 4, 5, 6, 7);
          }

          @Override
          public float[][] read(int first, int count) {
            return new float[][] {
              Arrays.copyOfRange(volts, first * SAMPLES, (first + count) * SAMPLES)
            };
          }
        };
    Scanner scanner =
        new Scanner(
            GRADIENT,
            OptionalDouble.of(25_000),
            List.of(new Pass(Axis.Z, DRIVE_MT, List.of(Axis.Z))));
    return new Scan(
        "path",
        scanner,
        new Trajectory(focus, List.of(new DriveRun(0, periods.size(), 0, Math.PI / 2)), false),
        signal,
        ReceiveChain.UNKNOWN,
        OptionalDouble.empty(),
        List.of());
  }
}
