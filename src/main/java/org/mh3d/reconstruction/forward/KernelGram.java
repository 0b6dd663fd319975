package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Matrices;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.band.Spread;
import org.mh3d.solve.Gram;

/**
 * The overlap of two voxels' portraits, with no pass over the data. PSFs are sums of products, so
 * it is Σ X·Y·Z over all pairs of terms, with one overlap along each axis. It leaves out missing
 * pixels, the drive's tilt, and what different components of a coil have in common.
 */
final class KernelGram implements Gram {

  private final Shape shape;
  private final Zones zones;
  private final List<Group> groups = new ArrayList<>();

  /** The outputs that one input gives in one pass; they differ along the drive alone. */
  private record Group(
      Axis drive, int products, @Nullable Planes sensitivity, Overlaps[] overlaps) {}

  /** Along one axis, the overlap of each term at one place with each term at another. */
  private static final class Overlaps {
    private final IntFunction<double[][]> response;
    private final Map<Integer, double[][]> responses = new ConcurrentHashMap<>();
    private final Map<Integer, Line> known = new ConcurrentHashMap<>();
    private final int places;

    Overlaps(int places, IntFunction<double[][]> response) {
      this.places = places;
      this.response = response;
    }

    Line from(int own) {
      return known.computeIfAbsent(own, Line::new);
    }

    /** Those of one place with the others. */
    final class Line {
      private final double[][] own;
      private final AtomicReferenceArray<double[]> found = new AtomicReferenceArray<>(places);

      private Line(int place) {
        own = responses.computeIfAbsent(place, response::apply);
      }

      double[] to(int other) {
        double[] overlaps = found.get(other);
        return overlaps != null ? overlaps : computed(other);
      }

      private double[] computed(int other) {
        double[][] theirs = responses.computeIfAbsent(other, response::apply);
        double[] overlaps = new double[own.length * own.length];
        for (int i = 0; i < overlaps.length; i++) {
          overlaps[i] = Matrices.dot(own[i / own.length], theirs[i % own.length], own[0].length);
        }
        found.set(other, overlaps);
        return overlaps;
      }
    }
  }

  KernelGram(Grid mesh, FrequencyBand band, PsfKernels kernels, CoilInputs coil, ZonedPsfs psfs) {
    shape = mesh.shape();
    zones = psfs.zones();
    IntPredicate used =
        s ->
            kernels.slots().get(s).tilt().isEmpty()
                && psfs.profiles().stream().anyMatch(zone -> zone.slots()[s].length > 0);
    for (SlotFamily family : SlotFamily.of(kernels, band, used)) {
      FewerTerms fewer = new FewerTerms(family, mesh);
      Overlaps[] overlaps = new Overlaps[3];
      for (Axis axis : Axis.ALL) {
        int size = shape.size(axis);
        overlaps[axis.index()] =
            new Overlaps(
                size * (axis == family.drive() ? zones.count() : 1),
                place ->
                    fewer.responses(
                        psfs.profiles().get(place / size),
                        axis,
                        Spread.at(mesh.get(axis).at(place % size))));
      }
      groups.add(
          new Group(
              family.drive(),
              fewer.terms() * fewer.terms(),
              coil.maps().isEmpty() ? null : coil.maps().get(family.first().input().index()),
              overlaps));
    }
  }

  @Override
  public double[] row(int voxel, int[] others) {
    double[] row = new double[others.length];
    for (Group group : groups) {
      add(group, voxel, others, row);
    }
    return row;
  }

  /** Voxels come in runs along x, which share the overlaps along y and z. */
  private void add(Group group, int voxel, int[] others, double[] row) {
    Overlaps.Line[] lines = new Overlaps.Line[3];
    Arrays.setAll(lines, a -> group.overlaps[a].from(place(group, a, voxel)));
    Planes sensitivity = group.sensitivity;

    double[] shared = new double[group.products];
    boolean zoned = zones.count() > 1;
    for (int j = 0, start = -shape.nx(); j < others.length; j++) {
      int x = others[j] - start;
      if (x < 0 || x >= shape.nx() || (zoned && zones.of(others[j]) != zones.of(others[j - 1]))) {
        x = others[j] % shape.nx();
        start = others[j] - x;
        Matrices.multiply(
            shared,
            lines[1].to(place(group, 1, others[j])),
            lines[2].to(place(group, 2, others[j])));
      }
      row[j] +=
          (sensitivity == null
                  ? 1
                  : (double) sensitivity.get(shape.unstacked(voxel))
                      * sensitivity.get(shape.unstacked(others[j])))
              * Matrices.dot(
                  lines[0].to(zoned && group.drive == Axis.X ? place(group, 0, others[j]) : x),
                  shared,
                  shared.length);
    }
  }

  /** Along the drive, each zone has places of its own. */
  private int place(Group group, int axis, int voxel) {
    int index =
        axis == 0
            ? voxel % shape.nx()
            : axis == 1 ? voxel / shape.nx() % shape.ny() : voxel / shape.planeSize() % shape.nz();
    return axis == group.drive.index() && zones.count() > 1
        ? index + zones.of(voxel) * shape.size(group.drive)
        : index;
  }
}
