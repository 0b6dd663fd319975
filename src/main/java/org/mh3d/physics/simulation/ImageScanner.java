package org.mh3d.physics.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.segmentation.Voxels;

/**
 * Makes finished images in the manner of a commercial scanner's: a direct sum of the blur (1 +
 * r²/w²)^−β, a level, smooth noise, and NaN outside a bore along z.
 *
 * @param widthsMm w, by axis
 * @param power β
 * @param noise its standard deviation; a point of 1 µg peaks at 1
 * @param grainMm that of the Gaussian which smooths the noise
 */
public record ImageScanner(Grid grid, Vec3 widthsMm, double power, double noise, double grainMm) {
  /** A projection of 60 mm in pixels of 0.25 mm. */
  public static final ImageScanner USUAL =
      new ImageScanner(
          new Grid(
              GridAxis.centred(0, 0.25, 240),
              GridAxis.centred(0, 0.25, 240),
              GridAxis.centred(0, 0.25, 1)),
          new Vec3(1.5, 1.5, 1.5),
          1.4,
          0.008,
          0.7);

  public static final List<Blob> VIALS =
      List.of(
          Blob.vial("vial 1", new Vec3(-19, 9, 0), 3),
          Blob.vial("vial 2", new Vec3(19, 10, 0), 6),
          Blob.vial("vial 3", new Vec3(2, 22, 0), 12));

  public static final List<Blob> MOUSE =
      List.of(
          new Blob("liver", new Vec3(1, -1, 0), new Vec3(7, 5, 4), 50),
          new Blob("spleen", new Vec3(-10, -7, 1), new Vec3(1.5, 3, 1.5), 5),
          new Blob("tumour", new Vec3(6, -18, -2), new Vec3(2.5, 2, 2), 8),
          Blob.vial("node", new Vec3(11, -7, 0), 2));

  /** A dilution series, with the empty bed. */
  public static final List<Double> STANDARDS_UG = List.of(0.0, 1.0, 3.0, 10.0, 30.0, 60.0);

  /** The bore's share of the image's width, and the level in units of the noise. */
  private static final double BORE = 0.9;

  private static final double LEVEL = 3;

  /** An evenly filled ellipsoid. */
  public record Blob(String name, Vec3 centreMm, Vec3 radiiMm, double ironUg) {
    public static Blob vial(String name, Vec3 centreMm, double ironUg) {
      return new Blob(name, centreMm, new Vec3(0.5, 0.5, 0.5), ironUg);
    }

    public Blob times(double factor) {
      return new Blob(name, centreMm, radiiMm, factor * ironUg);
    }
  }

  public ImageScanner on(Grid other) {
    return new ImageScanner(other, widthsMm, power, noise, grainMm);
  }

  public ImageScanner blurring(Vec3 otherMm, double otherPower) {
    return new ImageScanner(grid, otherMm, otherPower, noise, grainMm);
  }

  public ImageScanner noisy(double other, double otherGrainMm) {
    return new ImageScanner(grid, widthsMm, power, other, otherGrainMm);
  }

  /** One vial a little off the middle. */
  public Volume standard(double ironUg, long seed) {
    return image(List.of(Blob.vial("", new Vec3(0.4, -0.7, 0.2), ironUg)), seed);
  }

  public Volume image(List<Blob> blobs, long seed) {
    float[] values = noise(seed);
    for (Blob blob : blobs) {
      List<Vec3> points = points(blob);
      int row = grid.x().size();
      Parallel.forEach(
          values.length / row,
          line ->
              points.forEach(point -> add(values, line * row, point, blob.ironUg / points.size())));
    }
    Volume image = Volume.zeros(grid);
    double bore = BORE * grid.x().size() * grid.x().stepMm() / 2;
    for (int voxel = 0; voxel < values.length; voxel++) {
      Vec3 at = grid.at(voxel);
      image
          .values()
          .add(
              voxel,
              Math.hypot(at.x(), at.y()) < bore ? values[voxel] + LEVEL * noise : Double.NaN);
    }
    return image;
  }

  /** Adds a point's blur to the row that starts at a voxel. */
  private void add(float[] values, int first, Vec3 pointMm, double ironUg) {
    Vec3 apart = grid.at(first).minus(pointMm);
    double across =
        1 + Math.pow(new Vec3(0, apart.y(), isFlat() ? 0 : apart.z()).lengthIn(widthsMm), 2);
    for (int x = 0; x < grid.x().size(); x++) {
      double along = (apart.x() + x * grid.x().stepMm()) / widthsMm.x();
      values[first + x] += (float) (ironUg * Math.pow(across + along * along, -power));
    }
  }

  private boolean isFlat() {
    return grid.z().size() == 1;
  }

  /** A lattice within a blob, on which the blur is smooth. */
  private List<Vec3> points(Blob blob) {
    Grid box =
        Grid.of(
            axis -> {
              int count =
                  axis == Axis.Z && isFlat()
                      ? 1
                      : (int) Math.max(3, 3 * blob.radiiMm.get(axis) / widthsMm.get(axis));
              return GridAxis.centred(
                  blob.centreMm.get(axis), 2 * blob.radiiMm.get(axis) / count, count);
            });
    return IntStream.range(0, (int) box.shape().voxels())
        .mapToObj(box::at)
        .filter(at -> at.minus(blob.centreMm).lengthIn(blob.radiiMm) < 1)
        .toList();
  }

  private float[] noise(long seed) {
    Random random = new Random(seed);
    Voxels white = new Voxels(grid, new float[Math.toIntExact(grid.shape().voxels())]);
    for (int voxel = 0; voxel < white.values().length; voxel++) {
      white.values()[voxel] = (float) (noise * random.nextGaussian());
    }
    Voxels smooth = white;
    for (Axis axis : Axis.ALL) {
      double deviation = grainMm / grid.get(axis).stepMm();
      int reach = (int) Math.min(grid.get(axis).size() - 1, 3 * deviation);
      double[] bell =
          IntStream.rangeClosed(-reach, reach)
              .mapToDouble(i -> i == 0 ? 1 : Math.exp(-Math.pow(i / deviation, 2) / 2))
              .toArray();
      double norm = Math.sqrt(Arrays.stream(bell).map(weight -> weight * weight).sum());
      smooth = smooth.convolved(axis, Arrays.stream(bell).map(weight -> weight / norm).toArray());
    }
    return smooth.values();
  }
}
