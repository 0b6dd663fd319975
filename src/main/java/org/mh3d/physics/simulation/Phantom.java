package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

/** Iron as point sources, which lie on no grid. */
public record Phantom(String name, List<Source> sources) {
  /** No iron: an empty bore. */
  public static final Phantom EMPTY = new Phantom("empty bore", List.of());

  /** One point of iron, with its own relaxation time at zero field if that is not the tracer's. */
  public record Source(Vec3 positionMm, double ironUg, OptionalDouble relaxationUs) {
    public Source(Vec3 positionMm, double ironUg) {
      this(positionMm, ironUg, OptionalDouble.empty());
    }
  }

  public Phantom {
    sources = List.copyOf(sources);
  }

  public static Phantom point(double xMm, double yMm, double zMm, double ironUg) {
    return sharing("point", List.of(new Vec3(xMm, yMm, zMm)), ironUg);
  }

  /** Points that share the iron equally. */
  public static Phantom sharing(String name, List<Vec3> positionsMm, double totalUg) {
    return new Phantom(
        name,
        positionsMm.stream().map(at -> new Source(at, totalUg / positionsMm.size())).toList());
  }

  /** A source at the centre of each voxel that holds iron. */
  public static Phantom of(String name, Volume ironUg) {
    List<Source> sources = new ArrayList<>();
    Shape shape = ironUg.grid().shape();
    for (int z = 0; z < shape.nz(); z++) {
      for (int y = 0; y < shape.ny(); y++) {
        for (int x = 0; x < shape.nx(); x++) {
          float value = ironUg.values().get(x, y, z);
          if (value < 0 || !Float.isFinite(value)) {
            throw new BadInputException(
                "%s holds %s at column %s, row %s, slice %s. A phantom's values are µg of iron: set negative and missing ones to 0."
                    .formatted(name, Numbers.brief(value), x, y, z + 1));
          }
          if (value > 0) {
            sources.add(new Source(ironUg.grid().at(x, y, z), value));
          }
        }
      }
    }
    return new Phantom(name, sources);
  }

  public double totalUg() {
    return sources.stream().mapToDouble(Source::ironUg).sum();
  }

  public Phantom named(String other) {
    return new Phantom(other, sources);
  }

  public Phantom plus(Phantom other) {
    return new Phantom(name, Stream.concat(sources.stream(), other.sources.stream()).toList());
  }

  /** The same iron, with each position mapped. */
  public Phantom moved(UnaryOperator<Vec3> map) {
    return new Phantom(
        name,
        sources.stream()
            .map(s -> new Source(map.apply(s.positionMm), s.ironUg, s.relaxationUs))
            .toList());
  }

  /** The same iron in another state, such as bound to tissue. */
  public Phantom relaxing(double us) {
    return new Phantom(
        name,
        sources.stream()
            .map(s -> new Source(s.positionMm, s.ironUg, OptionalDouble.of(us)))
            .toList());
  }

  /** The same shape with another total. */
  public Phantom holding(double totalUg) {
    double factor = totalUg / totalUg();
    return new Phantom(
        name,
        sources.stream()
            .map(s -> new Source(s.positionMm, s.ironUg * factor, s.relaxationUs))
            .toList());
  }

  /**
   * The iron in each voxel. A source is shared among its neighbours so that its centre is kept. An
   * axis with one voxel is projected; on the others, iron beyond the grid is left out.
   */
  public Volume render(Grid grid) {
    Volume image = Volume.zeros(grid);
    for (Source source : sources) {
      double[] x = shares(grid.x(), source.positionMm.x());
      double[] y = shares(grid.y(), source.positionMm.y());
      double[] z = shares(grid.z(), source.positionMm.z());
      for (int k = 0; k < z.length; k++) {
        for (int j = 0; z[k] > 0 && j < y.length; j++) {
          for (int i = 0; y[j] > 0 && i < x.length; i++) {
            image.values().data()[k][j * x.length + i] +=
                (float) (source.ironUg * x[i] * y[j] * z[k]);
          }
        }
      }
    }
    return image;
  }

  private static double[] shares(GridAxis axis, double positionMm) {
    double index = axis.size() == 1 ? 0 : axis.indexOf(positionMm);
    double[] shares = new double[axis.size()];
    Arrays.setAll(shares, i -> Math.max(0, 1 - Math.abs(i - index)));
    return shares;
  }

  /** The centre of mass. */
  public Vec3 centreMm() {
    return sources.stream()
        .map(s -> s.positionMm.times(s.ironUg))
        .reduce(Vec3.ZERO, Vec3::plus)
        .times(1 / totalUg());
  }

  /** Each source as a phantom of its own. */
  public List<Phantom> apart() {
    return sources.stream().map(source -> new Phantom(name, List.of(source))).toList();
  }
}
