package org.mh3d.reconstruction.forward;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.LocalState;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.band.Spread;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Problem;

class PortraitOperatorTest {
  /** The error that the documentation states for the operator. */
  private static final double STATED_ERROR = 1e-3;

  private static final List<Integer> HARMONICS = List.of(2, 3, 4, 5);

  private record Setup(
      Scanner scanner, Tracer tracer, Portraits portraits, Mesh mesh, Optional<CoilMap> coil) {
    Calibration calibration() {
      return Calibration.ideal(scanner, tracer, HARMONICS);
    }

    Setup withoutCoil() {
      return new Setup(scanner, tracer, portraits, mesh, Optional.empty());
    }

    LinearOperator operator() {
      PortraitOperator model = model();
      return model.operator(model.nominal());
    }

    PortraitOperator model() {
      return new PortraitOperator(
          mesh, portraits, calibration(), Optional.empty(), ScannerFields.of(coil));
    }
  }

  /**
   * Any drive axis and gradient signs, off centre, with uneven slabs; sometimes a line or a coil.
   */
  private static Setup setup(long seed) {
    return setup(seed, 2);
  }

  private static Setup setup(long seed, double stepMm) {
    SplittableRandom random = new SplittableRandom(seed);
    boolean line = random.nextInt(4) == 0;
    Axis drive = line ? Axis.X : Axis.ALL.get(random.nextInt(3));
    Vec3 gradient =
        Vec3.of(
            axis ->
                line && axis == Axis.Y
                    ? 0
                    : (random.nextBoolean() ? 1 : -1) * random.nextDouble(0.3, 0.7));
    Scanner scanner =
        new Scanner(
            gradient,
            OptionalDouble.empty(),
            List.of(
                new Pass(
                    drive, random.nextDouble(2, 12), line ? List.of(Axis.X, Axis.Z) : Axis.ALL)));
    Axis across = line ? Axis.Y : drive;
    double[][] at =
        Axis.ALL.stream()
            .map(
                axis ->
                    !scanner.encodes(axis)
                        ? new double[1]
                        : axis == across
                            ? random.doubles(7, -20, 30).sorted().toArray()
                            : GridAxis.centred(random.nextDouble(-9, 9), 5, 11).positions())
            .toArray(double[][]::new);
    PortraitGrid grid = new PortraitGrid(at[0], at[1], at[2], across);
    Tracer tracer = Tracer.ideal(random.nextDouble(18, 24));
    List<Portrait> channels =
        Calibration.ideal(scanner, tracer, HARMONICS).gains().stream()
            .map(gain -> new Portrait(gain.channel(), Planes.zeros(grid.shape()), null, 0, 0))
            .toList();
    Grid coarse = Grid.of(axis -> GridAxis.centred(0, 40, 3));
    CoilMap coil =
        new CoilMap(
            "coil",
            coarse,
            IntStream.range(0, scanner.receiverCount())
                .mapToObj(
                    c ->
                        Map.of(
                            Axis.X,
                            Operators.random(coarse.shape(), c),
                            Axis.Z,
                            Operators.random(coarse.shape(), c + 3)))
                .toList());
    return new Setup(
        scanner,
        tracer,
        new Portraits(
            "test",
            scanner,
            ReceiveChain.UNKNOWN,
            grid,
            channels,
            OptionalDouble.empty(),
            List.of()),
        Mesh.of(scanner, tracer, grid, Settings.DEFAULT.withMesh(stepMm, stepMm)),
        random.nextBoolean() ? Optional.of(coil) : Optional.empty());
  }

  /** (2k/π)·∫ coil·M(b + B·cos θ·e)·cos kθ dθ, written out. */
  private static double psf(Setup setup, Channel channel, Vec3 source, Vec3 focus) {
    Pass pass = setup.scanner.passes().get(0);
    double sum = 0;
    int nodes = 32;
    Vec3 coil =
        setup.coil.isPresent()
            ? setup.coil.get().at(channel.receiver(), source)
            : Vec3.of(axis -> axis == pass.receiveAxes().get(channel.receiver()) ? 1 : 0);
    for (int n = 0; n < nodes; n++) {
      double angle = Math.PI * (n + 0.5) / nodes;
      Vec3 field =
          Vec3.of(
              axis ->
                  setup.scanner.gradientTeslaPerM().get(axis) * (source.get(axis) - focus.get(axis))
                      + (axis == pass.driveAxis() ? pass.amplitudeMt() * Math.cos(angle) : 0));
      double xi = setup.tracer.sharpestBetaPerMt() * field.length();
      sum +=
          (1 / Math.tanh(xi) - 1 / xi)
              / field.length()
              * (coil.x() * field.x() + coil.y() * field.y() + coil.z() * field.z())
              * Math.cos(channel.harmonic() * angle);
    }
    return 2.0 * channel.harmonic() * sum / nodes;
  }

  private static Planes directSum(Setup setup, Vec3 source) {
    PortraitGrid grid = setup.portraits.grid();
    Shape shape = grid.shape();
    return Planes.stack(
        setup.portraits.channels().stream()
            .map(
                portrait -> {
                  Planes values = Planes.zeros(shape);
                  for (int z = 0; z < shape.nz(); z++) {
                    for (int i = 0; i < shape.planeSize(); i++) {
                      values.data()[z][i] =
                          (float)
                              psf(
                                  setup,
                                  portrait.channel(),
                                  source,
                                  new Vec3(
                                      grid.x()[i % shape.nx()],
                                      grid.y()[i / shape.nx()],
                                      grid.z()[z]));
                    }
                  }
                  return values;
                })
            .toList());
  }

  @Property(tries = 10, seed = "6")
  void theOperatorIsTheDirectSumAndHasItsAdjoint(@ForAll long seed) {
    assertIsDirectSum(setup(seed), seed);
  }

  /** With these steps the band halves the planes, even for the weakest drive. */
  @Property(tries = 6, seed = "13")
  void soItIsOnHalvedPlanes(@ForAll long seed) {
    Setup usual = setup(seed);
    double step = 0.28 * usual.mesh.lengthsMm().z();
    assertIsDirectSum(setup(seed, step), seed);
  }

  private static void assertIsDirectSum(Setup setup, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    LinearOperator operator = setup.operator();
    Planes iron = Planes.zeros(operator.domain());
    Planes expected = Planes.zeros(operator.range());
    for (int source = 0; source < 4; source++) {
      double margin = source == 0 ? 0.3 : 0;
      int[] at =
          Axis.ALL.stream()
              .mapToInt(
                  axis -> (int) (iron.shape().size(axis) * random.nextDouble(margin, 1 - margin)))
              .toArray();
      iron.set(at[0], at[1], at[2], iron.get(at[0], at[1], at[2]) + 3);
      expected = expected.plus(3, directSum(setup, setup.mesh.grid().at(at[0], at[1], at[2])));
    }
    assertThat(Operators.relativeError(Planes.copyOf(operator.apply(iron.img())), expected))
        .isLessThan(STATED_ERROR);
    Operators.assertAdjoint(operator, seed);
    Operators.assertRestricts(operator, seed);
  }

  /** Zones in other states, each of which must act as its state does alone. */
  @Property(tries = 4, seed = "8")
  void eachZoneHasItsOwnPsfsAndTheGramMatrixTheirOverlaps(@ForAll long seed) {
    Setup setup = setup(seed).withoutCoil();
    PortraitOperator model = setup.model();
    Grid grid = setup.mesh.grid();
    Shape shape = grid.shape();
    int[] voxels =
        IntStream.of(2, 3)
            .map(
                fifths ->
                    shape.voxel(shape.nx() * fifths / 5, shape.ny() / 2, shape.nz() * fifths / 5))
            .toArray();
    Vec3 drive = LocalState.nominal(setup.scanner).drives().get(0);
    List<PsfProfiles> states =
        List.of(
            model.profiles(new LocalState(0.1, 0, List.of(drive.times(0.93)))),
            model.profiles(new LocalState(0, 0, List.of(drive.times(1.12)))));
    ZonedPsfs zoned =
        new ZonedPsfs(
            new Zones(grid, new Vec3(1, 1, 1), Arrays.stream(voxels).mapToObj(grid::at).toList()),
            states);
    LinearOperator operator = model.operator(zoned);
    Planes[] columns = new Planes[2];
    for (int zone = 0; zone < 2; zone++) {
      Planes iron = Planes.zeros(shape);
      iron.add(voxels[zone], 1);
      columns[zone] = operator.forward(iron);
      assertThat(
              Operators.relativeError(
                  columns[zone], model.operator(model.everywhere(states.get(zone))).forward(iron)))
          .isLessThan(STATED_ERROR);
    }
    Operators.assertAdjoint(operator, seed);
    Operators.assertRestricts(operator, seed);
    double[] ones = setup.portraits.channels().stream().mapToDouble(portrait -> 1).toArray();
    double square = columns[0].dot(columns[0]);
    assertThat(model.gram(zoned, ones).row(voxels[0], voxels))
        .containsExactly(
            new double[] {square, columns[0].dot(columns[1])}, within(STATED_ERROR * square));
  }

  @Property(tries = 6, seed = "9")
  void spotsOverlapAsTheirSignalsDo(@ForAll long seed) {
    Setup setup = setup(seed).withoutCoil();
    PortraitOperator model = setup.model();
    Grid grid = setup.mesh.grid();
    Shape shape = grid.shape();
    int voxel = shape.voxel(shape.nx() * 2 / 5, shape.ny() / 2, shape.nz() * 3 / 5);
    Axis drive = setup.scanner.passes().get(0).driveAxis();
    Axis towards = drive == Axis.Z ? Axis.X : Axis.Z;
    PsfProfiles upright = model.nominal().profiles().get(0);
    Vec3 leaning = Vec3.of(axis -> axis == drive ? 0.8 : axis == towards ? 0.6 : 0);
    PsfProfiles tilt =
        model.profiles(new LocalState(0, 0, List.of(leaning))).combined(1, -1, upright);
    double[] ones = new double[setup.portraits.channels().size()];
    Arrays.fill(ones, 1);
    Planes iron = Planes.zeros(shape);
    iron.add(voxel, 1);
    List<Spread> there =
        Axis.ALL.stream().map(axis -> Spread.at(grid.at(voxel).get(axis))).toList();
    SpotSignals spots =
        model.signals(
            List.of(
                new SpotSignals.Spot(upright, Optional.empty(), there),
                new SpotSignals.Spot(tilt, Optional.of(towards), there)),
            voxel,
            ones);
    List<Planes> signals =
        Stream.of(upright, tilt)
            .map(psfs -> model.operator(model.everywhere(psfs)).forward(iron))
            .toList();
    Planes probe = Operators.random(signals.get(0).shape(), 1);

    double[] products =
        SpotSignals.products(
            List.of(spots), model.band().compression(ones.length).forward(probe), ones.length)[0];

    for (int i = 0; i < 2; i++) {
      double norm = signals.get(i).norm();
      assertThat(products[i]).isCloseTo(signals.get(i).dot(probe), within(5 * STATED_ERROR * norm));
      for (int j = 0; j < 2; j++) {
        assertThat(spots.overlaps(spots)[i][j])
            .isCloseTo(
                signals.get(i).dot(signals.get(j)),
                within(2 * STATED_ERROR * norm * signals.get(j).norm()));
      }
    }
  }

  @Test
  void sampledPsfsOfNoSymmetryAreConvolvedAsTheyAre() {
    Setup setup = setup(1);
    Scanner scanner = Lab.SCANNER.scanner();
    Tracer tracer = setup.tracer;
    double[] line = GridAxis.centred(0, 2, 9).positions();
    PortraitGrid grid = new PortraitGrid(line, line, line, Axis.Z);
    Channel channel = new Channel(0, 0, 2);
    Portraits portraits =
        new Portraits(
            "test",
            scanner,
            ReceiveChain.UNKNOWN,
            grid,
            List.of(new Portrait(channel, Planes.zeros(grid.shape()), null, 0, 0)),
            OptionalDouble.empty(),
            List.of());
    Mesh mesh = Mesh.of(scanner, tracer, grid, Settings.DEFAULT.withMesh(2, 2).withPadding(20));
    Grid offsets = Grid.of(axis -> GridAxis.centred(0, 2, 61));
    Planes psf = Planes.zeros(offsets.shape());
    for (int z = 0; z < 61; z++) {
      for (int i = 0; i < 61 * 61; i++) {
        psf.data()[z][i] =
            (float)
                Math.exp(
                    -Math.pow(
                        offsets.at(i % 61, i / 61, z).minus(new Vec3(3, -4, 2)).length() / 15, 2));
      }
    }
    Calibration calibration = Calibration.ideal(scanner, tracer, List.of(2));
    PortraitOperator model =
        new PortraitOperator(
            mesh,
            portraits,
            calibration,
            Optional.of(
                new Psfs(
                    "psf",
                    PsfKind.MEASURED,
                    calibration,
                    offsets,
                    List.of(new Psfs.Image(channel, Axis.Z, psf)))),
            ScannerFields.IDEAL);
    LinearOperator operator = model.operator(model.nominal());
    Planes iron = Planes.zeros(operator.domain());
    iron.set(14, 14, 14, 1);
    assertThat(
            Operators.relativeError(
                operator.forward(iron), psf.crop(new int[] {26, 26, 26}, grid.shape())))
        .isLessThan(STATED_ERROR);
    Operators.assertAdjoint(operator, 1);
  }

  @Test
  void theCompressedProblemHasTheSameGradientAsThePortraits() {
    Portraits portraits = Lab.portraits(Lab.SCANNER, Phantom.point(3, 2, 1, 100)).withoutRim();
    Calibration calibration = Calibration.ideal(portraits.scanner(), Tracer.ideal(18), HARMONICS);
    Mesh mesh =
        Mesh.of(portraits.scanner(), calibration.tracer(), portraits.grid(), Settings.DEFAULT);
    PortraitOperator model =
        new PortraitOperator(mesh, portraits, calibration, Optional.empty(), ScannerFields.IDEAL);
    WhitenedPortraits whitened =
        new WhitenedPortraits(mesh, model, portraits, new double[] {1, 1, 1, 1}, false);
    Problem weighted = whitened.problem(model.nominal());
    LinearOperator plain = model.operator(model.nominal());
    Planes data = Planes.stack(portraits.channels().stream().map(Portrait::inPhase).toList());
    Planes iron = Operators.random(mesh.grid().shape(), 1);
    assertThat(weighted.data().shape().voxels()).isLessThan(data.shape().voxels());
    assertThat(
            Operators.relativeError(weighted.model().adjoint(weighted.data()), plain.adjoint(data)))
        .isLessThan(1e-4);
    assertThat(
            Operators.relativeError(
                weighted.model().adjoint(weighted.model().forward(iron)),
                plain.adjoint(plain.forward(iron))))
        .isLessThan(1e-4);
  }
}
