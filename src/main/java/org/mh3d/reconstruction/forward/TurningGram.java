package org.mh3d.reconstruction.forward;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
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
  private final Map<Long, double[]> alongBore = new ConcurrentHashMap<>();
  private final Map<Integer, double[]> overAngles = new ConcurrentHashMap<>();

  TurningGram(
      Grid mesh,
      Scanner scanner,
      PortraitGrid raster,
      FrequencyBand band,
      PsfKernels kernels,
      ZonedPsfs psfs) {
    this.mesh = mesh;
    this.band = band;
    this.kernels = kernels;
    this.psfs = psfs;
    bore = scanner.bore();
    across = scanner.acrossAxis();
    directions = LineProjection.directions(scanner);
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
    for (int j = 0; j < row.length; j++) {
      int other = place(others[j]);
      double[] overlaps =
          alongBore.computeIfAbsent(
              Math.min(own, other) * (long) places + Math.max(own, other),
              key -> overlaps(own, other));
      row[j] = scale * Matrices.dot(overlaps, cosines(voxel, others[j]), overlaps.length);
    }
    return row;
  }

  /** Along the bore, each zone has places of its own. */
  private int place(int voxel) {
    return mesh.shape().index(voxel, bore)
        + (psfs.zones().count() > 1 ? psfs.zones().at(mesh.at(voxel)) * mesh.get(bore).size() : 0);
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
      double[][] along = band.responses(kernel, bore, place % size);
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

  /** These depend on the distance across the bore alone. */
  private double[] cosines(int a, int b) {
    Shape shape = mesh.shape();
    int key = 0;
    for (Axis axis : bore.others()) {
      key = key * 2 * shape.size(axis) + shape.index(a, axis) - shape.index(b, axis);
    }
    return overAngles.computeIfAbsent(
        Math.abs(key),
        unknown -> {
          Vec3 apart = mesh.at(a).minus(mesh.at(b));
          double[] sums = new double[transforms[0].length];
          for (Vec3 direction : directions) {
            double angle = stepPerMm * apart.dot(direction);
            for (int k = 0; k < sums.length; k++) {
              sums[k] += Math.cos((k + 0.5) * angle);
            }
          }
          return sums;
        });
  }
}
