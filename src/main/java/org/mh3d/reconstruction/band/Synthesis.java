package org.mh3d.reconstruction.band;

import java.util.List;
import java.util.function.Function;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.AxisMap;
import org.mh3d.operator.separable.WithinPlanes;

/** The way from the band to some positions, as one matrix along each axis. */
public final class Synthesis {
  private final Shape band;
  private final AxisMap[] maps;

  Synthesis(Shape band, Function<Axis, double[][]> matrix) {
    this.band = band;
    maps = AxisMap.alongEach(axis -> new AxisMap(matrix.apply(axis)));
  }

  /** Convolves stacked images in the band, and gives stacked images at the positions. */
  public LinearOperator of(List<BandConvolution.Term> terms, int inputs, int outputs) {
    AxisMap alongZ = maps[Axis.Z.index()];
    return new WithinPlanes(maps[Axis.Y.index()], maps[Axis.X.index()], outputs * alongZ.outputs())
        .after(new BandConvolution(terms, band, inputs, outputs, alongZ));
  }
}
