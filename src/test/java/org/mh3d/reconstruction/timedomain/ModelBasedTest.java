package org.mh3d.reconstruction.timedomain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.PointFit;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.Missing;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

class ModelBasedTest {
  private static final Simulation SCANNER =
      Simulation.small()
          .fieldOfView(56, 56)
          .sweeps(14, 28)
          .slabs(5, 5)
          .chain(ChainFilter.TYPICAL)
          .drivePhase(0.3);
  private static final Grid AROUND = Grid.of(axis -> GridAxis.centred(0, 200, 2));

  private static FilteredScan bands(Simulation setup, Phantom phantom) {
    return FilteredScan.of(setup.scan(phantom), PortraitSettings.DEFAULT, Progress.NONE);
  }

  private static Calibration calibration(Simulation setup, Optional<CoilMap> coil) {
    return PointFit.calibrate(
        bands(setup, Phantom.point(0.3, 0, 0.2, 1000)).gridded(Progress.NONE),
        OptionalDouble.empty(),
        coil,
        Progress.NONE);
  }

  /**
   * One voxel of iron through the whole model, against the simulator's recording of a point there.
   */
  private static double error(Simulation setup, Optional<CoilMap> coil) {
    return error(setup, calibration(setup, coil), coil);
  }

  private static double error(Simulation setup, Calibration calibration, Optional<CoilMap> coil) {
    Portraits empty = bands(setup, Phantom.EMPTY).gridded(Progress.NONE);
    Mesh mesh = Mesh.of(setup.scanner(), calibration.tracer(), empty.grid(), Settings.DEFAULT);
    Shape shape = mesh.grid().shape();
    Planes iron = Planes.zeros(shape);
    iron.set(shape.nx() / 2 + 5, shape.ny() / 3, shape.nz() / 2 - 3, 40);
    FilteredScan bands = bands(setup, Phantom.of("", new Volume(mesh.grid(), iron)));
    ScannerFields fields = ScannerFields.of(coil);
    LinearOperator model =
        new TimeDomainModel(bands, empty, calibration, fields, mesh).operator(fields);
    Planes recorded = new Planes(model.range(), bands.parts());
    Planes modelled = model.forward(iron);
    assertThat(model.adjoint(recorded).dot(iron))
        .isCloseTo(modelled.dot(recorded), withinPercentage(0.01));
    double error = modelled.plus(-1, recorded).norm() / recorded.norm();
    return error;
  }

  @Test
  void theModelGivesTheRecordedVoltsOfAFieldFreePoint() {
    assertThat(error(SCANNER, Optional.empty())).isLessThan(0.01);
  }

  @Test
  void soItDoesForThreeChannelsAndADriveAlongANegativeGradient() {
    assertThat(
            error(
                SCANNER
                    .gradient(-0.554, 0.277, 0.277)
                    .drive(5, Axis.X)
                    .plane(Axis.Y, Axis.Z)
                    .receive(Axis.X, Axis.Y, Axis.Z),
                Optional.empty()))
        .isLessThan(0.01);
  }

  @Test
  void soItDoesForAnObliqueCoil() {
    Planes ones = new Planes(AROUND.shape(), new float[][] {{1, 1, 1, 1}, {1, 1, 1, 1}});
    CoilMap coil =
        new CoilMap(
            "oblique",
            AROUND,
            List.of(Map.of(Axis.X, ones.times(0.5), Axis.Y, ones.times(-0.3), Axis.Z, ones)));
    assertThat(error(SCANNER.coil(coil), Optional.of(coil))).isLessThan(0.01);
  }

  @Test
  void soItDoesForAFieldFreeLine() {
    Simulation line =
        Simulation.fieldFreeLine().fieldOfView(10, 10).sweeps(26, 40).chain(ChainFilter.TYPICAL);
    // With no noise to reach, the calibration would go through its whole dictionary.
    Calibration calibration = calibration(line.noise(1e-4, 1), Optional.empty());
    assertThat(error(line, calibration, Optional.empty())).isLessThan(0.01);
  }

  @Test
  void aMissingSlabIsLeftOutAndNotTakenAsZero() {
    Phantom point = Phantom.point(5, -3, 0.6, 100);
    FilteredScan whole = bands(SCANNER.noise(0.5e-6, 2), point);
    int slab = whole.size() / 5;
    Arrays.stream(whole.parts()).forEach(part -> Arrays.fill(part, 2 * slab, 3 * slab, 0));
    Reconstruction result =
        new ModelBased(
                whole,
                Missing.slabs(whole.gridded(Progress.NONE), Set.of(2)),
                calibration(SCANNER, Optional.empty()),
                ScannerFields.IDEAL)
            .reconstruct(Settings.DEFAULT, Progress.NONE);
    assertThat(result.iron().values().sum()).isCloseTo(100, withinPercentage(10));
    assertThat(result.misfit()).isBetween(0.001, 0.1);
  }
}
