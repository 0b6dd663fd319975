package org.mh3d.operator;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;

/**
 * A model as some sources see it: each is one column, of a unit of iron spread as in an image.
 *
 * @param model restricted to a box around them
 * @param voxels by source, on the whole mesh
 * @param numbers the same in the box
 */
public record SourceOperator(
    LinearOperator model, List<int[]> voxels, List<int[]> numbers, Planes image, double[] irons) {

  public static SourceOperator of(LinearOperator model, List<int[]> sources, Planes image) {
    Lattice box =
        Lattice.around(image.shape(), sources.stream().flatMapToInt(Arrays::stream).toArray());
    return new SourceOperator(
        model.restrictedTo(box),
        sources,
        sources.stream().map(source -> box.numbersOf(image.shape(), source)).toList(),
        image,
        sources.stream()
            .mapToDouble(source -> Arrays.stream(source).mapToDouble(image::get).sum())
            .toArray());
  }

  /** The signal of some iron at each source. */
  public Planes forward(double[] amounts) {
    Planes iron = Planes.zeros(model.domain());
    for (int s = 0; s < amounts.length; s++) {
      for (int i = 0; i < numbers.get(s).length; i++) {
        iron.add(numbers.get(s)[i], amounts[s] * share(s, i));
      }
    }
    return model.forward(iron);
  }

  /** Each column's product with a signal. */
  public double[] overlaps(Planes signal) {
    Planes values = model.adjoint(signal);
    double[] sums = new double[numbers.size()];
    for (int s = 0; s < sums.length; s++) {
      for (int i = 0; i < numbers.get(s).length; i++) {
        sums[s] += share(s, i) * values.get(numbers.get(s)[i]);
      }
    }
    return sums;
  }

  private double share(int source, int place) {
    return image.get(voxels.get(source)[place]) / irons[source];
  }
}
