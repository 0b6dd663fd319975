package org.mh3d.reconstruction.blind;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.PortraitOperator;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Problem;

/**
 * The model of any {@link Guess} on one mesh. The mesh fixes the band, so all guesses have the same
 * data.
 *
 * @param portraits a sinogram, if the line turns
 * @param probes the voxels whose signals set the model's norm
 */
record RoughModel(Mesh mesh, Portraits portraits, ScannerFields fields, List<Integer> probes) {
  private static final int PROBES = 7;

  /** With one probe in the middle of the mesh. */
  static RoughModel of(Mesh mesh, Portraits portraits, ScannerFields fields) {
    Shape shape = mesh.grid().shape();
    int middle = shape.nz() / 2 * shape.planeSize() + shape.ny() / 2 * shape.nx() + shape.nx() / 2;
    return new RoughModel(mesh, portraits, fields, List.of(middle));
  }

  /**
   * Both parts of the data, with a model in which a voxel's unit gives a signal of norm 1. The L1
   * term then weighs signal, and favours no guess for being strong.
   *
   * @param points the probes' signals, in any unit
   */
  record Posed(Problem problem, WhitenedPortraits whitened, List<Planes> points) {
    boolean hasQuadrature() {
      return whitened.hasQuadrature();
    }
  }

  int channels() {
    return portraits.channels().size();
  }

  Posed pose(Guess guess) {
    Scanner driven = portraits.scanner().withAmplitudes(guess::amplitudeMt);
    Portraits data = portraits.withScanner(driven);
    Tracer tracer = guess.tracer(driven);
    List<Gain> gains =
        IntStream.range(0, channels()).mapToObj(c -> gain(c, guess.gains().get(c))).toList();
    Calibration calibration =
        Calibration.ideal(driven, tracer, List.of()).withGains(gains, OptionalDouble.empty());
    PortraitOperator operator =
        new PortraitOperator(mesh, data, calibration, Optional.empty(), fields);
    WhitenedPortraits whitened =
        new PortraitModel(mesh, calibration, data, operator, fields).inPhase().withQuadrature();
    LinearOperator plain = whitened.operator(operator.nominal());
    List<Planes> points = new ArrayList<>();
    for (int voxel : probes) {
      Planes unit = Planes.zeros(plain.domain());
      unit.add(voxel, 1);
      points.add(plain.forward(unit));
    }
    double norm = Math.sqrt(points.stream().mapToDouble(own -> own.dot(own)).average().orElse(1));
    Problem problem = whitened.problem(operator.nominal().over(new double[] {norm}));
    return new Posed(problem, whitened, points);
  }

  /**
   * The same with its norm taken where an image has its iron. Slabs lie so far apart that the norm
   * of a point's signal depends on its place, and differently for each guess.
   */
  RoughModel probedAt(Planes image) {
    List<Integer> places = new ArrayList<>();
    double each = image.sum() / PROBES;
    double sum = 0;
    for (int voxel : image.positive()) {
      sum += image.get(voxel);
      while (sum > (places.size() + 0.5) * each) {
        places.add(voxel);
      }
    }
    return places.isEmpty() ? this : new RoughModel(mesh, portraits, fields, places);
  }

  /** One channel's share of the energy of a point's signal. */
  double share(Posed posed, int channel) {
    double own = 0;
    double all = 0;
    for (Planes point : posed.points) {
      own += channel(posed, point, channel, false).dot(point);
      all += point.dot(point);
    }
    return own / all;
  }

  /** The data stay as they are turned, and the lag turns the model to meet them. */
  private Gain gain(int channel, Complex factor) {
    return new Gain(
        portraits.channels().get(channel).channel(), factor.abs(), 0, -factor.getArgument(), 0);
  }

  /** The phase along which a point's signal mostly lies in one channel; of the two, the nearer. */
  double axisRad(Posed posed, int channel, double nearRad) {
    if (!posed.hasQuadrature()) {
      return nearRad;
    }
    Planes a = posed.points.get(0).part(channel, 2 * channels());
    Planes b = posed.points.get(0).part(channels() + channel, 2 * channels());
    double axis = Math.atan2(2 * a.dot(b), a.dot(a) - b.dot(b)) / 2;
    return nearRad + Math.IEEEremainder(axis - nearRad, Math.PI);
  }

  /** One channel of a signal, with the others zero; times i if it is to be turned. */
  Planes channel(Posed posed, Planes signal, int channel, boolean turned) {
    int count = posed.hasQuadrature() ? 2 * channels() : channels();
    Planes[] parts = new Planes[count];
    Arrays.fill(parts, Planes.zeros(signal.part(0, count).shape()));
    Planes inPhase = signal.part(channel, count);
    if (posed.hasQuadrature()) {
      Planes quadrature = signal.part(channels() + channel, count);
      parts[channel] = turned ? quadrature.times(-1) : inPhase;
      parts[channels() + channel] = turned ? inPhase : quadrature;
    } else if (!turned) {
      parts[channel] = inPhase;
    }
    return Planes.stack(List.of(parts));
  }
}
