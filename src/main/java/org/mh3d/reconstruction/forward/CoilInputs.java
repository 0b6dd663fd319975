package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Planes;
import org.mh3d.base.math.Matrices;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;
import org.mh3d.physics.ScannerFields;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.scan.Scanner;

/**
 * Each component of each coil's sensitivity, on the mesh. A uniform coil needs no map, and all its
 * channels read one input.
 */
public final class CoilInputs {
  /** One image that the PSFs of a field component act on. */
  public record Input(int index, Axis component) {}

  private final Scanner scanner;

  private final List<List<Input>> mapped = new ArrayList<>();
  private final List<Planes> maps = new ArrayList<>();

  public CoilInputs(Scanner scanner, ScannerFields fields, Grid mesh) {
    this.scanner = scanner;
    fields
        .apparentCoil(scanner)
        .ifPresent(
            map -> {
              int count = map.components().stream().mapToInt(Map::size).sum();
              Memory.require(
                  Float.BYTES * (16.0 + 4 * count) * mesh.shape().voxels(),
                  "A mesh of " + mesh.shape() + " with " + count + " coil components",
                  "Raise pixel_size or voxel_depth");
              LinearOperator resample =
                  Separable.of(
                      axis ->
                          Matrices.interpolating(
                              map.grid().get(axis).positions(), mesh.get(axis).positions(), true),
                      1);
              for (Map<Axis, Planes> components : map.components()) {
                List<Input> inputs = new ArrayList<>();
                for (Axis axis : Axis.ALL) {
                  Planes values = components.get(axis);
                  if (values != null && scanner.encodes(axis) && values.norm() > 0) {
                    inputs.add(new Input(maps.size(), axis));
                    maps.add(resample.forward(values));
                  }
                }
                mapped.add(inputs);
              }
              if (maps.isEmpty()) {
                throw new BadInputException(
                    "The coil map " + map.name() + " is zero everywhere; check its channels.");
              }
            });
  }

  /** The number of stacked images that B gives. */
  public int count() {
    return Math.max(1, maps.size());
  }

  /** What one receive channel sees in one pass. */
  public List<Input> of(int pass, int receiver) {
    return maps.isEmpty()
        ? List.of(new Input(0, scanner.passes().get(pass).receiveAxes().get(receiver)))
        : mapped.get(receiver);
  }

  double at(Input input, int voxel) {
    return maps.isEmpty() ? 1 : maps.get(input.index).get(voxel);
  }

  /** Each input's sensitivity on the mesh; none for a uniform coil. */
  List<Planes> maps() {
    return maps;
  }

  /** The iron times each map, and then the way into the band. */
  public LinearOperator into(FrequencyBand band) {
    return maps.isEmpty() ? band.analysis(1) : band.analysis(count()).after(new Diagonal(maps));
  }
}
