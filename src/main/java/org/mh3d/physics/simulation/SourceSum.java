package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/** Follows every source through the field of every instant. */
final class SourceSum implements Response {
  private final List<Emitter> emitters;
  private final Vec3 gradient;
  private final Optional<DepartureSum> dynamics;

  /** By a source's own relaxation time. */
  private final Map<OptionalDouble, Magnetisation> magnetisations = new HashMap<>();

  SourceSum(
      List<Emitter> emitters, Simulation setup, double stepUs, Optional<DepartureSum> dynamics) {
    this.dynamics = dynamics;
    this.emitters = emitters;
    gradient = setup.scanner().gradientTeslaPerM();
    double amplitudeMt = setup.scanner().firstPass().amplitudeMt();
    double largestMt = Math.max(amplitudeMt, largestFieldMt(setup.raster()));
    for (Emitter emitter : emitters) {
      magnetisations.computeIfAbsent(
          emitter.relaxationUs(),
          us ->
              new Magnetisation(
                  setup.tracer(), setup.relaxationLaw(us), stepUs, amplitudeMt, largestMt));
    }
  }

  @Override
  public double[][] moments(double[][] focus, double[] drive) {
    double[][] field = new double[3][drive.length];
    double[] scratch = new double[drive.length];
    double[][] moments = new double[emitters.get(0).weights().size()][drive.length];
    double[][] none = new double[moments.length][drive.length];
    Optional<DepartureSum.Path> path = dynamics.map(sum -> sum.along(focus));
    List<Emitter> prompt = new ArrayList<>();
    for (Emitter emitter : emitters) {
      for (Axis axis : Axis.ALL) {
        fieldAlong(
            gradient.get(axis),
            emitter.selectionMt().get(axis),
            focus[axis.index()],
            emitter.driveMt().get(axis),
            drive,
            field[axis.index()]);
      }
      Magnetisation own = Objects.requireNonNull(magnetisations.get(emitter.relaxationUs()));
      double[][] departures = none;
      if (!own.relaxes()) {
        prompt.add(emitter);
      } else if (path.isPresent()) {
        departures = new double[moments.length][drive.length];
        path.get().add(List.of(emitter), departures);
      }
      own.add(field, emitter.weights(), departures, scratch, moments);
    }
    // Sources with no lag of their own share one Fourier series.
    path.ifPresent(shared -> shared.add(prompt, moments));
    return moments;
  }

  private static void fieldAlong(
      double gradient,
      double selection,
      double[] focus,
      double peak,
      double[] drive,
      double[] out) {
    for (int t = 0; t < out.length; t++) {
      out[t] = selection - gradient * focus[t] + peak * drive[t];
    }
  }

  private double largestFieldMt(Zigzag raster) {
    double largest = 0;
    for (Emitter emitter : emitters) {
      Vec3 farthest =
          Vec3.of(
              axis ->
                  Math.abs(
                          emitter.selectionMt().get(axis)
                              - gradient.get(axis) * raster.centreMm().get(axis))
                      + Math.abs(gradient.get(axis)) * raster.spanMm(axis) / 2);
      largest = Math.max(largest, farthest.length() + emitter.driveMt().length());
    }
    return largest;
  }
}
