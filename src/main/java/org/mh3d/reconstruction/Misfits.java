package org.mh3d.reconstruction;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.mh3d.base.Planes;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;

/**
 * How well a model explains the in-phase portraits, as ‖A·ρ − d‖/‖d‖.
 *
 * @param beyondNoise the same for all channels, without what the noise accounts for
 * @param turnRad how far the strongest channel's values lie off the calibration's phase; 0 if the
 *     noise hides that
 */
record Misfits(double overall, Map<Channel, Double> byChannel, double beyondNoise, double turnRad) {
  /** Real scanners fit to 10–20%. */
  static final double POOR = 0.2;

  /**
   * The in-phase part can fit well although the tracer lags more than the calibration's; the phase
   * shows it. Filled regions of the calibration's own tracer turn by less than this.
   */
  private static final double TURNED_RAD = Math.toRadians(8);

  /** Compares portraits with their residuals. */
  static Misfits of(Portraits portraits, Portraits residuals) {
    int count = portraits.channels().size();
    double[][] sums = new double[count][];
    Parallel.forEach(
        count,
        c ->
            sums[c] =
                sums(portraits.channels().get(c).inPhase(), residuals.channels().get(c).inPhase()));
    Map<Channel, Double> byChannel = new LinkedHashMap<>();
    double data = Double.MIN_NORMAL;
    double left = 0;
    double unexplained = 0;
    int strongest = 0;
    for (int c = 0; c < count; c++) {
      Portrait portrait = portraits.channels().get(c);
      byChannel.put(portrait.channel(), sums[c][0] > 0 ? Math.sqrt(sums[c][1] / sums[c][0]) : 0);
      data += sums[c][0];
      left += sums[c][1];
      strongest = sums[c][0] > sums[strongest][0] ? c : strongest;
      unexplained +=
          Math.max(0, sums[c][1] - sums[c][2] * portrait.noiseVolts() * portrait.noiseVolts());
    }
    return new Misfits(
        Math.sqrt(left / data),
        Collections.unmodifiableMap(byChannel),
        Math.sqrt(unexplained / data),
        turn(portraits.channels().get(strongest), sums[strongest][0]));
  }

  private static double turn(Portrait portrait, double energy) {
    Planes quadrature = portrait.quadrature();
    if (quadrature == null || !(energy > 0)) {
      return 0;
    }
    double crossed =
        Parallel.sum(
            quadrature.data().length,
            z -> crossed(portrait.inPhase().data()[z], quadrature.data()[z]));
    return Math.abs(crossed) > 6 * portrait.noiseVolts() * Math.sqrt(energy)
        ? Math.atan(crossed / energy)
        : 0;
  }

  private static double crossed(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      double product = (double) a[i] * b[i];
      sum += Double.isNaN(product) ? 0 : product;
    }
    return sum;
  }

  /** Σd², Σr² and the number of pixels, without those that are missing. */
  private static double[] sums(Planes data, Planes residual) {
    double[] sums = new double[3];
    for (int z = 0; z < data.data().length; z++) {
      add(data.data()[z], residual.data()[z], sums);
    }
    return sums;
  }

  private static void add(float[] data, float[] residual, double[] sums) {
    double all = 0;
    double left = 0;
    int pixels = 0;
    for (int i = 0; i < data.length; i++) {
      if (!Float.isNaN(residual[i])) {
        all += (double) data[i] * data[i];
        left += (double) residual[i] * residual[i];
        pixels++;
      }
    }
    sums[0] += all;
    sums[1] += left;
    sums[2] += pixels;
  }

  /** A warning if a model does not fit whose parameters were not fitted to the scan. */
  Optional<String> warning(String name) {
    if (beyondNoise <= POOR && Math.abs(turnRad) > TURNED_RAD) {
      return Optional.of(
          "The phase of "
              + name
              + " differs from the calibration's by "
              + Math.round(Math.toDegrees(Math.abs(turnRad)))
              + "°, so amounts may be wrong. Its tracer may relax differently, as bound tracer does, or the receive chain has drifted. Calibrate again, with tracer in the same state.");
    }
    return beyondNoise > POOR
        ? Optional.of(
            "The model does not fit "
                + name
                + ": its misfit is more than the noise explains, so amounts may be wrong. Check that the calibration is of this tracer and scanner, and look for background in the residual portraits.")
        : Optional.empty();
  }
}
