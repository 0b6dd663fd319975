package org.mh3d.measure;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import org.mh3d.base.Grid;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

/** Tells by which number an image's source at some place is listed. */
public final class SourceNumbers implements Function<Vec3, OptionalInt> {
  private final Grid grid;
  private final Vec3 lengthsMm;
  private final List<Region> sources;
  private final Map<Vec3, OptionalInt> known = new HashMap<>();

  /** Takes the tracer's ℓ on each axis. */
  public SourceNumbers(Volume image, Vec3 lengthsMm) {
    grid = image.grid();
    this.lengthsMm = lengthsMm;
    sources = SourceFinder.find(image, lengthsMm, OptionalDouble.empty());
  }

  /** From 1; empty if no source comes within one ℓ. */
  @Override
  public OptionalInt apply(Vec3 positionMm) {
    return known.computeIfAbsent(positionMm, this::nearest);
  }

  private OptionalInt nearest(Vec3 positionMm) {
    OptionalInt nearest = OptionalInt.empty();
    double least = 1;
    for (int source = 0; source < sources.size(); source++) {
      for (int voxel : sources.get(source).voxels()) {
        Vec3 away = grid.at(voxel).minus(positionMm);
        double lengths = Vec3.of(axis -> away.get(axis) / lengthsMm.get(axis)).length();
        if (lengths < least) {
          least = lengths;
          nearest = OptionalInt.of(source + 1);
        }
      }
    }
    return nearest;
  }
}
