package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.kernel.RowMatrix;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.reconstruction.band.Spread;

/**
 * The signals of iron that is a product of one spread along each axis. Like a voxel's in {@link
 * KernelGram}, their overlaps need no pass over the data. They leave out missing pixels, and what
 * different components of a coil have in common.
 */
public final class SpotSignals {
  /**
   * Some iron, and the PSFs that see it.
   *
   * @param tilt which of their parts: that of an upright drive, or that of its tilt towards an axis
   * @param spreads by axis index
   */
  public record Spot(PsfProfiles psfs, Optional<Axis> tilt, List<Spread> spreads) {}

  /** One input of one pass. */
  private record Source(int pass, CoilInputs.Input input) {}

  /** What a function of an axis depends on; across the drive, not on the PSFs. */
  private record Key(Optional<PsfProfiles> psfs, Optional<Axis> tilt, Spread spread) {}

  /** The functions of one axis that all spots use, and the first of each spot's. */
  private record Functions(double[][] rows, double[][] columns, int[] firsts) {}

  /** What one source gives, by axis index, and the number of each spot's terms. */
  private record Terms(SlotFamily any, Functions[] along, int[] counts) {}

  private final int count;
  private final List<Terms> sources = new ArrayList<>();

  SpotSignals(List<SlotFamily> families, List<Spot> spots, IntToDoubleFunction slotWeight) {
    count = spots.size();
    Map<Source, List<SlotFamily>> bySource = new LinkedHashMap<>();
    for (SlotFamily family : families) {
      bySource
          .computeIfAbsent(
              new Source(family.first().pass(), family.first().input()), key -> new ArrayList<>())
          .add(family);
    }
    for (List<SlotFamily> own : bySource.values()) {
      int[] counts = new int[count];
      Functions[] along = new Functions[3];
      Arrays.setAll(along, a -> functions(own, spots, Axis.ALL.get(a), slotWeight, counts));
      sources.add(new Terms(own.get(0), along, counts));
    }
  }

  private static Functions functions(
      List<SlotFamily> families,
      List<Spot> spots,
      Axis axis,
      IntToDoubleFunction slotWeight,
      int[] counts) {
    boolean drive = axis == families.get(0).drive();
    List<double[]> rows = new ArrayList<>();
    Map<Key, Integer> known = new HashMap<>();
    int[] firsts = new int[spots.size()];
    for (int i = 0; i < firsts.length; i++) {
      Spot spot = spots.get(i);
      Spread spread = spot.spreads.get(axis.index());
      Key key = new Key(Optional.of(spot.psfs).filter(psfs -> drive), spot.tilt, spread);
      List<SlotFamily> seeing =
          families.stream().filter(family -> family.first().tilt().equals(spot.tilt)).toList();
      if (known.putIfAbsent(key, rows.size()) == null) {
        PsfProfiles psfs = drive ? spot.psfs.times(slotWeight) : spot.psfs;
        seeing.forEach(family -> Collections.addAll(rows, family.responses(psfs, axis, spread)));
      }
      firsts[i] = known.getOrDefault(key, 0);
      counts[i] = seeing.size() * families.get(0).terms();
    }
    double[][] all = rows.toArray(double[][]::new);
    return new Functions(all, Matrices.transposed(all), firsts);
  }

  /** {@code [own spot][other spot]}. */
  public double[][] overlaps(SpotSignals other) {
    double[][] overlaps = new double[count][other.count];
    for (int s = 0; s < sources.size(); s++) {
      Terms mine = sources.get(s);
      Terms theirs = other.sources.get(s);
      double[][][] tables = new double[3][][];
      Arrays.setAll(tables, a -> Matrices.product(mine.along[a].rows, theirs.along[a].columns));
      for (int i = 0; i < count; i++) {
        for (int j = 0; j < other.count; j++) {
          overlaps[i][j] += overlap(tables, mine, i, theirs, j);
        }
      }
    }
    return overlaps;
  }

  private static double overlap(double[][][] tables, Terms mine, int i, Terms theirs, int j) {
    int firstX = theirs.along[0].firsts[j];
    int firstY = theirs.along[1].firsts[j];
    int firstZ = theirs.along[2].firsts[j];
    double sum = 0;
    for (int m = 0; m < mine.counts[i]; m++) {
      double[] x = tables[0][mine.along[0].firsts[i] + m];
      double[] y = tables[1][mine.along[1].firsts[i] + m];
      double[] z = tables[2][mine.along[2].firsts[i] + m];
      for (int n = 0; n < theirs.counts[j]; n++) {
        sum += x[firstX + n] * y[firstY + n] * z[firstZ + n];
      }
    }
    return sum;
  }

  /** For each set of spots, each one's product with stacked outputs in their compressed form. */
  static double[][] products(List<SpotSignals> all, Planes signal, int outputs) {
    double[][] products = all.stream().map(each -> new double[each.count]).toArray(double[][]::new);
    for (int s = 0; s < all.get(0).sources.size(); s++) {
      int source = s;
      float[][][] rows = all.get(0).sources.get(s).any.rows(signal, outputs);
      Parallel.forEach(
          products.length, i -> addProducts(all.get(i).sources.get(source), rows, products[i]));
    }
    return products;
  }

  private static void addProducts(Terms terms, float[][][] signal, double[] products) {
    Axis drive = terms.any.drive();
    Functions first = terms.along[drive.others().get(0).index()];
    Functions second = terms.along[drive.others().get(1).index()];
    Functions third = terms.along[drive.index()];
    int length = third.columns.length;
    RowMatrix across = new RowMatrix(first.rows);
    float[][] summed = new float[first.rows.length][length];
    // By spot and term, what is left along the drive.
    float[][][] lines = new float[products.length][][];
    Arrays.setAll(lines, i -> new float[terms.counts[i]][length]);
    for (int j = 0; j < signal.length; j++) {
      across.apply(signal[j], summed, length);
      for (int i = 0; i < lines.length; i++) {
        for (int m = 0; m < lines[i].length; m++) {
          float factor = (float) second.rows[second.firsts[i] + m][j];
          RowKernels.set2(lines[i][m], length, 1, lines[i][m], factor, summed[first.firsts[i] + m]);
        }
      }
    }
    for (int i = 0; i < lines.length; i++) {
      for (int m = 0; m < lines[i].length; m++) {
        products[i] += dot(lines[i][m], third.rows[third.firsts[i] + m]);
      }
    }
  }

  private static double dot(float[] line, double[] function) {
    double sum = 0;
    for (int k = 0; k < line.length; k++) {
      sum += line[k] * function[k];
    }
    return sum;
  }
}
