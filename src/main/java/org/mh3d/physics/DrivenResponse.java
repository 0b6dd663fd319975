package org.mh3d.physics;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.math.Matrices;
import org.mh3d.physics.dynamics.Departure;
import org.mh3d.physics.dynamics.Drive;
import org.mh3d.physics.dynamics.PeriodicLag;

/** The exact response: h_k = (k/π)∮ M(θ)·exp(−ikθ) dθ under the drive B·cos θ. */
final class DrivenResponse implements HarmonicResponse {

  /** The relaxation steps are of second order, and err by 0.5% in harmonic 5 with this many. */
  private static final int LEAST_RELAXING_NODES = 64;

  private static final double LEAST_FIELD_MT = 1e-9;

  /** An added lag mixes harmonics, so those up to this many beyond the highest are kept for it. */
  private static final int SPARE_HARMONICS = 6;

  private record Population(double share, Departure departure) {}

  private final List<Population> populations = new ArrayList<>();

  /** Those of the populations' departures from equilibrium, over a whole period. */
  private final double[][] waves;

  private final Tracer tracer;
  private final List<Integer> harmonics;
  private final double amplitudeMt;
  private final double stepUs;

  /** Midpoint nodes in half a period. */
  private final int nodes;

  private final double[] drive;
  private final double[][] cosines;
  private final double[][] sines;

  DrivenResponse(
      Tracer tracer, double amplitudeMt, OptionalDouble frequencyHz, List<Integer> harmonics) {
    this.tracer = tracer;
    this.harmonics = List.copyOf(harmonics);
    this.amplitudeMt = amplitudeMt;
    int highest = Collections.max(harmonics);
    // Harmonic n falls as exp(−nπ/βB), and the nodes fold harmonic 2·nodes − k onto k.
    int resolving = highest + 8 + (int) Math.min(500, 2 * tracer.sharpestBetaPerMt() * amplitudeMt);
    nodes =
        tracer.relaxationUs() > 0
            ? Math.max(LEAST_RELAXING_NODES, Math.max(resolving, 6 * highest))
            : resolving;
    stepUs = 1e6 / frequencyHz.orElse(PsfTable.NOMINAL_HZ) / (2 * nodes);
    for (Tracer.Core core : tracer.cores()) {
      Drive driven =
          new Drive(
              core.betaPerMt(),
              amplitudeMt,
              frequencyHz.orElse(PsfTable.NOMINAL_HZ),
              highest + SPARE_HARMONICS);
      core.dynamics()
          .ifPresent(own -> populations.add(new Population(core.share(), own.in(driven))));
    }
    waves = Departure.waves(2 * nodes, populations.isEmpty() ? -1 : highest + SPARE_HARMONICS);
    drive = new double[nodes];
    cosines = new double[harmonics.size()][nodes];
    sines = new double[harmonics.size()][nodes];
    for (int n = 0; n < nodes; n++) {
      double angle = Math.PI * (n + 0.5) / nodes;
      drive[n] = amplitudeMt * Math.cos(angle);
      for (int h = 0; h < cosines.length; h++) {
        int k = harmonics.get(h);
        cosines[h][n] = k * Math.cos(k * angle) / nodes;
        sines[h][n] = k * Math.sin(k * angle) / nodes;
      }
    }
  }

  @Override
  public float[] at(double acrossMt, double alongMt) {
    double[] along = new double[2 * nodes];
    double[] across = new double[2 * nodes];
    for (int n = 0; n < nodes; n++) {
      double field = alongMt + drive[n];
      double size = Math.max(LEAST_FIELD_MT, Math.sqrt(field * field + acrossMt * acrossMt));
      across[n] = tracer.magnetisation(size) / size;
      along[n] = across[n] * field;
      across[2 * nodes - 1 - n] = across[n];
      along[2 * nodes - 1 - n] = along[n];
    }
    double[] series = new double[2 * waves.length];
    for (Population population : populations) {
      population.departure.addTo(series, population.share, acrossMt, alongMt);
    }
    for (int i = 0; i < series.length; i++) {
      Matrices.add(
          i % Departure.PARTS < 2 ? along : across,
          series[i],
          waves[i / Departure.PARTS * 2 + i % 2],
          along.length);
    }
    if (tracer.relaxationUs() > 0) {
      relax(acrossMt, alongMt, along, across);
    }
    float[] parts = new float[PARTS * cosines.length];
    for (int h = 0; h < cosines.length; h++) {
      project(along, h, parts, PARTS * h);
      project(across, h, parts, PARTS * h + 2);
    }
    tracer.discrepancy().ifPresent(known -> known.addTo(parts, harmonics, acrossMt, alongMt));
    return parts;
  }

  private void project(double[] period, int harmonic, float[] parts, int place) {
    double real = 0;
    double imaginary = 0;
    for (int n = 0; n < nodes; n++) {
      double mirrored = period[2 * nodes - 1 - n];
      real += cosines[harmonic][n] * (period[n] + mirrored);
      imaginary -= sines[harmonic][n] * (period[n] - mirrored);
    }
    parts[place] = (float) real;
    parts[place + 1] = (float) imaginary;
  }

  /** Replaces each equilibrium by the periodic solution of dM/dt = (equilibrium − M)/τ. */
  private void relax(double acrossMt, double alongMt, double[] along, double[] across) {
    double[] kept = new double[2 * nodes];
    double[] trailing = new double[2 * nodes];
    for (int n = 0; n <= nodes; n++) {
      double middle =
          n == 0 ? amplitudeMt : n == nodes ? -amplitudeMt : (drive[n - 1] + drive[n]) / 2;
      double field = alongMt + middle;
      double steps = stepUs / tracer.relaxationUsAt(Math.sqrt(field * field + acrossMt * acrossMt));
      kept[n] = Math.exp(-steps);
      trailing[n] = (1 - kept[n]) / steps;
      kept[(2 * nodes - n) % kept.length] = kept[n];
      trailing[(2 * nodes - n) % kept.length] = trailing[n];
    }
    PeriodicLag.follow(along, kept, trailing);
    PeriodicLag.follow(across, kept, trailing);
  }
}
