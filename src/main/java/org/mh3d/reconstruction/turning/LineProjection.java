package org.mh3d.reconstruction.turning;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Lazy;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.LocalOperator;
import org.mh3d.operator.Repeated;
import org.mh3d.scan.Scanner;

/**
 * Sums an image along a field-free line at each of its angles. A voxel is shared among four bins as
 * cubic interpolation weighs them, which keeps its place and its width. The arithmetic runs along
 * the bore, on columns of voxels.
 */
public final class LineProjection implements LocalOperator {

  /** In ℓ. A PSF's strong frequencies then err by 2e-4. */
  private static final double BIN = 0.25;

  private static final int TAPS = 4;

  private final Grid mesh;
  private final Grid bins;
  private final Scanner scanner;
  private final Offset offset;
  private final int count;
  private final Supplier<LinearOperator> whole;

  /**
   * Where the axis of rotation lies across the line, in ℓ.
   *
   * @param slope whether the projection's derivative by it is wanted instead
   */
  public record Offset(double lengths, boolean slope) {

    private double weight(double place, int tap) {
      double step = 1e-4;
      return slope
          ? (Matrices.lagrange(place + step, tap, TAPS)
                  - Matrices.lagrange(place - step, tap, TAPS))
              / (2 * step * BIN)
          : Matrices.lagrange(place, tap, TAPS);
    }
  }

  /** Projects so many stacked images onto bins that {@link #range(Grid, Scanner, Vec3)} gave. */
  public LineProjection(Grid mesh, Grid bins, Scanner scanner, Offset offset, int count) {
    this.offset = offset;
    this.mesh = mesh;
    this.bins = bins;
    this.scanner = scanner;
    this.count = count;
    whole = Lazy.of(() -> within(Lattice.all(mesh.shape())));
  }

  /**
   * The bins that a mesh about the axis reaches; their place along the line is the angle's number.
   */
  public static Grid range(Grid mesh, Scanner scanner, Vec3 lengthsMm) {
    double stepMm = BIN * lengthsMm.get(scanner.acrossAxis());
    double radiusMm =
        Math.hypot(mesh.get(scanner.acrossAxis()).lastMm(), mesh.get(scanner.lineAxis()).lastMm());
    return Grid.of(
        axis ->
            axis == scanner.bore()
                ? mesh.get(axis)
                : axis == scanner.lineAxis()
                    ? new GridAxis(0, 1, scanner.turns().size())
                    : GridAxis.centred(0, stepMm, 2 * (int) (radiusMm / stepMm) + TAPS + 1));
  }

  /** At each angle, the direction across the line, in the frame in which the sample rests. */
  public static List<Vec3> directions(Scanner scanner) {
    Axis across = scanner.acrossAxis();
    return scanner.turns().stream()
        .map(turn -> turn.toScanner(Vec3.of(axis -> axis == across ? 1 : 0)))
        .toList();
  }

  @Override
  public Shape domain() {
    return mesh.shape().stacked(count);
  }

  @Override
  public Shape range() {
    return bins.shape().stacked(count);
  }

  @Override
  public void forward(Planes in, Planes out) {
    whole.get().forward(in, out);
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    whole.get().adjoint(in, out);
  }

  @Override
  public Lattice reach(Lattice voxels) {
    return Lattice.of(
        axis ->
            axis == scanner.bore()
                ? voxels.along(axis)
                : IntStream.range(0, bins.get(axis).size()).toArray());
  }

  @Override
  public LinearOperator within(Lattice voxels) {
    Columns from = new Columns(voxels.shape(), scanner.bore());
    Columns to = new Columns(reach(voxels).shape(), scanner.bore());
    List<Vec3> directions = directions(scanner);
    Axis across = scanner.acrossAxis();
    int[][] targets = new int[from.count()][TAPS * directions.size()];
    float[][] weights = new float[from.count()][TAPS * directions.size()];
    int nextBin = to.stride(across);
    int nextAngle = to.stride(scanner.lineAxis());
    GridAxis along = bins.get(across);
    Parallel.forEach(
        from.count(),
        column -> {
          Vec3 at =
              Vec3.of(axis -> mesh.get(axis).at(voxels.along(axis)[from.place(column, axis)]));
          for (int angle = 0; angle < directions.size(); angle++) {
            // Only an offset can carry a corner of the mesh past the bins.
            double place =
                Math.max(
                    1,
                    Math.min(
                        along.size() - 2.001,
                        along.indexOf(at.dot(directions.get(angle))) + offset.lengths / BIN));
            int first = (int) place - 1;
            for (int tap = 0; tap < TAPS; tap++) {
              targets[column][TAPS * angle + tap] = (first + tap) * nextBin + angle * nextAngle;
              weights[column][TAPS * angle + tap] = (float) offset.weight(place - first, tap);
            }
          }
        });
    return new Repeated(new ColumnSums(from, to, targets, weights), count);
  }
}
