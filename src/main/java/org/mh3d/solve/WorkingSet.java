package org.mh3d.solve;

import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Lattice;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/**
 * The objective on some of a level's voxels, as a function of u with ρ = (scale·u)². The root keeps
 * ρ from going negative, and lets haze die away geometrically.
 */
final class WorkingSet implements Lbfgs.Objective {
  /**
   * The chosen voxels of one plane.
   *
   * @param curvatures the objective's curvature along each voxel's root, roughly
   * @param prices the L1 weight of each
   */
  record Plane(int z, int[] pixels, float[] amounts, float[] curvatures, float[] prices) {}

  /** Voxels in one piece of the vector: enough to outweigh handing it to another core. */
  private static final int PIECE = 4096;

  private final Level level;
  private final float weight;
  private final LinearOperator model;
  private final Planes image;
  private final Planes returned;
  private final Planes residual;
  private final float[] bordered;
  private final int row;
  private final int slice;
  private final Piece[] pieces;
  private final float[][] roots;

  /**
   * For each voxel: its plane and pixel on the level and on the lattice, and its place among
   * neighbours.
   */
  private static final class Piece {
    final int[] z;
    final int[] pixel;
    final int[] latticeZ;
    final int[] latticePixel;
    final int[] place;
    final float[] scale;
    final float[] price;
    final float[] diagonal;

    Piece(int size) {
      z = new int[size];
      pixel = new int[size];
      latticeZ = new int[size];
      latticePixel = new int[size];
      place = new int[size];
      scale = new float[size];
      price = new float[size];
      diagonal = new float[size];
    }
  }

  /** Takes the planes that have chosen voxels, and the weight of the level's smoothness. */
  WorkingSet(Level level, List<Plane> planes, double weight, float[] bordered) {
    this.level = level;
    this.weight = (float) weight;
    this.bordered = bordered;
    Shape shape = level.shape();
    row = shape.nx() + 4;
    slice = row * (shape.ny() + 4);
    int[] columns = new int[shape.nx()];
    int[] rows = new int[shape.ny()];
    int[] starts = new int[planes.size() + 1];
    for (int p = 0; p < planes.size(); p++) {
      starts[p + 1] = starts[p] + planes.get(p).pixels.length;
    }
    Parallel.forEach(
        planes.size(),
        p -> {
          for (int pixel : planes.get(p).pixels) {
            columns[pixel % columns.length] = 1;
            rows[pixel / columns.length] = 1;
          }
        });
    int[] depths = new int[shape.nz()];
    planes.forEach(plane -> depths[plane.z] = 1);
    Lattice lattice = new Lattice(renumber(columns), renumber(rows), renumber(depths));
    model = lattice.shape().equals(shape) ? level.model() : level.model().restrictedTo(lattice);
    image = Planes.zeros(lattice.shape());
    returned = Planes.zeros(lattice.shape());
    residual = Planes.zeros(model.range());
    int size = starts[planes.size()];
    pieces = new Piece[(size + PIECE - 1) / PIECE];
    roots = new float[pieces.length][];
    Parallel.forEach(
        pieces.length,
        i -> {
          pieces[i] = new Piece(Math.min(PIECE, size - i * PIECE));
          roots[i] = new float[pieces[i].z.length];
        });
    Parallel.forEach(
        planes.size(),
        p -> enter(planes.get(p), depths[planes.get(p).z], starts[p], columns, rows));
  }

  /** Room for a level's image with a border of two zeros. */
  static float[] bordered(Shape shape) {
    return new float[Math.toIntExact((shape.nx() + 4L) * (shape.ny() + 4) * (shape.nz() + 4))];
  }

  /**
   * Returns the marked indices, and replaces each mark by its rank. Where it takes few more, they
   * are made symmetric, which lets an operator fold the axis.
   */
  private static int[] renumber(int[] marks) {
    int[] asked = IntStream.range(0, marks.length).filter(i -> marks[i] > 0).toArray();
    int[] symmetric =
        IntStream.range(0, marks.length)
            .filter(i -> marks[i] + marks[marks.length - 1 - i] > 0)
            .toArray();
    int[] marked = symmetric.length < 1.25 * asked.length ? symmetric : asked;
    for (int rank = 0; rank < marked.length; rank++) {
      marks[marked[rank]] = rank;
    }
    return marked;
  }

  private void enter(Plane plane, int latticeZ, int start, int[] columns, int[] rows) {
    for (int n = 0; n < plane.pixels.length; n++) {
      Piece piece = pieces[(start + n) / PIECE];
      int i = (start + n) % PIECE;
      int x = plane.pixels[n] % columns.length;
      int y = plane.pixels[n] / columns.length;
      piece.z[i] = plane.z;
      piece.pixel[i] = plane.pixels[n];
      piece.latticeZ[i] = latticeZ;
      piece.latticePixel[i] = rows[y] * image.shape().nx() + columns[x];
      piece.place[i] = (plane.z + 2) * slice + (y + 2) * row + x + 2;
      piece.diagonal[i] = level.smoothness().diagonal(x, y, plane.z);
      piece.scale[i] = (float) (1 / Math.sqrt(plane.curvatures[n]));
      piece.price[i] = plane.prices[n];
      roots[(start + n) / PIECE][i] = (float) Math.sqrt(plane.amounts[n]) / piece.scale[i];
    }
  }

  /** The vector u, which a solver moves in place. */
  float[][] roots() {
    return roots;
  }

  @Override
  public double evaluate(float[][] u, float[][] gradient) {
    Parallel.forEach(pieces.length, i -> scatter(pieces[i], u[i]));
    model.forward(image, residual);
    float[][] data = level.data().data();
    double misfit =
        Parallel.sum(
            data.length,
            z -> {
              float[] plane = residual.data()[z];
              Products.blend(plane, 1, -1, data[z]);
              return Products.dot(plane, plane);
            });
    model.adjoint(residual, returned);
    return misfit / 2 + Parallel.sum(pieces.length, i -> gather(pieces[i], u[i], gradient[i]));
  }

  private void scatter(Piece piece, float[] u) {
    float[][] planes = image.data();
    // The tiny amount keeps denormal floats, which are slow, out of the operator.
    for (int i = 0; i < u.length; i++) {
      float root = piece.scale[i] * u[i];
      float amount = root * root + 1e-24f;
      planes[piece.latticeZ[i]][piece.latticePixel[i]] = amount;
      bordered[piece.place[i]] = amount;
    }
  }

  /** Writes the gradient, and returns the penalties. */
  private double gather(Piece piece, float[] u, float[] gradient) {
    float[][] planes = returned.data();
    Smoothness smoothness = level.smoothness();
    double penalty = 0;
    for (int i = 0; i < u.length; i++) {
      float amount = bordered[piece.place[i]];
      float rough =
          weight
              * (piece.diagonal[i] * amount
                  + smoothness.neighbours(bordered, piece.place[i], row, slice));
      penalty += amount * (rough / 2 + piece.price[i]);
      gradient[i] =
          2
              * piece.scale[i]
              * piece.scale[i]
              * u[i]
              * (planes[piece.latticeZ[i]][piece.latticePixel[i]] + rough + piece.price[i]);
    }
    return penalty;
  }

  /** Aρ − d where the objective was last evaluated. */
  Planes residual() {
    return residual;
  }

  /** Writes ρ into an image of the level. */
  void writeTo(Planes whole) {
    Parallel.forEach(
        pieces.length,
        p -> {
          Piece piece = pieces[p];
          for (int i = 0; i < piece.z.length; i++) {
            float root = piece.scale[i] * roots[p][i];
            whole.data()[piece.z[i]][piece.pixel[i]] = root * root;
          }
        });
  }

  /** Leaves the shared bordered array as it was found. */
  void release() {
    Parallel.forEach(
        pieces.length,
        p -> {
          for (int place : pieces[p].place) {
            bordered[place] = 0;
          }
        });
  }
}
