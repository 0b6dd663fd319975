package org.mh3d.solve.fast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Level;
import org.mh3d.solve.Smoothness;

/**
 * The objective on some of a level's voxels, as a function of u with ρ = (scale·u)². The root keeps
 * ρ from going negative, and lets haze die away geometrically.
 */
final class WorkingSet implements Lbfgs.Objective {
  /**
   * The chosen voxels of one plane.
   *
   * @param curvatures the objective's curvature along each voxel's root, roughly
   * @param mus the L1 weight of each
   */
  record Plane(int z, int[] pixels, float[] amounts, float[] curvatures, float[] mus) {}

  /** Keeps denormal floats, which are slow, out of the operator. */
  private static final float TINY = 1e-24f;

  /** The data's planes that share one sum of squares. */
  private static final int PLANES_A_SUM = 4;

  private static final Scratch NEIGHBOURS = new Scratch();

  private final Level level;
  private final float weight;
  private final Occupied occupied;
  private final LinearOperator model;

  /** On the lattice: ρ, and Aᵀ·residual. */
  private final Planes image;

  private final Planes returned;
  private final Planes residual;
  private final Planes bordered;
  private final VectorLayout pieces;
  private final Run[][] runs;
  private final float[][] roots;

  /** The voxels that share a plane and a row of the vector, where they start at {@code first}. */
  private final class Run {
    private final int z;
    private final int latticeZ;
    private final int first;
    private final int[] pixels;
    private final int[] latticePixels;
    private final int[] places;
    private final float[] scales;
    private final float[] mus;
    private final float[] diagonals;

    /** Takes a plane's voxels from one to before another, and writes their roots. */
    Run(Plane plane, int from, int to, int first, float[] u) {
      z = plane.z;
      latticeZ = occupied.rank(Axis.Z, z);
      this.first = first;
      pixels = Arrays.copyOfRange(plane.pixels, from, to);
      mus = Arrays.copyOfRange(plane.mus, from, to);
      latticePixels = new int[pixels.length];
      places = new int[pixels.length];
      scales = new float[pixels.length];
      diagonals = new float[pixels.length];
      int width = level.shape().nx();
      for (int i = 0; i < pixels.length; i++) {
        int x = pixels[i] % width;
        int y = pixels[i] / width;
        latticePixels[i] = occupied.pixel(x, y);
        places[i] = level.smoothness().place(x, y);
        diagonals[i] = level.smoothness().diagonal(x, y, z);
        scales[i] = (float) (1 / Math.sqrt(plane.curvatures[from + i]));
        u[first + i] = (float) Math.sqrt(plane.amounts[from + i]) / scales[i];
      }
    }

    /** Writes ρ to pixels of one plane. */
    void scatter(float[] u, float[] plane, int[] at, float least) {
      for (int i = 0; i < at.length; i++) {
        float root = scales[i] * u[first + i];
        plane[at[i]] = root * root + least;
      }
    }

    /** Writes the gradient, and returns the penalties. */
    double gather(float[] u, float[] gradient) {
      float[] own = bordered.data()[z + Smoothness.BORDER];
      float[] slopes = returned.data()[latticeZ];
      float[] neighbours = NEIGHBOURS.atLeast(VectorLayout.ROW);
      level.smoothness().neighbours(bordered, z, places, neighbours);
      double penalty = 0;
      for (int i = 0; i < places.length; i++) {
        float amount = own[places[i]];
        float rough = weight * (diagonals[i] * amount + neighbours[i]);
        penalty += amount * (rough / 2 + mus[i]);
        gradient[first + i] =
            2 * scales[i] * scales[i] * u[first + i] * (slopes[latticePixels[i]] + rough + mus[i]);
      }
      return penalty;
    }
  }

  /**
   * Takes the planes that have chosen voxels, and the weight of the level's smoothness.
   *
   * @param bordered {@link Smoothness#bordered}, to use until {@link #release}
   */
  WorkingSet(Level level, List<Plane> planes, double weight, Planes bordered) {
    this.level = level;
    this.weight = (float) weight;
    this.bordered = bordered;
    occupied = new Occupied(level.shape(), planes);
    Lattice lattice = occupied.lattice();
    model =
        lattice.shape().equals(level.shape()) ? level.model() : level.model().restrictedTo(lattice);
    image = Planes.zeros(lattice.shape());
    returned = Planes.zeros(lattice.shape());
    residual = Planes.zeros(model.range());
    int[] starts = new int[planes.size() + 1];
    for (int p = 0; p < planes.size(); p++) {
      starts[p + 1] = starts[p] + planes.get(p).pixels.length;
    }
    pieces = new VectorLayout(starts[planes.size()]);
    roots = pieces.zeros();
    runs = new Run[pieces.rows()][];
    pieces.eachRow(row -> runs[row] = runsOf(row, planes, starts));
  }

  private Run[] runsOf(int row, List<Plane> planes, int[] starts) {
    int first = row * VectorLayout.ROW;
    int end = Math.min(pieces.size(), first + VectorLayout.ROW);
    int found = Arrays.binarySearch(starts, first);
    List<Run> inRow = new ArrayList<>();
    for (int p = found < 0 ? -found - 2 : found; starts[p] < end; p++) {
      int from = Math.max(first, starts[p]);
      int to = Math.min(end, starts[p + 1]);
      inRow.add(new Run(planes.get(p), from - starts[p], to - starts[p], from - first, roots[row]));
    }
    return inRow.toArray(new Run[0]);
  }

  VectorLayout pieces() {
    return pieces;
  }

  /** The vector u, which a solver moves in place. */
  float[][] roots() {
    return roots;
  }

  @Override
  public double evaluate(float[][] u, float[][] gradient) {
    pieces.eachRow(
        row -> {
          for (Run run : runs[row]) {
            run.scatter(u[row], image.data()[run.latticeZ], run.latticePixels, TINY);
            run.scatter(u[row], bordered.data()[run.z + Smoothness.BORDER], run.places, TINY);
          }
        });
    model.forward(image, residual);
    double misfit = subtractData();
    model.adjoint(residual, returned);
    return misfit / 2
        + pieces.sum(
            (first, end) -> {
              double penalty = 0;
              for (int row = first; row < end; row++) {
                for (Run run : runs[row]) {
                  penalty += run.gather(u[row], gradient[row]);
                }
              }
              return penalty;
            });
  }

  /** Turns Aρ into the residual, and returns its squared norm. */
  private double subtractData() {
    float[][] data = level.data().data();
    return Parallel.sum(
        (data.length + PLANES_A_SUM - 1) / PLANES_A_SUM,
        group -> {
          int first = group * PLANES_A_SUM;
          int end = Math.min(data.length, first + PLANES_A_SUM);
          for (int z = first; z < end; z++) {
            Elementwise.blend(residual.data()[z], 1, -1, data[z]);
          }
          return Elementwise.dot(residual.data(), residual.data(), first, end);
        });
  }

  /** Aρ − d where the objective was last evaluated. */
  Planes residual() {
    return residual;
  }

  /** Writes ρ into an image of the level. */
  void writeTo(Planes whole) {
    pieces.eachRow(
        row -> {
          for (Run run : runs[row]) {
            run.scatter(roots[row], whole.data()[run.z], run.pixels, 0);
          }
        });
  }

  /** Leaves the shared bordered image as it was found. */
  void release() {
    int[] planes = occupied.lattice().z();
    Parallel.forEach(
        planes.length, p -> Arrays.fill(bordered.data()[planes[p] + Smoothness.BORDER], 0));
  }
}
