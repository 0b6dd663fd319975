package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.operator.LinearOperator;

/** A model as the sites see it: each is one column, of a unit of iron spread as in an image. */
record SiteOperator(LinearOperator model, List<int[]> numbers, List<double[]> shares) {

  static SiteOperator of(LinearOperator model, Sites sites, Planes image) {
    Lattice box = Lattice.around(image.shape(), Sites.voxelsOf(sites.all()));
    return new SiteOperator(
        model.restrictedTo(box),
        sites.all().stream().map(site -> box.numbersOf(image.shape(), site.voxels())).toList(),
        sites.all().stream()
            .map(
                site ->
                    Arrays.stream(site.voxels())
                        .mapToDouble(voxel -> image.get(voxel) / site.iron())
                        .toArray())
            .toList());
  }

  /** The signal of some iron at each site. */
  Planes forward(double[] amounts) {
    Planes iron = Planes.zeros(model.domain());
    for (int s = 0; s < amounts.length; s++) {
      for (int i = 0; i < numbers.get(s).length; i++) {
        iron.add(numbers.get(s)[i], amounts[s] * shares.get(s)[i]);
      }
    }
    return model.forward(iron);
  }

  /** Each column's product with a signal. */
  double[] overlaps(Planes signal) {
    Planes values = model.adjoint(signal);
    double[] sums = new double[numbers.size()];
    for (int s = 0; s < sums.length; s++) {
      for (int i = 0; i < numbers.get(s).length; i++) {
        sums[s] += shares.get(s)[i] * values.get(numbers.get(s)[i]);
      }
    }
    return sums;
  }
}
