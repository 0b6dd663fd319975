package org.mh3d.base;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.imglib2.Cursor;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.img.basictypeaccess.array.FloatArray;
import net.imglib2.img.planar.PlanarImg;
import net.imglib2.type.numeric.RealType;
import net.imglib2.type.numeric.real.FloatType;
import net.imglib2.util.Fraction;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;

/**
 * The arrays behind a 3D ImgLib2 {@link PlanarImg} of floats, for hot loops: {@code data[z][y * nx
 * + x]}.
 */
public record Planes(Shape shape, float[][] data) {
  /** Smaller images are not worth waking a thread for. */
  private static final int LEAST_SHARED_VOXELS = 20_000;

  public static Planes zeros(Shape shape) {
    return of(shape, z -> new float[shape.planeSize()]);
  }

  /** An image whose planes are made one by one, on all threads if it is large. */
  public static Planes of(Shape shape, IntFunction<float[]> plane) {
    float[][] data = new float[shape.nz()][];
    eachPlane(shape, z -> data[z] = plane.apply(z));
    return new Planes(shape, data);
  }

  private static void eachPlane(Shape shape, IntConsumer body) {
    if (shape.voxels() >= LEAST_SHARED_VOXELS) {
      Parallel.forEach(shape.nz(), body);
      return;
    }
    for (int z = 0; z < shape.nz(); z++) {
      body.accept(z);
    }
  }

  /** One number for each plane. */
  private double[] byPlane(IntToDoubleFunction number) {
    double[] numbers = new double[data.length];
    eachPlane(shape, z -> numbers[z] = number.applyAsDouble(z));
    return numbers;
  }

  /** A copy of an image of up to three dimensions. */
  public static Planes copyOf(RandomAccessibleInterval<? extends RealType<?>> image) {
    if (image.numDimensions() > 3) {
      throw new BadInputException(
          "The image has " + image.numDimensions() + " dimensions; give at most three.");
    }
    int[] sizes = {1, 1, 1};
    for (int d = 0; d < image.numDimensions(); d++) {
      sizes[d] = Math.toIntExact(image.dimension(d));
    }
    Planes copy = zeros(new Shape(sizes[0], sizes[1], sizes[2]));
    Cursor<? extends RealType<?>> cursor = net.imglib2.view.Views.flatIterable(image).cursor();
    for (float[] plane : copy.data) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = cursor.next().getRealFloat();
      }
    }
    return copy;
  }

  /** Images of one shape, one after another along z. Shares their arrays. */
  public static Planes stack(List<Planes> parts) {
    float[][] all =
        parts.stream().flatMap(part -> Arrays.stream(part.data)).toArray(float[][]::new);
    return new Planes(parts.get(0).shape.stacked(parts.size()), all);
  }

  /** The sum of images of one shape. One image alone is returned as it is. */
  public static Planes sumOf(List<Planes> images) {
    return images.stream().reduce((a, b) -> a.plus(1, b)).orElseThrow();
  }

  /** One of {@code count} images stacked along z. Shares its arrays. */
  public Planes part(int index, int count) {
    int depth = shape.nz() / count;
    return new Planes(
        new Shape(shape.nx(), shape.ny(), depth),
        Arrays.copyOfRange(data, index * depth, (index + 1) * depth));
  }

  /** The same arrays as an ImgLib2 image. */
  public PlanarImg<FloatType, FloatArray> img() {
    PlanarImg<FloatType, FloatArray> image =
        new PlanarImg<>(
            Arrays.stream(data).map(FloatArray::new).toList(),
            new long[] {shape.nx(), shape.ny(), shape.nz()},
            new Fraction());
    image.setLinkedType(new FloatType(image));
    return image;
  }

  public float get(int x, int y, int z) {
    return data[z][y * shape.nx() + x];
  }

  /** The value of a voxel, by its {@linkplain Shape#voxel number}. */
  public float get(int voxel) {
    return data[voxel / data[0].length][voxel % data[0].length];
  }

  public void add(int voxel, double value) {
    data[voxel / data[0].length][voxel % data[0].length] += (float) value;
  }

  public void set(int x, int y, int z, float value) {
    data[z][y * shape.nx() + x] = value;
  }

  public Planes copy() {
    return of(shape, z -> data[z].clone());
  }

  public double sum() {
    return Arrays.stream(byPlane(z -> sum(data[z]))).sum();
  }

  private static double sum(float[] plane) {
    double sum = 0;
    for (float value : plane) {
      sum += value;
    }
    return sum;
  }

  public double dot(Planes other) {
    return Arrays.stream(byPlane(z -> dot(data[z], other.data[z]))).sum();
  }

  private static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (double) a[i] * b[i];
    }
    return sum;
  }

  /** What is left after the least-squares fit of some others, by Gram and Schmidt's method. */
  public Planes without(List<Planes> others) {
    Planes left = this;
    List<Planes> done = new ArrayList<>();
    for (Planes other : others) {
      Planes own = other;
      for (Planes earlier : done) {
        own = own.plus(-own.dot(earlier), earlier);
      }
      if (own.norm() > 1e-4 * other.norm()) {
        Planes unit = own.times(1 / own.norm());
        done.add(unit);
        left = left.plus(-left.dot(unit), unit);
      }
    }
    return left;
  }

  public double norm() {
    return Math.sqrt(dot(this));
  }

  /** A new image: this plus a multiple of another. */
  public Planes plus(double factor, Planes other) {
    return combined(1, factor, other);
  }

  /** A new image: this less a level. */
  public Planes minus(double level) {
    Planes less = copy();
    for (float[] plane : less.data) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] -= (float) level;
      }
    }
    return less;
  }

  /** A new image: a multiple of this. */
  public Planes times(double factor) {
    return combined(factor, 0, this);
  }

  /** A new image: a multiple of this plus one of another. */
  public Planes combined(double own, double factor, Planes other) {
    return of(
        shape,
        z -> {
          float[] sum = new float[data[z].length];
          RowKernels.set2(sum, sum.length, (float) own, data[z], (float) factor, other.data[z]);
          return sum;
        });
  }

  /** A copy of the box that starts at an (x, y, z) index. */
  public Planes crop(int[] from, Shape size) {
    return of(
        size,
        z -> {
          float[] box = new float[size.planeSize()];
          for (int y = 0; y < size.ny(); y++) {
            System.arraycopy(
                data[from[2] + z],
                (from[1] + y) * shape.nx() + from[0],
                box,
                y * size.nx(),
                size.nx());
          }
          return box;
        });
  }

  /** A copy of all values in one array, plane after plane. */
  public float[] flat() {
    float[] all = new float[Math.toIntExact(shape.voxels())];
    for (int z = 0; z < data.length; z++) {
      System.arraycopy(data[z], 0, all, z * data[z].length, data[z].length);
    }
    return all;
  }

  /** The largest absolute value; NaN is passed over. */
  public float largestSize() {
    return (float) Arrays.stream(byPlane(z -> largestSize(data[z]))).max().orElse(0);
  }

  private static float largestSize(float[] plane) {
    float largest = 0;
    for (float value : plane) {
      if (Math.abs(value) > largest) {
        largest = Math.abs(value);
      }
    }
    return largest;
  }

  /** The numbers of the voxels that are above zero. */
  public int[] positive() {
    IntStream.Builder found = IntStream.builder();
    for (int z = 0; z < data.length; z++) {
      addPositive(data[z], z * data[z].length, found);
    }
    return found.build().toArray();
  }

  private static void addPositive(float[] plane, int first, IntStream.Builder found) {
    for (int i = 0; i < plane.length; i++) {
      if (plane[i] > 0) {
        found.add(first + i);
      }
    }
  }

  /** A new image with 0 for NaN, and 1 for every other value. */
  public Planes known() {
    return times(0).minus(-1).withoutGaps();
  }

  /** A copy with zero for NaN. */
  public Planes withoutGaps() {
    Planes copy = copy();
    for (float[] plane : copy.data) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = Float.isNaN(plane[i]) ? 0 : plane[i];
      }
    }
    return copy;
  }
}
