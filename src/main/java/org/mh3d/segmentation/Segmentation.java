package org.mh3d.segmentation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

/**
 * The one definition of a source: a hill of the image, once that is blurred by a quarter of the
 * tracer's length ℓ, which a dip to half its height parts from all higher ones. A compact one in
 * tissue is measured above its surroundings.
 */
public final class Segmentation {
  /**
   * In ℓ. It joins the spikes that a sparse image makes of one point, and parts the closest pair.
   */
  private static final double BLUR = 0.25;

  private Segmentation() {}

  /** For an image that does not say: the default mesh has three voxels to an ℓ. */
  public static Vec3 usualLengthsMm(Grid grid) {
    return grid.stepsMm().times(3);
  }

  /**
   * The voxels of each source, ascending, and the largest source first. They outline it, so some
   * are empty.
   *
   * @param least from the hills' irons, largest first, what a source must hold; tissue counts as
   *     one
   */
  public static List<Outline> of(Voxels image, Vec3 lengthsMm, ToDoubleFunction<double[]> least) {
    Voxels smooth = blurred(image, lengthsMm);
    List<Outline> compact =
        new Apertures(smooth, Vec3.of(axis -> voxelsEach(image.grid(), lengthsMm, axis))).sources();
    if (compact.isEmpty()) {
      return joined(Watershed.hills(smooth, 0, 0), image, least).stream()
          .map(voxels -> new Outline(voxels, List.of()))
          .toList();
    }
    double enough =
        least.applyAsDouble(
            new double[] {image.sum(IntStream.range(0, image.values().length).toArray())});
    compact = compact.stream().filter(source -> source.iron(image) > Math.max(0, enough)).toList();
    Voxels rest = new Voxels(image.grid(), image.values().clone());
    for (Outline source : compact) {
      float level = (float) (-source.backgrounds().get(0).iron(image) / source.voxels().length);
      Arrays.stream(source.voxels()).forEach(voxel -> rest.values()[voxel] = level);
    }
    List<Outline> all = new ArrayList<>(compact);
    for (int[] host :
        joined(Watershed.hills(blurred(rest, lengthsMm), 0, 0), rest, irons -> enough)) {
      all.add(without(host, compact));
    }
    return all.stream()
        .filter(source -> source.voxels().length > 0)
        .map(source -> Map.entry(source.iron(image), source))
        .sorted(Map.Entry.<Double, Outline>comparingByKey().reversed())
        .map(Map.Entry::getValue)
        .toList();
  }

  /** A host gives up the voxels of the compact sources in it, and keeps the tissue under them. */
  private static Outline without(int[] host, List<Outline> compact) {
    BitSet voxels = new BitSet();
    Arrays.stream(host).forEach(voxels::set);
    List<Background> under = new ArrayList<>();
    for (Outline source : compact) {
      int shared = (int) Arrays.stream(source.voxels()).filter(voxels::get).count();
      Arrays.stream(source.voxels()).forEach(voxels::clear);
      if (shared > 0) {
        under.add(new Background(source.backgrounds().get(0).surroundings(), shared));
      }
    }
    return new Outline(voxels.stream().toArray(), under);
  }

  private static Voxels blurred(Voxels image, Vec3 lengthsMm) {
    Voxels smooth = image;
    for (Axis axis : Axis.ALL) {
      smooth = smooth.convolved(axis, kernel(image.grid(), lengthsMm, axis));
    }
    return smooth;
  }

  /** The same from hills that the caller has found, as it must in a noisy image. */
  public static List<int[]> joined(
      List<int[]> found, Voxels image, ToDoubleFunction<double[]> least) {
    List<int[]> hills = largestFirst(found, image);
    double enough =
        hills.isEmpty() ? 0 : least.applyAsDouble(hills.stream().mapToDouble(image::sum).toArray());
    return largestFirst(
        Joins.joined(hills.stream().filter(hill -> image.sum(hill) >= enough).toList(), image),
        image);
  }

  /** All sources of an image that is mostly empty, each as its filled voxels. */
  public static List<int[]> ofSparse(Volume image, Vec3 lengthsMm) {
    Grid grid = image.grid();
    Shape shape = grid.shape();
    Lattice filled = Lattice.around(shape, image.values().positive());
    if (filled.shape().voxels() == 0) {
      return List.of();
    }
    // Only the rows, columns and planes near iron are kept, with a gap where others are left out.
    Lattice near =
        Lattice.of(
            axis -> {
              int margin = kernel(grid, lengthsMm, axis).length / 2 + 1;
              BitSet places = new BitSet();
              for (int place : filled.along(axis)) {
                places.set(
                    Math.max(0, place - margin), Math.min(shape.size(axis), place + margin + 1));
              }
              return places.stream().toArray();
            });
    Shape box = near.shape();
    Voxels packed =
        new Voxels(
            Grid.of(axis -> new GridAxis(0, grid.get(axis).stepMm(), box.size(axis))),
            near.pick(image.values()).flat());
    return of(packed, lengthsMm, irons -> 0).stream()
        .map(
            source ->
                Arrays.stream(source.voxels())
                    .filter(voxel -> packed.values()[voxel] > 0)
                    .map(voxel -> near.voxelIn(shape, voxel))
                    .toArray())
        // A host may have given all its filled voxels to the sources in it.
        .filter(voxels -> voxels.length > 0)
        .toList();
  }

  /** How many voxels make an ℓ. A mesh that is coarser than the default counts as that. */
  private static double voxelsEach(Grid grid, Vec3 lengthsMm, Axis axis) {
    return Math.max(lengthsMm.get(axis), usualLengthsMm(grid).get(axis)) / grid.get(axis).stepMm();
  }

  private static double[] kernel(Grid grid, Vec3 lengthsMm, Axis axis) {
    GridAxis along = grid.get(axis);
    if (along.size() == 1) {
      return new double[] {1};
    }
    double deviation = Math.min(along.size(), BLUR * voxelsEach(grid, lengthsMm, axis));
    int reach = (int) Math.rint(3 * deviation);
    return IntStream.rangeClosed(-reach, reach)
        .mapToDouble(offset -> Math.exp(-Math.pow(offset / deviation, 2) / 2))
        .toArray();
  }

  private static List<int[]> largestFirst(List<int[]> hills, Voxels image) {
    return hills.stream()
        .map(hill -> Map.entry(image.sum(hill), hill))
        .filter(hill -> hill.getKey() > 0)
        .sorted(Map.Entry.<Double, int[]>comparingByKey().reversed())
        .map(Map.Entry::getValue)
        .toList();
  }
}
