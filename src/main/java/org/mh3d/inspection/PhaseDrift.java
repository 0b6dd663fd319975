package org.mh3d.inspection;

import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Numbers;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

/**
 * Finds a phase that turns during the scan, as it does when the drive and the digitiser share no
 * clock.
 */
final class PhaseDrift {
  /** At the drive's frequency; that is 10° at the fifth harmonic, and costs 1.5% of it. */
  private static final double HARMLESS_RAD = Math.toRadians(2);

  /** A relaxing tracer's own phase changes by nearly this from slab to slab. */
  private static final double HARMLESS_IN_PORTRAITS_RAD = Math.toRadians(30);

  private static final double LEAST_ALIGNMENT = 0.5;
  private static final int STRETCHES = 24;
  private static final int PROBES = 48;

  private PhaseDrift() {}

  /**
   * From the drive's feed-through, where that is steady enough to tell its turning from the iron's
   * own signal.
   */
  static Optional<String> ofFeedThrough(Scan scan, Signal signal) {
    for (DriveRun run : scan.trajectory().runs()) {
      for (int receiver = 0;
          run.periods() >= STRETCHES * PROBES && receiver < scan.scanner().receiverCount();
          receiver++) {
        double turn = turn(signal, run, receiver);
        if (turn > HARMLESS_RAD) {
          return Optional.of(
              "Phase drift: the drive's feed-through turns by "
                  + Numbers.brief(Math.rint(10 * Math.toDegrees(turn)) / 10)
                  + "° during the scan, and harmonic k by k times that. Lock the digitiser to the drive, or import the samples with a reference_channel.");
        }
      }
    }
    return Optional.empty();
  }

  /** The range of the fundamental's phase; 0 if it cannot be told. */
  private static double turn(Signal signal, DriveRun run, int receiver) {
    DoubleSummaryStatistics phases = new DoubleSummaryStatistics();
    DoubleSummaryStatistics sizes = new DoubleSummaryStatistics();
    double scatter = 0;
    double phase = 0;
    for (int stretch = 0; stretch < STRETCHES; stretch++) {
      Readings probes = new Readings(new float[PROBES], new float[PROBES]);
      for (int probe = 0; probe < PROBES; probe++) {
        int period =
            run.firstPeriod()
                + (int) ((long) run.periods() * (stretch * PROBES + probe) / (STRETCHES * PROBES));
        float[] volts = signal.read(period, 1)[receiver];
        for (int n = 0; n < volts.length; n++) {
          probes.real()[probe] += (float) (volts[n] * Math.cos(2 * Math.PI * n / volts.length));
          probes.imaginary()[probe] -=
              (float) (volts[n] * Math.sin(2 * Math.PI * n / volts.length));
        }
      }
      Complex level = probes.median();
      phase += Math.IEEEremainder(level.getArgument() - phase, 2 * Math.PI);
      phases.accept(phase);
      sizes.accept(level.abs());
      scatter = Math.max(scatter, probes.spreadAbout(level));
    }
    double turn = phases.getMax() - phases.getMin();
    double others = Math.max(scatter, sizes.getMax() - sizes.getMin());
    return Math.min(turn, 2) * sizes.getMin() > 3 * others ? turn : 0;
  }

  /** From a strong harmonic, whose values lie on one line through zero if the phase holds. */
  static Optional<String> ofHarmonic(Slabs slabs, Strength strength) {
    if (!(strength.snr() > 4 * Strength.CLEAR_SNR)) {
      return Optional.empty();
    }
    Readings all = slabs.all(strength.channel());
    Complex level = all.level();
    double threshold = strength.peakVolts() / 4;
    Complex whole = all.alignment(level, threshold);
    DoubleSummaryStatistics phases =
        slabs.each(strength.channel()).stream()
            .map(slab -> slab.alignment(level, threshold))
            .filter(alignment -> !alignment.isNaN())
            .mapToDouble(alignment -> alignment.divide(whole).getArgument() / 2)
            .summaryStatistics();
    return whole.abs() >= LEAST_ALIGNMENT
            && phases.getMax() - phases.getMin() <= HARMLESS_IN_PORTRAITS_RAD
        ? Optional.empty()
        : Optional.of(
            "Phase drift: "
                + slabs.label(strength.channel())
                + " has no single phase over the scan. Check the drive's frequency, and that the digitiser is locked to it; a tracer that relaxes very slowly does this too.");
  }
}
