package org.mh3d.calibration.phase;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.PsfTable;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;

/**
 * Settles the π ambiguity of portraits whose phases are right but for their signs. Each harmonic is
 * nearly the derivative of the one below along the drive, and iron is never negative.
 */
final class Signs {
  private Signs() {}

  /** For each channel, whether its sign is wrong. */
  static boolean[] reversed(Portraits portraits, Tracer tracer) {
    if (SlabSigns.suit(portraits)) {
      return SlabSigns.reversed(portraits, tracer);
    }
    List<Portrait> channels = portraits.channels();
    boolean[] reversed = new boolean[channels.size()];
    Map<Channel, Planes> settled = new HashMap<>();
    List<Integer> order =
        IntStream.range(0, channels.size())
            .boxed()
            .sorted(
                Comparator.comparing(
                        (Integer c) -> !isAlongDrive(portraits, channels.get(c).channel()))
                    .thenComparing(c -> channels.get(c).channel().harmonic()))
            .toList();
    for (int c : order) {
      Portrait portrait = channels.get(c);
      Planes values = portrait.inPhase().withoutGaps();
      reversed[c] = evidence(portraits, tracer, portrait.channel(), values, settled) < 0;
      settled.put(portrait.channel(), reversed[c] ? values.times(-1) : values);
    }
    return reversed;
  }

  private static boolean isAlongDrive(Portraits portraits, Channel channel) {
    Pass pass = portraits.scanner().passes().get(channel.pass());
    return pass.receiveAxes().get(channel.receiver()) == pass.driveAxis();
  }

  /** Positive if the sign is right. */
  private static double evidence(
      Portraits portraits,
      Tracer tracer,
      Channel channel,
      Planes values,
      Map<Channel, Planes> settled) {
    Pass pass = portraits.scanner().passes().get(channel.pass());
    Axis drive = pass.driveAxis();
    Axis receiving = pass.receiveAxes().get(channel.receiver());
    Planes below =
        settled.get(new Channel(channel.pass(), channel.receiver(), channel.harmonic() - 1));
    Planes alongDrive =
        settled.get(
            new Channel(channel.pass(), pass.receiveAxes().indexOf(drive), channel.harmonic()));
    if (below != null && portraits.grid().along(drive).length > 1) {
      return values.dot(slope(portraits, below, drive));
    }
    if (alongDrive != null && portraits.grid().along(drive).length > 1) {
      // The magnetisation has no curl as a function of the field.
      return slope(portraits, values, drive).dot(slope(portraits, alongDrive, receiving));
    }
    return skew(portraits, tracer, channel, values);
  }

  /** The central difference with respect to the field at the particle, up to a positive factor. */
  static Planes slope(Portraits portraits, Planes values, Axis axis) {
    Shape shape = values.shape();
    Planes slope = Planes.zeros(shape);
    int dx = axis == Axis.X ? 1 : 0;
    int dy = axis == Axis.Y ? 1 : 0;
    int dz = axis == Axis.Z ? 1 : 0;
    float sign = (float) -Math.signum(portraits.scanner().gradientTeslaPerM().get(axis));
    for (int z = dz; z < shape.nz() - dz; z++) {
      for (int y = dy; y < shape.ny() - dy; y++) {
        for (int x = dx; x < shape.nx() - dx; x++) {
          slope.set(
              x,
              y,
              z,
              sign * (values.get(x + dx, y + dy, z + dz) - values.get(x - dx, y - dy, z - dz)));
        }
      }
    }
    return slope;
  }

  /** Undoes the PSF along the drive, roughly, and returns the third moment of the result. */
  private static double skew(Portraits portraits, Tracer tracer, Channel channel, Planes values) {
    Axis drive = portraits.scanner().passes().get(channel.pass()).driveAxis();
    double[] positions = portraits.grid().along(drive);
    int count = positions.length;
    double[] offsets = new double[count * count];
    Arrays.setAll(offsets, i -> positions[i / count] - positions[i % count]);
    float[] psf =
        new PsfTable(
                PsfKind.EXACT,
                portraits.scanner(),
                channel.pass(),
                tracer,
                List.of(channel.harmonic()),
                offsets,
                Vec3.ZERO)
            .at(new double[][] {{0}, {0}, {0}})
            .psf(channel.harmonic(), Vec3.of(axis -> axis == drive ? 1 : 0), 0)
            .flat();
    double[][] blur = new double[count][count];
    for (int i = 0; i < psf.length; i++) {
      blur[i / count][i % count] = psf[i];
    }
    Cholesky normal = Cholesky.ofGram(blur, 0.02);
    Shape shape = values.shape();
    float[] all = values.flat();
    int stride = drive == Axis.X ? 1 : drive == Axis.Y ? shape.nx() : shape.planeSize();
    return Parallel.sum(
        all.length / count,
        line -> {
          int first = line / stride * stride * count + line % stride;
          double[] matched = new double[count];
          for (int i = 0; i < count; i++) {
            for (int j = 0; j < count; j++) {
              matched[j] += blur[i][j] * all[first + i * stride];
            }
          }
          return Arrays.stream(normal.solve(matched)).map(iron -> iron * iron * iron).sum();
        });
  }
}
