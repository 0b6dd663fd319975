package org.mh3d.reconstruction.timedomain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;

class ReadoutTest {
  private static final Simulation SMALL =
      Simulation.small()
          .fieldOfView(40, 40)
          .sweeps(10, 20)
          .slabs(3, 5)
          .chain(ChainFilter.TYPICAL)
          .drivePhase(0.6)
          .receive(Axis.X, Axis.Z);
  private static final Vec3 SOURCE = new Vec3(2.3, -1.1, 0.7);

  private static Complex gain(Channel channel) {
    return ChainFilter.TYPICAL
        .response(channel.harmonic())
        .multiply(new Complex(0, -Simulation.VOLTS_PER_UG));
  }

  private static FilteredScan bands(Simulation setup, Phantom phantom) {
    return FilteredScan.of(setup.scan(phantom), PortraitSettings.DEFAULT, Progress.NONE);
  }

  /**
   * The readout of the moment's closed form, against the simulator's recording of the same source.
   */
  private static double error(Simulation setup, double stepMm) {
    FilteredScan bands = bands(setup, Phantom.point(SOURCE.x(), SOURCE.y(), SOURCE.z(), 1));
    Grid grid = RegionPath.enclosing(bands, new Vec3(stepMm, stepMm, stepMm));
    Vec3 gradient = setup.scanner().gradientTeslaPerM();
    List<Planes> moments = new ArrayList<>();
    for (Pass pass : setup.scanner().passes()) {
      for (Axis coil : pass.receiveAxes()) {
        Planes moment = Planes.zeros(grid.shape());
        for (int z = 0; z < grid.z().size(); z++) {
          for (int i = 0; i < grid.shape().planeSize(); i++) {
            Vec3 offset = SOURCE.minus(grid.at(i % grid.x().size(), i / grid.x().size(), z));
            Vec3 field = Vec3.of(axis -> gradient.get(axis) * offset.get(axis));
            moment.data()[z][i] =
                (float)
                    (setup.tracer().magnetisation(field.length())
                        * field.get(coil)
                        / field.length());
          }
        }
        moments.add(moment);
      }
    }
    Readout readout = new Readout(bands, grid, 64, ReadoutTest::gain);
    Planes recorded = new Planes(readout.range(), bands.parts());
    double error =
        readout.forward(Planes.stack(moments)).plus(-1, recorded).norm() / recorded.norm();
    return error;
  }

  @Test
  void aMovingFocusGivesTheRecordedVoltsWithTheirPhases() {
    assertThat(error(SMALL, 0.4)).isLessThan(0.005);
  }

  @Test
  void soDoesASteppedOne() {
    assertThat(error(SMALL.stepped(3), 0.4)).isLessThan(0.005);
  }

  @Test
  void soDoBothPassesOfAFieldFreeLine() {
    assertThat(
            error(
                Simulation.fieldFreeLine()
                    .fieldOfView(8, 8)
                    .sweeps(20, 32)
                    .chain(ChainFilter.TYPICAL),
                0.04))
        .isLessThan(0.005);
  }

  @Property(tries = 6, seed = "11")
  void theAdjointIsTheTranspose(
      @ForAll @IntRange(min = 0, max = 2) int dwell,
      @ForAll @IntRange(min = 1, max = 3) int threads,
      @ForAll long seed) {
    FilteredScan bands = bands(SMALL.sweeps(10, 60).stepped(dwell), Phantom.EMPTY);
    Readout readout =
        new Readout(bands, RegionPath.enclosing(bands, new Vec3(3, 3, 2)), 16, ReadoutTest::gain);
    Random random = new Random(seed);
    Planes x = Planes.zeros(readout.domain());
    Planes y = Planes.zeros(readout.range());
    for (float[] plane : Stream.concat(Arrays.stream(x.data()), Arrays.stream(y.data())).toList()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = (float) random.nextGaussian();
      }
    }
    Planes ax = readout.forward(x);
    assertThat(Parallel.withThreads(threads, () -> readout.adjoint(y)).dot(x))
        .isCloseTo(ax.dot(y), within(1e-6 * ax.norm() * y.norm()));
  }
}
