package org.mh3d.reconstruction.turning;

import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.separable.Transposes;

/** An image as its columns along one axis, numbered as the voxels of a slice across it are. */
record Columns(Shape shape, Axis along) {

  /** So many neighbouring columns share their cache lines, and are moved together. */
  private static final int RUN = 32;

  int length() {
    return shape.size(along);
  }

  int count() {
    return (int) (shape.voxels() / length());
  }

  /** How far the number of a column moves with its place on another axis. */
  int stride(Axis axis) {
    Axis first = along == Axis.X ? Axis.Y : Axis.X;
    return axis == first ? 1 : shape.size(first);
  }

  /** A column's place on an axis; 0 on its own. */
  int place(int column, Axis axis) {
    return axis == along ? 0 : column / stride(axis) % shape.size(axis);
  }

  /** Works on a column's values, and may not keep their array. */
  @FunctionalInterface
  interface Visitor {
    void visit(int column, float[] values);
  }

  /** Shows each column to a reader, on any thread. */
  void readAll(Planes image, Visitor reader) {
    inRuns(
        (first, count, values) -> {
          if (along == Axis.Z) {
            Transposes.toColumns(image.data(), first, count, values);
          }
          for (int c = 0; c < count; c++) {
            if (along != Axis.Z) {
              read(image, first + c, values[c]);
            }
            reader.visit(first + c, values[c]);
          }
        });
  }

  /** Has a writer fill each column, on any thread. */
  void writeAll(Planes image, Visitor writer) {
    inRuns(
        (first, count, values) -> {
          for (int c = 0; c < count; c++) {
            writer.visit(first + c, values[c]);
            if (along != Axis.Z) {
              write(values[c], first + c, image);
            }
          }
          if (along == Axis.Z) {
            Transposes.fromColumns(values, image.data(), first, count);
          }
        });
  }

  private interface Run {
    void work(int first, int count, float[][] values);
  }

  private void inRuns(Run run) {
    int count = count();
    int pieces = Parallel.pieces(count, 16 * RUN);
    Parallel.forEach(
        pieces,
        piece -> {
          float[][] values = new float[RUN][length()];
          int end = Parallel.startOf(piece + 1, pieces, count);
          for (int first = Parallel.startOf(piece, pieces, count); first < end; first += RUN) {
            run.work(first, Math.min(RUN, end - first), values);
          }
        });
  }

  private void read(Planes image, int column, float[] values) {
    float[] plane = image.data()[place(column, Axis.Z)];
    int step = along == Axis.X ? 1 : shape.nx();
    for (int i = 0, at = start(column); i < values.length; i++, at += step) {
      values[i] = plane[at];
    }
  }

  private void write(float[] values, int column, Planes image) {
    float[] plane = image.data()[place(column, Axis.Z)];
    int step = along == Axis.X ? 1 : shape.nx();
    for (int i = 0, at = start(column); i < values.length; i++, at += step) {
      plane[at] = values[i];
    }
  }

  private int start(int column) {
    return place(column, Axis.Y) * shape.nx() + place(column, Axis.X);
  }
}
