package org.mh3d.reconstruction.forward;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.base.Axis;
import org.mh3d.base.CancelledException;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.Score;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.Sinogram;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.turning.LineProjection;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

class TurningModelTest {
  private static final List<Integer> HARMONICS = List.of(2, 3);
  private static final Tracer TRACER = Tracer.ideal(22);

  /** Any bore, line and angles, with a drive along the bore and one across it. */
  private record Setup(Scanner scanner, Portraits sinogram, Mesh mesh, PortraitOperator model) {

    static Setup of(long seed) {
      SplittableRandom random = new SplittableRandom(seed);
      Axis bore = Axis.ALL.get(random.nextInt(3));
      int which = random.nextInt(2);
      Axis line = bore.others().get(which);
      Axis across = bore.others().get(1 - which);
      Scanner scanner =
          new Scanner(
                  Vec3.of(axis -> axis == line ? 0 : axis == bore ? 1 : -1),
                  OptionalDouble.empty(),
                  List.of(new Pass(bore, 5, List.of(bore)), new Pass(across, 4, List.of(across))))
              .turnedTo(
                  random.doubles(5, 1, 359).mapToObj(degrees -> new Turn(bore, degrees)).toList());
      double[][] at =
          Axis.ALL.stream()
              .map(
                  axis ->
                      axis == line
                          ? new double[1]
                          : GridAxis.centred(axis == bore ? 3 : 0.4, 1, 31).positions())
              .toArray(double[][]::new);
      PortraitGrid grid = new PortraitGrid(at[0], at[1], at[2], line);
      List<Portrait> channels = new ArrayList<>();
      for (int pass = 0; pass < scanner.passes().size(); pass++) {
        for (int harmonic : HARMONICS) {
          channels.add(
              new Portrait(new Channel(pass, 0, harmonic), Planes.zeros(grid.shape()), null, 0, 1));
        }
      }
      Portraits sinogram =
          Sinogram.of(
              new Portraits(
                  "test",
                  scanner,
                  ReceiveChain.UNKNOWN,
                  grid,
                  channels,
                  OptionalDouble.empty(),
                  List.of()));
      Mesh mesh = Mesh.of(scanner, TRACER, grid, Settings.DEFAULT);
      return new Setup(
          scanner,
          sinogram,
          mesh,
          new PortraitOperator(
              mesh,
              sinogram,
              Calibration.ideal(scanner.unturned(), TRACER, HARMONICS),
              Optional.empty(),
              ScannerFields.IDEAL));
    }

    int voxelNearMiddle(SplittableRandom random, int reach) {
      Shape shape = mesh.grid().shape();
      int[] at =
          Axis.ALL.stream()
              .mapToInt(axis -> shape.size(axis) / 2 + random.nextInt(-reach, reach + 1))
              .toArray();
      return shape.voxel(at[0], at[1], at[2]);
    }

    Planes column(int voxel) {
      Planes iron = Planes.zeros(mesh.grid().shape());
      iron.add(voxel, 1);
      return model.operator(model.nominal()).forward(iron);
    }
  }

  /**
   * (2k/π)·∫ M(b + B·cos θ)·cos kθ dθ along the drive, with the source turned into the magnet's
   * frame.
   */
  private static Planes directSum(Setup setup, Channel channel, Vec3 source) {
    PortraitGrid grid = setup.sinogram.grid();
    Pass pass = setup.scanner.passes().get(channel.pass());
    Planes values = Planes.zeros(grid.shape());
    for (int pixel = 0; pixel < grid.shape().voxels(); pixel++) {
      int own = pixel;
      Vec3 focus = Vec3.of(axis -> grid.along(axis)[grid.shape().index(own, axis)]);
      Vec3 seen =
          setup.scanner.turns().get((int) focus.get(setup.scanner.lineAxis())).toMagnet(source);
      for (int n = 0; n < 32; n++) {
        double angle = Math.PI * (n + 0.5) / 32;
        Vec3 field =
            Vec3.of(
                axis ->
                    setup.scanner.gradientTeslaPerM().get(axis) * (seen.get(axis) - focus.get(axis))
                        + (axis == pass.driveAxis() ? pass.amplitudeMt() * Math.cos(angle) : 0));
        double xi = TRACER.sharpestBetaPerMt() * field.length();
        values.add(
            pixel,
            (1 / Math.tanh(xi) - 1 / xi)
                * field.get(pass.driveAxis())
                / field.length()
                * Math.cos(channel.harmonic() * angle)
                * channel.harmonic()
                / 16);
      }
    }
    return values;
  }

  @Property(tries = 8, seed = "3")
  void theOperatorIsTheDirectSumAndHasItsAdjoint(@ForAll long seed) {
    Setup setup = Setup.of(seed);
    int voxel = setup.voxelNearMiddle(new SplittableRandom(seed), 12);
    Planes expected =
        Planes.stack(
            setup.sinogram.channels().stream()
                .map(portrait -> directSum(setup, portrait.channel(), setup.mesh.grid().at(voxel)))
                .toList());
    assertThat(Operators.relativeError(setup.column(voxel), expected)).isLessThan(2e-3);
    LinearOperator operator = setup.model.operator(setup.model.nominal());
    Operators.assertAdjoint(operator, seed);
    Operators.assertRestricts(operator, seed);
    Operators.assertAdjoint(
        setup.model.operator(setup.model.nominal().about(new LineProjection.Offset(1.3, true))),
        seed);
  }

  @Property(tries = 4, seed = "4")
  void theGramMatrixIsNearTheTrueOverlaps(@ForAll long seed) {
    Setup setup = Setup.of(seed);
    SplittableRandom random = new SplittableRandom(seed);
    int[] voxels = IntStream.range(0, 4).map(i -> setup.voxelNearMiddle(random, 2)).toArray();
    double[] row =
        setup.model.gram(setup.model.nominal(), new double[] {1, 1, 1, 1}).row(voxels[0], voxels);
    Planes first = setup.column(voxels[0]);
    for (int i = 0; i < row.length; i++) {
      assertThat(row[i])
          .isCloseTo(first.dot(setup.column(voxels[i])), within(0.02 * first.dot(first)));
    }
  }

  @Test
  void itCanBeCancelledAtAnyReportAndThenRunAgain() {
    Simulation scanner = Turning.SCANNER.noise(1e-6, 1);
    Portraits portraits =
        Lab.portraits(scanner.angles(Axis.Z, 0, 45, 90, 135), Phantom.point(2, -1, 1, 20));
    Calibration calibration =
        Lab.calibrate(Lab.portraits(scanner.angles(Axis.Z, 0), Phantom.point(0.4, 1, -0.3, 1000)));
    AtomicInteger reports = new AtomicInteger();
    double whole =
        new Mh3d()
            .reconstruct(
                portraits,
                calibration,
                Optional.empty(),
                Settings.DEFAULT,
                (stage, fraction) -> reports.incrementAndGet())
            .iron()
            .values()
            .sum();
    Mh3d engine = new Mh3d();

    for (int last : new int[] {1, reports.get() / 2, reports.get() - 1}) {
      AtomicInteger left = new AtomicInteger(last);
      Progress cancelling =
          (stage, fraction) -> {
            if (left.decrementAndGet() == 0) {
              throw new CancelledException("Cancelled");
            }
          };
      assertThatThrownBy(
              () ->
                  engine.reconstruct(
                      portraits, calibration, Optional.empty(), Settings.DEFAULT, cancelling))
          .isInstanceOf(CancelledException.class);
    }

    assertThat(
            engine
                .reconstruct(
                    portraits, calibration, Optional.empty(), Settings.DEFAULT, Progress.NONE)
                .iron()
                .values()
                .sum())
        .isEqualTo(whole)
        .isCloseTo(20, withinPercentage(5));
  }

  @Test
  void lateBoundDotsAboutAnOffsetAxisComeOutInThreeDimensions() {
    Simulation scanner =
        Turning.SCANNER
            .sweeps(24, 48)
            .tracer(new Tracer(Tracer.ideal(22).cores(), 2))
            // At 1 µV, noise alone scatters the axis by 0.012 mm.
            .noise(0.5e-6, 1);
    List<Phantom> dots =
        List.of(Phantom.point(3, -2, 2.5, 20), Phantom.point(-2.5, 3, -2.5, 10).relaxing(4));
    Portraits portraits =
        Lab.portraits(
            scanner
                .angles(Axis.Z, new GridAxis(0, 20, 9).positions())
                .clockDelay(0.1)
                .axisOffset(new Vec3(0.4, 0, 0)),
            dots.get(0).plus(dots.get(1)));
    Calibration calibration =
        Lab.calibrate(Lab.portraits(scanner.angles(Axis.Z, 0), Phantom.point(0.4, 1, -0.3, 1000)));
    Reconstruction result =
        new Mh3d()
            .reconstruct(portraits, calibration, Optional.empty(), Settings.DEFAULT, Progress.NONE);
    Score score = Score.of(result.iron(), dots, new Vec3(2, 2, 2));
    assertThat(score.worstAmountError()).isLessThan(0.04);
    assertThat(score.worstShiftMm()).isLessThan(0.1);
    assertThat(score.stray()).isLessThan(0.01);
    assertThat(result.warnings())
        .singleElement()
        .asString()
        .containsPattern("axis of rotation .* x = 0.(39|40|41) mm");
    assertThat(result.residuals().get().scanner().turns()).isEqualTo(portraits.scanner().turns());
    assertThat(result.residuals().get().channels()).hasSameSizeAs(portraits.channels());
  }
}
