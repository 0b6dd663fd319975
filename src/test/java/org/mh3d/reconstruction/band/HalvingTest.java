package org.mh3d.reconstruction.band;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.mh3d.base.GridAxis;

class HalvingTest {
  @Property(tries = 40, seed = "11")
  void eachWaveComesBackWithNoMoreThanItsAlias(
      @ForAll @IntRange(min = 24, max = 130) int planes,
      @ForAll @IntRange(min = 10, max = 36) int hundredths) {
    GridAxis mesh = GridAxis.centred(7, hundredths / 100.0, planes);
    BandAxis band = new BandAxis(mesh, mesh.positions(), 1, 3, 2.5);
    Halving halving = new Halving(mesh);
    double[][] filter = halving.filter();
    double[][] atNodes = halving.waves(band);
    double[][] exact = band.waves(mesh.positions());
    double[] radians = band.waves(new double[] {7 + mesh.stepMm()})[0];
    for (int wave = 0; wave < band.size(); wave++) {
      double alias = Math.pow(Math.tan(Math.acos(radians[wave % band.half()]) / 2), 6);
      for (int z = 0; z < planes; z++) {
        double sum = 0;
        for (int node = 0; node < filter.length; node++) {
          sum += filter[node][z] * atNodes[node][wave];
        }
        assertThat(sum).isCloseTo(exact[z][wave], within(alias + 1e-9));
      }
    }
    assertThat(filter.length).isLessThanOrEqualTo(planes / 2 + 4);
  }
}
