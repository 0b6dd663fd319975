package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Planes;
import org.mh3d.base.math.Robust;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;

/** The noise that each channel of some corrected portraits is taken to have, in volts. */
public final class ChannelNoise {
  /** No model explains data to better than this share of their peak. */
  private static final double FLOOR = 1e-4;

  /**
   * Harmonics of one coil have similar noise; an estimate further out has mistaken signal for it.
   */
  private static final double WIDEST_RATIO = 4;

  private ChannelNoise() {}

  /** All zero if the portraits are. */
  public static double[] of(Portraits portraits) {
    List<Portrait> channels = portraits.channels();
    double[] noise = new double[channels.size()];
    double[] peaks = new double[noise.length];
    Parallel.forEach(noise.length, c -> peaks[c] = channels.get(c).inPhase().largestSize());
    for (int c = 0; c < noise.length; c++) {
      Channel channel = channels.get(c).channel();
      int[] sameCoil =
          IntStream.range(0, noise.length)
              .filter(other -> channels.get(other).channel().receiver() == channel.receiver())
              .toArray();
      double usual = Robust.median(sameCoil.length, i -> channels.get(sameCoil[i]).noiseVolts());
      noise[c] =
          usual > 0
              ? Math.max(
                  usual / WIDEST_RATIO,
                  Math.min(usual * WIDEST_RATIO, channels.get(c).noiseVolts()))
              : Arrays.stream(sameCoil)
                  .mapToDouble(other -> spread(channels.get(other)))
                  .min()
                  .orElseThrow();
      noise[c] =
          Math.max(
              noise[c],
              FLOOR
                  * Arrays.stream(sameCoil).mapToDouble(other -> peaks[other]).max().orElseThrow());
    }
    double largest = Arrays.stream(noise).max().orElseThrow();
    return Arrays.stream(noise).map(volts -> volts > 0 ? volts : largest).toArray();
  }

  /**
   * Where the scan gave no estimate: the quadrature part holds little but noise, and failing that,
   * so do most pixels.
   */
  private static double spread(Portrait portrait) {
    Planes quadrature = portrait.quadrature();
    float[] values =
        (quadrature == null || quadrature.largestSize() == 0 ? portrait.inPhase() : quadrature)
            .flat();
    return Robust.spread(values.length, i -> values[i]);
  }
}
