package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.mh3d.base.Lattice;
import org.mh3d.base.Lazy;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.LocalOperator;

/**
 * B: the iron times each basis's weight in its zone and each component of the coil's sensitivity.
 * The maps are made only for the voxels that are asked for.
 */
final class WeightedInputs implements LocalOperator {
  private final Shape mesh;
  private final Zones zones;
  private final List<double[]> weights;
  private final CoilInputs coil;
  private final Supplier<LinearOperator> whole;

  /** Takes the zones' weights for each basis. The outputs are stacked basis after basis. */
  WeightedInputs(Shape mesh, Zones zones, List<double[]> weights, CoilInputs coil) {
    this.mesh = mesh;
    this.zones = zones;
    this.weights = weights;
    this.coil = coil;
    whole = Lazy.of(() -> within(Lattice.all(mesh)));
  }

  @Override
  public Shape domain() {
    return mesh;
  }

  @Override
  public Shape range() {
    return mesh.stacked(weights.size() * coil.count());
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
    return voxels;
  }

  @Override
  public LinearOperator within(Lattice voxels) {
    int[][] labels = new int[voxels.z().length][];
    Parallel.forEach(labels.length, z -> labels[z] = zones.inPlane(voxels, z));
    List<Planes> sensitivities = coil.maps().stream().map(voxels::pick).toList();
    List<Planes> maps = new ArrayList<>();
    for (double[] basis : weights) {
      Planes weight = Planes.of(voxels.shape(), z -> looked(basis, labels[z]));
      if (sensitivities.isEmpty()) {
        maps.add(weight);
      }
      sensitivities.forEach(map -> maps.add(new Diagonal(List.of(map)).forward(weight)));
    }
    return new Diagonal(maps);
  }

  private static float[] looked(double[] weights, int[] labels) {
    float[] plane = new float[labels.length];
    for (int i = 0; i < plane.length; i++) {
      plane[i] = (float) weights[labels[i]];
    }
    return plane;
  }
}
