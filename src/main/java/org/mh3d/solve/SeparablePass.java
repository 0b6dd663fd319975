package org.mh3d.solve;

import org.jspecify.annotations.Nullable;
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

  private static final ThreadLocal<float[][][]> BANKS =
      ThreadLocal.withInitial(() -> new float[3][1][0]);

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
    acrossFirst = z.outputs() <= z.inputs();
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

  private static float[][][] banks(int rows, int length) {
    float[][][] banks = BANKS.get();
    if (banks[0].length < rows || banks[0][0].length < length) {
      banks = new float[3][Math.max(rows, banks[0].length)][Math.max(length, banks[0][0].length)];
      BANKS.set(banks);
    }
    return banks;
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
    float[][][] banks = banks(Math.max(inputs, outputs), length);
    for (int plane = 0; plane < inputs; plane++) {
      System.arraycopy(in[image * inputs + plane], from, banks[0][plane], 0, length);
    }
    z.apply(banks[0], banks[1], banks[2], length);
    for (int plane = 0; plane < outputs; plane++) {
      System.arraycopy(banks[2][plane], 0, out[image * outputs + plane], from, length);
    }
  }

  private void withinPlanes(float[][] in, float[][] out) {
    int widest = Math.max(Math.max(x.inputs(), x.outputs()), Math.max(y.inputs(), y.outputs()));
    int narrowest = Math.max(Math.min(x.inputs(), x.outputs()), Math.min(y.inputs(), y.outputs()));
    int groups =
        pieces(
            in.length,
            Math.max(
                1,
                Math.min(
                    ROW_LENGTH / narrowest,
                    2 * ROW_LENGTH / widest + 16 / Math.min(y.inputs(), 17))),
            1);
    Parallel.forEach(
        groups,
        group -> {
          int from = in.length * group / groups;
          int planes = in.length * (group + 1) / groups - from;
          float[][][] banks = banks(widest, planes * widest);
          // The copy that needs transposing is the dearer one, so it gets the smaller side.
          if (out[0].length <= in[0].length) {
            rowsFirst(in, out, from, planes, banks);
          } else {
            columnsFirst(in, out, from, planes, banks);
          }
        });
  }

  private void rowsFirst(float[][] in, float[][] out, int from, int planes, float[][][] banks) {
    int width = x.inputs();
    int height = y.outputs();
    for (int p = 0; p < planes; p++) {
      for (int row = 0; row < y.inputs(); row++) {
        System.arraycopy(in[from + p], row * width, banks[0][row], p * width, width);
      }
    }
    y.apply(banks[0], banks[1], banks[2], planes * width);
    turn(banks[2], height, banks[0], width, planes);
    x.apply(banks[0], banks[1], banks[2], planes * height);
    for (int p = 0; p < planes; p++) {
      for (int column = 0; column < x.outputs(); column++) {
        copy(banks[2][column], p * height, 1, out[from + p], column, x.outputs(), height);
      }
    }
  }

  private void columnsFirst(float[][] in, float[][] out, int from, int planes, float[][][] banks) {
    int width = x.outputs();
    int height = y.inputs();
    for (int p = 0; p < planes; p++) {
      for (int column = 0; column < x.inputs(); column++) {
        copy(in[from + p], column, x.inputs(), banks[0][column], p * height, 1, height);
      }
    }
    x.apply(banks[0], banks[1], banks[2], planes * height);
    turn(banks[2], width, banks[0], height, planes);
    y.apply(banks[0], banks[1], banks[2], planes * width);
    for (int p = 0; p < planes; p++) {
      for (int row = 0; row < y.outputs(); row++) {
        System.arraycopy(banks[2][row], p * width, out[from + p], row * width, width);
      }
    }
  }

  private static void copy(
      float[] from, int start, int stride, float[] to, int place, int step, int count) {
    for (int i = 0; i < count; i++) {
      to[place + i * step] = from[start + i * stride];
    }
  }

  /** Transposes each of several planes that lie side by side in the rows. */
  private static void turn(float[][] from, int fromRows, float[][] to, int toRows, int planes) {
    for (int j = 0; j < toRows; j++) {
      for (int p = 0; p < planes; p++) {
        gather(from, fromRows, p * toRows + j, to[j], p * fromRows);
      }
    }
  }

  private static void gather(float[][] from, int rows, int column, float[] to, int place) {
    for (int i = 0; i < rows; i++) {
      to[place + i] = from[i][column];
    }
  }
}
