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

  Planes column(int site) {
    Planes unit = Planes.zeros(model.domain());
    for (int i = 0; i < numbers.get(site).length; i++) {
      unit.add(numbers.get(site)[i], shares.get(site)[i]);
    }
    return model.forward(unit);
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
