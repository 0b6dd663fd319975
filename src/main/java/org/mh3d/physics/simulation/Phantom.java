package org.mh3d.physics.simulation;

import java.util.ArrayList;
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

/**
 * Iron as point sources, which lie on no grid.
 *
 * @param tissue whether the points only sample iron that fills space, and may be summed in bulk
 */
public record Phantom(String name, List<Source> sources, boolean tissue) {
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

  public Phantom(String name, List<Source> sources) {
    this(name, sources, false);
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
    return new Phantom(other, sources, tissue);
  }

  Phantom asTissue() {
    return new Phantom(name, sources, true);
  }

  public Phantom plus(Phantom other) {
    return new Phantom(
        name,
        Stream.concat(sources.stream(), other.sources.stream()).toList(),
        tissue || other.tissue);
  }

  /** The same iron, with each position mapped. */
  public Phantom moved(UnaryOperator<Vec3> map) {
    return each(s -> new Source(map.apply(s.positionMm), s.ironUg, s.relaxationUs));
  }

  /** The same iron in another state, such as bound to tissue. */
  public Phantom relaxing(double us) {
    return each(s -> new Source(s.positionMm, s.ironUg, OptionalDouble.of(us)));
  }

  /** The same shape with another total. */
  public Phantom holding(double totalUg) {
    double factor = totalUg / totalUg();
    return each(s -> new Source(s.positionMm, s.ironUg * factor, s.relaxationUs));
  }

  private Phantom each(UnaryOperator<Source> change) {
    return new Phantom(name, sources.stream().map(change).toList(), tissue);
  }

  /**
   * The iron in each voxel. A source is shared among its neighbours so that its centre is kept. An
   * axis with one voxel is projected; on the others, iron beyond the grid is left out.
   */
  public Volume render(Grid grid) {
    Volume image = Volume.zeros(grid);
    for (Source source : sources) {
      double x = index(grid.x(), source.positionMm.x());
      double y = index(grid.y(), source.positionMm.y());
      double z = index(grid.z(), source.positionMm.z());
      for (int k = first(z); k < Math.min(grid.z().size(), z + 1); k++) {
        for (int j = first(y); j < Math.min(grid.y().size(), y + 1); j++) {
          for (int i = first(x); i < Math.min(grid.x().size(), x + 1); i++) {
            image.values().data()[k][j * grid.x().size() + i] +=
                (float)
                    (source.ironUg
                        * (1 - Math.abs(i - x))
                        * (1 - Math.abs(j - y))
                        * (1 - Math.abs(k - z)));
          }
        }
      }
    }
    return image;
  }

  private static double index(GridAxis axis, double positionMm) {
    return axis.size() == 1 ? 0 : axis.indexOf(positionMm);
  }

  private static int first(double index) {
    return (int) Math.max(0, index);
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
