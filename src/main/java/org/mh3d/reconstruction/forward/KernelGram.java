package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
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
  private record Group(Axis drive, @Nullable Planes sensitivity, Overlaps[] overlaps) {}

  /** Along one axis, the overlap of each term at one place with each term at another. */
  private static final class Overlaps {
    private final IntFunction<double[][]> response;
    private final Map<Integer, double[][]> responses = new ConcurrentHashMap<>();
    private final Map<Integer, AtomicReferenceArray<double[]>> known = new ConcurrentHashMap<>();
    private final int places;

    Overlaps(int places, IntFunction<double[][]> response) {
      this.places = places;
      this.response = response;
    }

    /** Those of one place with each of some others. */
    double[][] between(int own, int[] others) {
      AtomicReferenceArray<double[]> line =
          known.computeIfAbsent(own, key -> new AtomicReferenceArray<>(places));
      double[][] found = new double[others.length][];
      for (int j = 0; j < found.length; j++) {
        found[j] = line.get(others[j]);
        if (found[j] == null) {
          found[j] =
              products(
                  responses.computeIfAbsent(own, response::apply),
                  responses.computeIfAbsent(others[j], response::apply));
          line.set(others[j], found[j]);
        }
      }
      return found;
    }

    private static double[] products(double[][] first, double[][] second) {
      int terms = first.length;
      double[] overlaps = new double[terms * terms];
      for (int i = 0; i < overlaps.length; i++) {
        overlaps[i] = Matrices.dot(first[i / terms], second[i % terms], first[0].length);
      }
      return overlaps;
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
      Overlaps[] overlaps = new Overlaps[3];
      for (Axis axis : Axis.ALL) {
        int size = shape.size(axis);
        overlaps[axis.index()] =
            new Overlaps(
                size * (axis == family.drive() ? zones.count() : 1),
                place ->
                    family.responses(
                        psfs.profiles().get(place / size),
                        axis,
                        Spread.at(mesh.get(axis).at(place % size))));
      }
      groups.add(
          new Group(
              family.drive(),
              coil.maps().isEmpty() ? null : coil.maps().get(family.first().input().index()),
              overlaps));
    }
  }

  @Override
  public double[] row(int voxel, int[] others) {
    double[] row = new double[others.length];

    for (Group group : groups) {
      int[][] own = places(group, new int[] {voxel});
      int[][] theirs = places(group, others);
      double[][][] overlaps = new double[3][][];
      for (int a = 0; a < 3; a++) {
        overlaps[a] = group.overlaps[a].between(own[a][0], theirs[a]);
      }
      Planes sensitivity = group.sensitivity;
      for (int j = 0; j < row.length; j++) {
        row[j] +=
            (sensitivity == null ? 1 : (double) sensitivity.get(voxel) * sensitivity.get(others[j]))
                * sum(overlaps[0][j], overlaps[1][j], overlaps[2][j]);
      }
    }
    return row;
  }

  /** By axis and voxel. Along the drive, each zone has places of its own. */
  private int[][] places(Group group, int[] voxels) {
    int[][] places = new int[3][voxels.length];
    for (int j = 0; j < voxels.length; j++) {
      places[0][j] = voxels[j] % shape.nx();
      places[1][j] = voxels[j] / shape.nx() % shape.ny();
      places[2][j] = voxels[j] / shape.planeSize();
      if (zones.count() > 1) {
        places[group.drive.index()][j] += zones.of(voxels[j]) * shape.size(group.drive);
      }
    }
    return places;
  }

  private static double sum(double[] x, double[] y, double[] z) {
    double even = 0;
    double odd = 0;
    int last = x.length - 1;
    for (int i = 0; i < last; i += 2) {
      even += x[i] * y[i] * z[i];
      odd += x[i + 1] * y[i + 1] * z[i + 1];
    }
    return even + odd + (last % 2 == 0 ? x[last] * y[last] * z[last] : 0);
  }
}
