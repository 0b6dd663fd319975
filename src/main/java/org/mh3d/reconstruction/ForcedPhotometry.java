package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.math.Significance;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.SourceOperator;
import org.mh3d.segmentation.Segmentation;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;

/**
 * Measures a frame's faint sources with the places and shapes that the mean of its series shows. A
 * source of known place need not pass the limit that a search of the whole mesh sets, and noise
 * cannot move it from frame to frame.
 */
final class ForcedPhotometry {

  private final Objective objective;
  private final Mesh mesh;
  private final Planes shapes;
  private final Planes image;

  /** The data less the image's signal. */
  private Planes left;

  private ForcedPhotometry(Planes frame, Objective objective, Mesh mesh, Volume mean) {
    this.objective = objective;
    this.mesh = mesh;
    image = frame.copy();
    left = objective.problem().data().plus(-1, objective.problem().model().forward(frame));
    shapes = Planes.zeros(frame.shape());
    for (int voxel : mean.values().positive()) {
      shapes.add(mesh.grid().nearest(mean.grid().at(voxel)), mean.values().get(voxel));
    }
  }

  /** A frame's image, in which each source has the mean's shape unless the data contradict that. */
  static Planes of(Planes frame, Objective objective, Mesh mesh, Volume mean) {
    ForcedPhotometry own = new ForcedPhotometry(frame, objective, mesh, mean);
    List<int[]> sources =
        Segmentation.ofSparse(new Volume(mesh.grid(), own.shapes), mesh.lengthsMm()).stream()
            .filter(own::isAboveNoise)
            .toList();
    BitSet owned = new BitSet();
    sources.forEach(source -> Arrays.stream(source).forEach(owned::set));
    sources.forEach(source -> own.measure(source, owned));
    return own.image;
  }

  /** A fainter speck of the mean may be a crumb of its neighbour, whose iron it would take. */
  private boolean isAboveNoise(int[] source) {
    return Arrays.stream(source).mapToDouble(shapes::get).sum()
        > Significance.DEVIATIONS / objective.weights().scales().voxelSignal();
  }

  private void measure(int[] source, BitSet owned) {
    LinearOperator model = objective.problem().model();
    Planes before = Planes.zeros(image.shape());
    BitSet near = around(source, owned);
    near.stream().forEach(voxel -> before.add(voxel, image.get(voxel)));
    Planes wanted = left.plus(1, model.forward(before));
    SourceOperator known = SourceOperator.of(model, List.of(source), shapes);
    Planes signal = known.forward(new double[] {1});
    double iron = signal.dot(wanted) / signal.dot(signal);
    Planes after = wanted.plus(-iron, signal);
    // The frame's own image was free to fit all the noise around the source.
    if (iron * signal.norm() > Significance.DEVIATIONS
        && after.dot(after) - left.dot(left) < Significance.threshold(Significance.LOBES)) {
      left = after;
      near.stream().forEach(voxel -> image.add(voxel, -before.get(voxel)));
      for (int voxel : source) {
        image.add(voxel, iron / known.irons()[0] * shapes.get(voxel));
      }
    }
  }

  /** A source's voxels, and those around its brightest that no other source owns. */
  private BitSet around(int[] source, BitSet owned) {
    BitSet near = new BitSet();
    image
        .shape()
        .addAround(
            Arrays.stream(source)
                .reduce((a, b) -> shapes.get(b) > shapes.get(a) ? b : a)
                .orElseThrow(),
            Vec3.of(
                axis ->
                    Math.min(
                        image.shape().size(axis),
                        Problem.LOBE
                            * mesh.lengthsMm().get(axis)
                            / mesh.grid().get(axis).stepMm())),
            near);
    near.andNot(owned);
    Arrays.stream(source).forEach(near::set);
    return near;
  }
}
