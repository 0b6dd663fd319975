package org.mh3d.reconstruction.turning;

import java.util.Arrays;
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
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.LocalOperator;
import org.mh3d.operator.Repeated;
import org.mh3d.operator.separable.AcrossPlanes;
import org.mh3d.operator.separable.AxisMap;
import org.mh3d.operator.separable.Separable;
import org.mh3d.reconstruction.band.BandAxis;
import org.mh3d.scan.Scanner;

/**
 * Sums an image along a field-free line at each of its angles, and takes each projection's waves
 * across the line. The arithmetic runs along the bore, on columns of voxels.
 */
public final class LineProjection implements LocalOperator {

  /** In ℓ. A PSF's strong frequencies then err by 2e-4. */
  private static final double BIN = 0.3;

  private final Grid mesh;
  private final Grid bins;
  private final Scanner scanner;
  private final Offset offset;
  private final int count;

  /** {@code [wave][bin]}, raised by what the bins take from each. */
  private final double[][] waves;

  private final Supplier<LinearOperator> whole;

  /**
   * Where the axis of rotation lies across the line, in ℓ.
   *
   * @param slope whether the projection's derivative by it is wanted instead
   */
  public record Offset(double lengths, boolean slope) {}

  /**
   * Projects so many stacked images by way of bins that {@link #range(Grid, Scanner, Vec3)} gave.
   */
  public LineProjection(
      Grid mesh, Grid bins, Scanner scanner, BandAxis band, Offset offset, int count) {
    GridAxis across = bins.get(scanner.acrossAxis());
    waves =
        Matrices.transposed(
            band.waves(
                across.positions(), perMm -> 1 / Footprints.height(perMm * across.stepMm())));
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
                    : GridAxis.centred(
                        0, stepMm, 2 * (int) (radiusMm / stepMm) + Footprints.TAPS + 2));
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
    return reach(Lattice.all(mesh.shape())).shape().stacked(count);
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
                : IntStream.range(
                        0, axis == scanner.acrossAxis() ? waves.length : bins.get(axis).size())
                    .toArray());
  }

  @Override
  public LinearOperator within(Lattice voxels) {
    Columns from = new Columns(voxels.shape(), scanner.bore());
    Columns to = new Columns(reach(voxels).shape(), scanner.bore());
    Footprints reached = binsOf(voxels, from);
    int skipped = (waves[0].length - reached.count()) / 2;
    double[][] own =
        Arrays.stream(waves)
            .map(wave -> Arrays.copyOfRange(wave, skipped, wave.length - skipped))
            .toArray(double[][]::new);
    LinearOperator rows =
        from.length() > 1
            ? new AcrossPlanes(new AxisMap(own), new Shape(from.length(), 1, 1), reached.angles())
                .after(new ColumnBinning(from, reached))
            : Separable.of(axis -> axis == Axis.X ? own : Matrices.identity(1), reached.angles())
                .after(new SliceBinning(from.shape(), reached));
    return new Repeated(
        new AsColumns(to, scanner.lineAxis(), scanner.acrossAxis()).after(rows), count);
  }

  private Footprints binsOf(Lattice voxels, Columns columns) {
    GridAxis across = bins.get(scanner.acrossAxis());
    List<Axis> axes = scanner.bore().others();
    double[][] places = new double[axes.size()][columns.count()];
    for (int a = 0; a < places.length; a++) {
      Axis axis = axes.get(a);
      double[] positions = voxels.pick(axis, mesh.get(axis).positions());
      for (int column = 0; column < places[a].length; column++) {
        places[a][column] = positions[columns.place(column, axis)] / across.stepMm();
      }
    }
    Footprints plain =
        Footprints.of(
            places,
            directions(scanner).stream()
                .map(way -> new double[] {way.get(axes.get(0)), way.get(axes.get(1))})
                .toArray(double[][]::new),
            offset.lengths / BIN,
            across.size());
    return offset.slope ? plain.sloped(1 / BIN) : plain;
  }
}
