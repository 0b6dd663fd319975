package org.mh3d.solve;

import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Parallel;

/**
 * One direction of a separable map. It copies pieces of the image into rows that stay in a core's
 * cache, since the JIT vectorises only loops over separate arrays.
 */
final class SeparablePass {
  /**
   * Long enough to hide a loop's start, short enough for a few hundred rows to fit the L2 cache.
   */
  private static final int ROW_LENGTH = 512;

  /** Planes go through together, as many as have this many pixels in all: a third of that cache. */
  private static final int GROUP_PIXELS = 80_000;

  /** For each axis, a thread's three sets of rows: input, spare and output. */
  private static final ThreadLocal<float[][][][]> BANKS =
      ThreadLocal.withInitial(() -> new float[3][3][1][0]);

  private final AxisMap x;
  private final AxisMap y;
  private final AxisMap z;
  private final int count;
  private final boolean acrossFirst;
  private float @Nullable [][] between;

  SeparablePass(AxisMap x, AxisMap y, AxisMap z, int count) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.count = count;
    // What lies between the two stages moves from core to core, so it should be small.
    acrossFirst =
        (long) z.outputs() * x.inputs() * y.inputs()
            <= (long) z.inputs() * x.outputs() * y.outputs();
  }

  void apply(float[][] in, float[][] out) {
    float[][] middle = between;
    if (middle == null) {
      middle =
          acrossFirst
              ? new float[count * z.outputs()][x.inputs() * y.inputs()]
              : new float[count * z.inputs()][x.outputs() * y.outputs()];
      between = middle;
    }
    if (acrossFirst) {
      acrossPlanes(in, middle);
      withinPlanes(middle, out);
    } else {
      withinPlanes(in, middle);
      acrossPlanes(middle, out);
    }
  }

  /** So many pieces that none is much larger than wanted and all threads get as many. */
  private static int pieces(int size, int wanted, int copies) {
    int pieces = (size + wanted - 1) / wanted;
    int threads = Parallel.threads();
    return copies % threads == 0 || size < wanted / 2
        ? pieces
        : Math.min(size, (pieces + threads - 1) / threads * threads);
  }

  private static float[][][] banks(Axis axis, AxisMap map, int length) {
    float[][][][] all = BANKS.get();
    float[][] had = all[axis.index()][0];
    int rows = Math.max(map.inputs(), map.outputs());
    if (had.length < rows || had[0].length < length) {
      int moreRows = Math.max(rows, had.length);
      int longer = Math.max(length, had[0].length);
      // Rows that served a very different shape are let go, not grown.
      all[axis.index()] =
          (long) moreRows * longer > 8L * GROUP_PIXELS
              ? new float[3][rows][length]
              : new float[3][moreRows][longer];
    }
    return all[axis.index()];
  }

  private void acrossPlanes(float[][] in, float[][] out) {
    int size = in[0].length;
    int blocks = pieces(size, ROW_LENGTH, count);
    Parallel.forEach(
        count * blocks,
        task -> {
          int block = task % blocks;
          int from = (int) ((long) size * block / blocks);
          acrossPlanes(
              in, out, task / blocks, from, (int) ((long) size * (block + 1) / blocks) - from);
        });
  }

  private void acrossPlanes(float[][] in, float[][] out, int image, int from, int length) {
    int inputs = z.inputs();
    int outputs = z.outputs();
    float[][][] banks = banks(Axis.Z, z, length);
    for (int plane = 0; plane < inputs; plane++) {
      System.arraycopy(in[image * inputs + plane], from, banks[0][plane], 0, length);
    }
    z.apply(banks[0], banks[1], banks[2], length);
    for (int plane = 0; plane < outputs; plane++) {
      System.arraycopy(banks[2][plane], 0, out[image * outputs + plane], from, length);
    }
  }

  private void withinPlanes(float[][] in, float[][] out) {
    int pixels = Math.max(x.inputs(), x.outputs()) * Math.max(y.inputs(), y.outputs());
    int groups = pieces(in.length, Math.max(1, GROUP_PIXELS / pixels), 1);
    Parallel.forEach(
        groups,
        group -> {
          int from = in.length * group / groups;
          int planes = in.length * (group + 1) / groups - from;

          // The copy that needs transposing is the dearer one, so it gets the smaller side.
          if (out[0].length <= in[0].length) {
            rowsFirst(in, out, from, planes);
          } else {
            columnsFirst(in, out, from, planes);
          }
        });
  }

  private void rowsFirst(float[][] in, float[][] out, int from, int planes) {
    int width = x.inputs();
    int height = y.outputs();
    float[][][] rows = banks(Axis.Y, y, planes * width);
    float[][][] columns = banks(Axis.X, x, planes * height);
    for (int p = 0; p < planes; p++) {
      for (int row = 0; row < y.inputs(); row++) {
        System.arraycopy(in[from + p], row * width, rows[0][row], p * width, width);
      }
    }
    y.apply(rows[0], rows[1], rows[2], planes * width);
    Transposes.turn(rows[2], height, columns[0], width, planes);
    x.apply(columns[0], columns[1], columns[2], planes * height);
    for (int p = 0; p < planes; p++) {
      Transposes.intoPlane(columns[2], p * height, out[from + p], x.outputs(), height);
    }
  }

  private void columnsFirst(float[][] in, float[][] out, int from, int planes) {
    int width = x.outputs();
    int height = y.inputs();
    float[][][] rows = banks(Axis.Y, y, planes * width);
    float[][][] columns = banks(Axis.X, x, planes * height);
    for (int p = 0; p < planes; p++) {
      Transposes.fromPlane(in[from + p], x.inputs(), height, columns[0], p * height);
    }
    x.apply(columns[0], columns[1], columns[2], planes * height);
    Transposes.turn(columns[2], width, rows[0], height, planes);
    y.apply(rows[0], rows[1], rows[2], planes * width);
    for (int p = 0; p < planes; p++) {
      for (int row = 0; row < y.outputs(); row++) {
        System.arraycopy(rows[2][row], p * width, out[from + p], row * width, width);
      }
    }
  }
}
