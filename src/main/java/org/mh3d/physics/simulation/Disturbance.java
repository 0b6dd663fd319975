package org.mh3d.physics.simulation;

import java.util.Random;

/** What a receiver records with no iron present. */
record Disturbance(
    double noiseVolts,
    long seed,
    double feedThroughVolts,
    double interferenceVolts,
    double wanderVolts,
    int bursts,
    double burstVolts) {
  /** Wander is white noise through two low-passes of this time constant: 24 ms at 25 kHz. */
  private static final double WANDER_PERIODS = 600;

  /** A burst rings between the second and fifth harmonics, and decays with this time constant. */
  private static final double RING_PERIODS = 0.6;

  private static final int BURST_PERIODS = 4;

  void addTo(float[][] volts, int samples) {
    double[] tones = new double[samples];
    for (int harmonic = 1; 2 * harmonic < samples; harmonic++) {
      double amplitude = harmonic == 1 ? feedThroughVolts : interferenceVolts;
      for (int i = 0; i < samples; i++) {
        // The phases are arbitrary, and the same in every scan.
        tones[i] += amplitude * Math.cos(2 * Math.PI * harmonic * i / samples + 2.4 * harmonic);
      }
    }
    // Random's sequence is fixed by its specification, so a seed gives one scan on every Java.
    Random random = new Random(seed);
    for (float[] channel : volts) {
      for (int i = 0; i < channel.length; i++) {
        double noise = noiseVolts > 0 ? noiseVolts * random.nextGaussian() : 0;
        channel[i] += (float) (tones[i % samples] + noise);
      }
    }
    for (float[] channel : volts) {
      for (int harmonic = 2; wanderVolts > 0 && 2 * harmonic < samples; harmonic++) {
        addWander(channel, samples, harmonic, random);
      }
    }
    for (int burst = 0; burst < bursts; burst++) {
      addBurst(volts, samples, random);
    }
  }

  private void addWander(float[] channel, int samples, int harmonic, Random random) {
    double kept = Math.exp(-1 / WANDER_PERIODS);
    // Each part of the amplitude then has half of its mean square.
    double push = wanderVolts / harmonic * Math.sqrt(2 * WANDER_PERIODS);
    for (int part = 0; part < 2; part++) {
      double[] wave = new double[samples];
      for (int i = 0; i < samples; i++) {
        wave[i] = Math.cos(2 * Math.PI * harmonic * i / samples + part * Math.PI / 2);
      }
      double once = 0;
      double twice = 0;
      for (int period = (int) (-8 * WANDER_PERIODS); period < channel.length / samples; period++) {
        once = kept * once + (1 - kept) * push * random.nextGaussian();
        twice = kept * twice + (1 - kept) * once;
        for (int i = 0; period >= 0 && i < samples; i++) {
          channel[period * samples + i] += (float) (twice * wave[i]);
        }
      }
    }
  }

  private void addBurst(float[][] volts, int samples, Random random) {
    int start = random.nextInt(volts[0].length);
    double order = 2 + 3 * random.nextDouble();
    double size = burstVolts * (0.2 + 0.8 * random.nextDouble());
    for (float[] channel : volts) {
      for (int i = 0; i < Math.min(BURST_PERIODS * samples, channel.length - start); i++) {
        double age = i / (double) samples;
        channel[start + i] +=
            (float) (size * Math.exp(-age / RING_PERIODS) * Math.sin(2 * Math.PI * order * age));
      }
    }
  }
}
