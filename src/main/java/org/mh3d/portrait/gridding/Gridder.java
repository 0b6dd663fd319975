package org.mh3d.portrait.gridding;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.raster.DistinctPositions;
import org.mh3d.portrait.raster.FocusTrack;
import org.mh3d.portrait.raster.Raster;
import org.mh3d.portrait.raster.Sampling;

/**
 * Puts amplitudes onto the portraits' grid: along each sweep to the columns, then across the
 * sweeps, at their true positions, to the rows. Slabs that share their sweeps go through together.
 */
public final class Gridder {
  /** Sweeps closer than this share of the pitch are one: a repeat, or the two sides of a turn. */
  private static final double SAME_SWEEP = 0.02;

  private final FocusTrack track;
  private final Raster raster;
  private final Sampling sampling;
  private final double[] columns;
  private final double[] rows;

  public Gridder(FocusTrack track, Raster raster, Sampling sampling) {
    this.track = track;
    this.raster = raster;
    this.sampling = sampling;
    columns = sampling.grid().along(raster.fast());
    rows = sampling.grid().along(raster.slow());
  }

  /** One image for each part of the amplitudes, NaN where this pass has no data. */
  public List<Planes> grid(int pass, float[][] parts, Progress progress) {
    Shape shape = sampling.grid().shape();
    List<Planes> images = new ArrayList<>();
    for (int part = 0; part < parts.length; part++) {
      images.add(Planes.zeros(shape));
      Arrays.stream(images.get(part).data()).forEach(plane -> Arrays.fill(plane, Float.NaN));
    }
    List<Raster.Slab> left =
        new ArrayList<>(raster.slabs().stream().filter(slab -> slab.pass() == pass).toList());
    double total = left.size();
    while (!left.isEmpty()) {
      progress.report("Gridding", 1 - left.size() / total);
      List<Raster.Slab> alike = new ArrayList<>(List.of(left.remove(0)));
      left.removeIf(slab -> haveSameSweeps(alike.get(0), slab) && alike.add(slab));
      grid(alike, parts, images);
    }
    return images;
  }

  private boolean haveSameSweeps(Raster.Slab a, Raster.Slab b) {
    if (a.sweeps().size() != b.sweeps().size()) {
      return false;
    }
    float[] along = track.along(raster.fast());
    float[] across = track.along(raster.slow());
    for (int s = 0; s < a.sweeps().size(); s++) {
      int[] mine = a.sweeps().get(s).samples();
      int[] theirs = b.sweeps().get(s).samples();
      if (mine.length != theirs.length
          || a.sweeps().get(s).direction() != b.sweeps().get(s).direction()) {
        return false;
      }
      for (int i = 0; i < mine.length; i++) {
        if (along[mine[i]] != along[theirs[i]] || across[mine[i]] != across[theirs[i]]) {
          return false;
        }
      }
    }
    return true;
  }

  private void grid(List<Raster.Slab> alike, float[][] parts, List<Planes> images) {
    List<Raster.Sweep> sweeps = alike.get(0).sweeps();
    // Each sample's values, of all slabs and parts, form one row. Its last is the slow position.
    int length = alike.size() * parts.length + 1;
    float[][][] atColumns = new float[sweeps.size()][][];
    Parallel.forEach(sweeps.size(), s -> atColumns[s] = alongSweep(alike, s, parts, length));
    int[] directions = sweeps.stream().mapToInt(Raster.Sweep::direction).toArray();
    double[] slabPositions = sampling.grid().along(raster.slabAxis());
    int[] slabIndices =
        alike.stream()
            .mapToInt(slab -> DistinctPositions.nearest(slabPositions, slab.positionMm()))
            .toArray();
    double spacing = Math.max(sampling.pitchMm(), sampling.grid().meanStepMm(raster.slow()));
    double binMm = (rows.length == 1 ? 1 : sampling.onLattice() ? 0.5 : SAME_SWEEP) * spacing;
    Parallel.forEach(
        columns.length,
        column -> {
          float[][] crossings = new float[sweeps.size()][];
          double[] positions = new double[crossings.length];
          for (int s = 0; s < crossings.length; s++) {
            crossings[s] = atColumns[s][column];
            positions[s] = crossings[s][length - 1];
          }
          float[][] values =
              new Resampling(positions, directions, rows, spacing, binMm, sampling.onLattice())
                  .apply(crossings, length);
          store(values, column, slabIndices, images);
        });
  }

  private float[][] alongSweep(List<Raster.Slab> alike, int sweep, float[][] parts, int length) {
    int[] samples = alike.get(0).sweeps().get(sweep).samples();
    float[][] values = new float[samples.length][length];
    for (int slab = 0; slab < alike.size(); slab++) {
      int[] own = alike.get(slab).sweeps().get(sweep).samples();
      for (int part = 0; part < parts.length; part++) {
        gather(parts[part], own, values, slab * parts.length + part);
      }
    }
    gather(track.along(raster.slow()), samples, values, length - 1);
    double[] positions = new double[samples.length];
    for (int i = 0; i < positions.length; i++) {
      positions[i] = track.along(raster.fast())[samples[i]];
    }
    double spacing = Math.max(sampling.stepMm(), sampling.grid().meanStepMm(raster.fast()));
    return new Resampling(
            positions,
            new int[samples.length],
            columns,
            spacing,
            0.6 * spacing,
            sampling.onLattice())
        .apply(values, length);
  }

  private static void gather(float[] source, int[] samples, float[][] values, int place) {
    for (int i = 0; i < samples.length; i++) {
      values[i][place] = source[samples[i]];
    }
  }

  private void store(float[][] values, int column, int[] slabIndices, List<Planes> images) {
    int width = sampling.grid().x().length;
    int[] planeStride = {0, 0, 1};
    int[] pixelStride = {1, width, 0};
    int fast = raster.fast().index();
    int slow = raster.slow().index();
    int slabAxis = raster.slabAxis().index();
    for (int slab = 0; slab < slabIndices.length; slab++) {
      int plane = column * planeStride[fast] + slabIndices[slab] * planeStride[slabAxis];
      int pixel = column * pixelStride[fast] + slabIndices[slab] * pixelStride[slabAxis];
      for (int part = 0; part < images.size(); part++) {
        float[][] data = images.get(part).data();
        int place = slab * images.size() + part;
        for (int row = 0; row < values.length; row++) {
          data[plane + row * planeStride[slow]][pixel + row * pixelStride[slow]] =
              values[row][place];
        }
      }
    }
  }
}
