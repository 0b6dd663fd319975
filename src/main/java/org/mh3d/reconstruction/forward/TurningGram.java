package org.mh3d.reconstruction.forward;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Matrices;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.reconstruction.band.BandAxis;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.band.SeparableKernel;
import org.mh3d.reconstruction.band.Spread;
import org.mh3d.reconstruction.turning.LineProjection;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Gram;

/**
 * The overlap of two voxels' portraits over all angles of a turning line. It is Σ C(k)·T(k) over
 * the frequencies k across the bore: C sums cos(k·distance) over the angles, and T is the overlap
 * along the bore at that frequency. It leaves out missing pixels and the raster's edges.
 */
final class TurningGram implements Gram {

  private final Grid mesh;
  private final Shape shape;
  private final Axis bore;
  private final Axis across;
  private final FrequencyBand band;
  private final PsfKernels kernels;
  private final ZonedPsfs psfs;
  private final List<Vec3> directions;

  /** The frequencies are odd multiples of half of this. */
  private final double stepPerMm;

  private final double scale;

  /** {@code [even, odd][frequency][weight in the band]}. */
  private final double[][][] transforms;

  private final Map<Integer, float[][]> responses = new ConcurrentHashMap<>();
  private final Map<Integer, AtomicReferenceArray<double[]>> alongBore = new ConcurrentHashMap<>();
  private final AtomicReferenceArray<double[]> overAngles;

  /** By axis, what a step adds to the number of a distance across the bore. */
  private final int[] strides = new int[3];

  TurningGram(
      Grid mesh,
      Scanner scanner,
      PortraitGrid raster,
      FrequencyBand band,
      PsfKernels kernels,
      ZonedPsfs psfs) {
    this.mesh = mesh;
    shape = mesh.shape();
    this.band = band;
    this.kernels = kernels;
    this.psfs = psfs;
    bore = scanner.bore();
    across = scanner.acrossAxis();
    directions = LineProjection.directions(scanner);
    int distances = 1;
    for (Axis other : bore.others()) {
      strides[other.index()] = distances;
      distances *= 2 * mesh.get(other).size();
    }
    overAngles = new AtomicReferenceArray<>(distances);
    BandAxis axis = band.along(across);
    stepPerMm = Math.PI / axis.reachMm();
    scale = stepPerMm / Math.PI / raster.meanStepMm(across);
    double[] frequencies =
        new GridAxis(stepPerMm / 2, stepPerMm, (int) (axis.highestPerMm() / stepPerMm) + 1)
            .positions();
    transforms =
        new double[][][] {
          axis.transform(frequencies, raster.spanMm(across) / 2, false),
          axis.transform(frequencies, raster.spanMm(across) / 2, true)
        };
  }

  @Override
  public double[] row(int voxel, int[] others) {
    double[] row = new double[others.length];
    int places = psfs.zones().count() * mesh.get(bore).size();
    int own = place(voxel);
    int column = column(voxel);
    AtomicReferenceArray<double[]> line =
        alongBore.computeIfAbsent(own, key -> new AtomicReferenceArray<>(places));
    for (int j = 0; j < row.length; j++) {
      int other = place(others[j]);
      if (line.get(other) == null) {
        line.set(other, overlaps(own, other));
      }
      int distance = Math.abs(column(others[j]) - column);
      if (overAngles.get(distance) == null) {
        overAngles.set(
            distance, cosines(mesh.at(inLayer(voxel)).minus(mesh.at(inLayer(others[j])))));
      }
      row[j] =
          scale * Matrices.dot(line.get(other), overAngles.get(distance), transforms[0].length);
    }
    return row;
  }

  private int inLayer(int voxel) {
    return shape.unstacked(voxel);
  }

  private int column(int voxel) {
    int row = inLayer(voxel) / mesh.x().size();
    return voxel % mesh.x().size() * strides[0]
        + row % mesh.y().size() * strides[1]
        + row / mesh.y().size() * strides[2];
  }

  /** Along the bore, each zone has places of its own. */
  private int place(int voxel) {
    return shape.index(inLayer(voxel), bore)
        + (psfs.zones().count() > 1 ? psfs.zones().of(voxel) * mesh.get(bore).size() : 0);
  }

  private double[] overlaps(int a, int b) {
    float[][] first = responses.computeIfAbsent(a, this::response);
    float[][] second = responses.computeIfAbsent(b, this::response);
    double[] overlaps = new double[first.length];
    for (int k = 0; k < overlaps.length; k++) {
      double sum = 0;
      for (int i = 0; i < first[k].length; i++) {
        sum += (double) first[k][i] * second[k][i];
      }
      overlaps[k] = sum;
    }
    return overlaps;
  }

  /** By frequency, what a voxel gives along the bore in all outputs, end to end. */
  private float[][] response(int place) {
    int size = mesh.get(bore).size();
    double[][][] profiles = psfs.profiles().get(place / size).slots();
    int[] used =
        IntStream.range(0, profiles.length)
            .filter(s -> psfs.profiles().stream().anyMatch(zone -> zone.slots()[s].length > 0))
            .toArray();
    int length = band.along(bore).size();
    float[][] all = new float[transforms[0].length][used.length * length];
    for (int n = 0; n < used.length; n++) {
      if (profiles[used[n]].length == 0) {
        continue;
      }
      SeparableKernel kernel = kernels.kernel(kernels.slots().get(used[n]), profiles[used[n]]);
      double[][] along = band.responses(kernel, bore, Spread.at(mesh.get(bore).at(place % size)));
      for (int k = 0; k < all.length; k++) {
        double[] heights =
            Matrices.times(
                kernel.weights()[across.index()],
                transforms[kernel.odd().contains(across) ? 1 : 0][k]);
        double[] sum = new double[along[0].length];
        for (int m = 0; m < along.length; m++) {
          Matrices.add(sum, heights[m], along[m], sum.length);
        }
        for (int i = 0; i < sum.length; i++) {
          all[k][n * length + i] = (float) sum[i];
        }
      }
    }
    return all;
  }

  private double[] cosines(Vec3 apartMm) {
    double[] sums = new double[transforms[0].length];
    for (Vec3 direction : directions) {
      double angle = stepPerMm * apartMm.dot(direction);
      double twice = 2 * Math.cos(angle);
      double before = Math.cos(angle / 2);
      double now = before;
      for (int k = 0; k < sums.length; k++) {
        sums[k] += now;
        double next = twice * now - before;
        before = now;
        now = next;
      }
    }
    return sums;
  }
}
