package org.mh3d.physics.simulation;

import java.util.Random;

/** What a receiver records with no iron present. */
record Disturbance(
    double noiseVolts, long seed, double feedThroughVolts, double interferenceVolts) {
  static final Disturbance NONE = new Disturbance(0, 0, 0, 0);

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
  }
}
