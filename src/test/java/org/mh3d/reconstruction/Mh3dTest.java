package org.mh3d.reconstruction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Score;
import org.mh3d.measure.SourceFinder;
import org.mh3d.operator.Operators;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.forward.PsfBuilder;
import org.mh3d.solve.StopReason;

class Mh3dTest {
  private static final List<Phantom> VIALS =
      List.of(Phantom.point(-16, -14, -7, 200), Phantom.point(15, 13, 6, 60));
  private static final Vec3 REACH = new Vec3(16, 16, 10);
  private static final Portraits SAMPLE =
      Lab.portraits(Lab.SCANNER, Phantom.point(1.3, -2.1, 0.8, 1000));
  private static final Calibration CALIBRATION = Lab.calibrate(SAMPLE);
  private static final Portraits PORTRAITS = Lab.portraits(Lab.SCANNER, together(VIALS));

  private static Phantom together(List<Phantom> parts) {
    return parts.stream().reduce(Phantom::plus).orElseThrow();
  }

  private static Reconstruction reconstruct(Portraits portraits, Calibration calibration) {
    return new Mh3d()
        .reconstruct(portraits, calibration, Optional.empty(), Settings.DEFAULT, Progress.NONE);
  }

  private static void assertFinds(
      Reconstruction result, List<Phantom> parts, Vec3 reach, double amountError) {
    Score score = Score.of(result.iron(), parts, reach);
    assertThat(score.worstAmountError()).isLessThan(amountError);
    assertThat(score.worstShiftMm()).isLessThan(reach.length() / 30);
    assertThat(score.stray()).isLessThan(0.01);
  }

  /** The lab scanner, scaled and turned so that any axis is driven. */
  @Property(tries = 5, seed = "7")
  void defaultsGiveMicrogramsOnAnyScanner(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double size = random.nextDouble(0.15, 1.5);
    double sign = random.nextBoolean() ? 1 : -1;
    Axis drive = Axis.ALL.get(random.nextInt(3));
    int fast = random.nextInt(2);
    Vec3 centre = Vec3.of(axis -> random.nextDouble(-20, 20));
    UnaryOperator<Vec3> turn =
        v -> Vec3.of(axis -> axis == drive ? v.z() : axis == drive.others().get(0) ? v.x() : v.y());
    Vec3 gradient = turn.apply(new Vec3(-0.277, -0.277, 0.554)).times(sign / size);
    Simulation scanner =
        Lab.SCANNER
            .gradient(gradient.x(), gradient.y(), gradient.z())
            .drive(random.nextDouble(4, 9), drive)
            .plane(drive.others().get(fast), drive.others().get(1 - fast))
            .fieldOfView(64 * size, 64 * size)
            .slabs(9, 5 * size)
            .centre(centre.x(), centre.y(), centre.z())
            .tracer(Tracer.ideal(random.nextDouble(20, 24)));
    List<Phantom> vials =
        VIALS.stream()
            .map(vial -> vial.moved(at -> turn.apply(at).times(size).plus(centre)))
            .toList();
    Reconstruction result =
        reconstruct(Lab.portraits(scanner, together(vials)), Lab.calibrate(scanner));
    assertFinds(result, vials, turn.apply(REACH).times(size), 0.03);
    assertThat(result.stopReason()).isEqualTo(StopReason.CONVERGED);
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void theThirdHarmonicAloneServes() {
    assertFinds(reconstruct(PORTRAITS.select(List.of(3)), CALIBRATION), VIALS, REACH, 0.05);
  }

  @Test
  void aFieldFreeLineSolvesBothPassesTogether() {
    Simulation scanner =
        Simulation.fieldFreeLine()
            .fieldOfView(14, 14)
            .sweeps(40, 60)
            .chain(ChainFilter.TYPICAL)
            .noise(1e-6, 3);
    List<Phantom> points = List.of(Phantom.point(-2, 5, 1.5, 10), Phantom.point(2.5, -3, -1, 20));
    Reconstruction result =
        reconstruct(Lab.portraits(scanner, together(points)), Lab.calibrate(scanner));
    assertThat(result.iron().grid().y().size()).isOne();
    assertThat(result.misfitByChannel()).hasSize(8);
    assertFinds(result, points, new Vec3(1.5, 1, 1.5), 0.03);
  }

  @Test
  void aMissingSlabDoesNotCountAsZeroSignal() {
    Portraits holed =
        PORTRAITS.withChannels(
            PORTRAITS.channels().stream()
                .map(
                    portrait ->
                        portrait.map(
                            part -> {
                              Planes copy = part.copy();
                              Arrays.fill(copy.data()[2], Float.NaN);
                              return copy;
                            }))
                .toList());
    Portraits zeroed =
        holed.withChannels(
            holed.channels().stream().map(portrait -> portrait.map(Planes::withoutGaps)).toList());
    assertFinds(reconstruct(holed, CALIBRATION), VIALS, REACH, 0.04);
    Reconstruction taken =
        new Mh3d()
            .reconstruct(
                zeroed,
                CALIBRATION,
                Optional.empty(),
                Settings.DEFAULT.withAdapt(false),
                Progress.NONE);
    assertThat(taken.misfit()).isGreaterThan(0.1);
  }

  @Test
  void aFaintNodeIsMeasuredBesideAnInjectionSite() {
    List<Phantom> parts =
        List.of(
            Phantom.sharing("site", Shapes.ball(6, 4), 28_000)
                .moved(at -> at.plus(new Vec3(14, 15, 6))),
            Phantom.point(-22, -20, -9, 100));
    assertThat(
            Score.of(
                    reconstruct(Lab.portraits(Lab.SCANNER, together(parts)), CALIBRATION).iron(),
                    parts,
                    REACH)
                .worstAmountError())
        .isLessThan(0.15);
  }

  @Test
  void aFilledRegionIsEvenAndHasTheRightTotal() {
    Volume ball =
        reconstruct(
                Lab.portraits(Lab.SCANNER, Phantom.sharing("ball", Shapes.ball(16, 13), 1000)),
                CALIBRATION)
            .iron();
    Vec3 steps = ball.grid().stepsMm();
    double level = 1000 * steps.x() * steps.y() * steps.z() / (4 * Math.PI / 3 * Math.pow(16, 3));
    assertThat(ball.values().sum()).isCloseTo(1000, withinPercentage(1));
    // The weight that shows a rim leaves an even ball brighter at its poles.
    assertThat((double) ball.values().largestSize()).isBetween(level, 1.5 * level);
  }

  @Test
  void pointsTenMillimetresApartAreParted() {
    List<Phantom> pair = List.of(Phantom.point(-5, 3, 1, 100), Phantom.point(5, 3, 1, 100));
    Volume iron =
        reconstruct(Lab.portraits(Lab.SCANNER.noise(2e-7, 1), together(pair)), CALIBRATION).iron();
    assertThat(Measurement.of(iron, SourceFinder.find(iron, OptionalDouble.empty())))
        .hasSize(2)
        .allSatisfy(
            source -> {
              assertThat(source.iron()).isCloseTo(100, withinPercentage(8));
              assertThat(Math.abs(source.centreMm().x())).isCloseTo(5, within(0.8));
            });
  }

  /** Rounding to another number type changes samples by about this much. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 6, 16})
  void roundingMovesNoVoxelsThatOneCouldSee(double radiusMm) {
    Portraits portraits =
        radiusMm == 0
            ? PORTRAITS
            : Lab.portraits(
                Lab.SCANNER,
                Phantom.sharing("ball", Shapes.ball(radiusMm, 9), 3000)
                    .plus(Phantom.point(-24, -22, -11, 60)));
    Portraits rounded =
        portraits.withChannels(
            portraits.channels().stream()
                .map(
                    portrait ->
                        portrait.map(
                            part ->
                                part.plus(
                                    1e-6 * part.largestSize(),
                                    Operators.random(part.shape(), portrait.channel().harmonic()))))
                .toList());
    assertThat(
            Operators.relativeError(
                reconstruct(rounded, CALIBRATION).iron().values(),
                reconstruct(portraits, CALIBRATION).iron().values()))
        .isLessThan(0.01);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void noiseAloneOrNothingGivesAnEmptyImageAndAWarning(int seed) {
    Reconstruction result =
        reconstruct(
            Lab.portraits(Lab.SCANNER.noise(seed == 0 ? 0 : 1e-6, seed), Phantom.EMPTY),
            CALIBRATION);
    assertThat(result.iron().values().norm()).isZero();
    assertThat(result.warnings()).singleElement().asString().contains("empty");
  }

  @Test
  void ironOutsideTheViewIsCroppedAndReported() {
    Reconstruction result =
        reconstruct(
            Lab.portraits(
                Lab.SCANNER, Phantom.point(-12, 3, 0, 100).plus(Phantom.point(38, 0, 0, 300))),
            CALIBRATION);
    assertThat(result.shareInPadding()).isCloseTo(0.75, within(0.06));
    assertThat(result.warnings()).singleElement().asString().contains("padding");
  }

  @Test
  void theWrongTracerIsReportedAsAModelThatDoesNotFit() {
    Portraits other =
        Lab.portraits(
            Lab.SCANNER
                .tracer(new Tracer(Tracer.ideal(30).cores(), 0))
                .chain(new ChainFilter(1, 7, 0.2, 0)),
            together(VIALS));
    assertThat(reconstruct(other, CALIBRATION).warnings())
        .anyMatch(warning -> warning.contains("does not fit"));
  }

  @Test
  void exactAndMeasuredPsfImagesGiveTheSameIron() {
    for (Psfs psfs :
        List.of(
            PsfBuilder.build(PsfKind.EXACT, CALIBRATION, PORTRAITS.grid(), Settings.DEFAULT, false),
            PsfBuilder.measured(SAMPLE, CALIBRATION, Settings.DEFAULT))) {
      assertFinds(
          new Mh3d()
              .reconstruct(PORTRAITS, psfs, Optional.empty(), Settings.DEFAULT, Progress.NONE),
          VIALS,
          REACH,
          0.03);
      assertThatThrownBy(
              () ->
                  new Mh3d()
                      .reconstruct(
                          PORTRAITS,
                          psfs,
                          Optional.empty(),
                          Settings.DEFAULT.withMesh(3, 1),
                          Progress.NONE))
          .hasMessageContainingAll("(2, 2, 1)", "(3, 3, 1)");
    }
  }

  @Test
  void aChangedLambdaGoesOnFromTheLastResultAndOtherDataStartAfresh() {
    Mh3d engine = new Mh3d();
    Reconstruction first =
        engine.reconstruct(
            PORTRAITS, CALIBRATION, Optional.empty(), Settings.DEFAULT, Progress.NONE);
    Reconstruction second =
        engine.reconstruct(
            PORTRAITS,
            CALIBRATION,
            Optional.empty(),
            Settings.DEFAULT.withLambda(1e-6),
            Progress.NONE);
    assertThat(second.iterations()).isLessThan(first.iterations());
    assertThat(second.iron().values().largestSize())
        .isLessThan(first.iron().values().largestSize());
    assertFinds(second, VIALS, REACH, 0.03);
    assertThat(
            engine
                .reconstruct(SAMPLE, CALIBRATION, Optional.empty(), Settings.DEFAULT, Progress.NONE)
                .iron()
                .values()
                .flat())
        .isEqualTo(reconstruct(SAMPLE, CALIBRATION).iron().values().flat());
  }

  @Test
  void theHeadScannerGetsThePapersMeshAndAnAbsurdOneIsRefused() {
    double[] side = GridAxis.centred(0, 2, 100).positions();
    PortraitGrid grid =
        new PortraitGrid(side, side, GridAxis.centred(0, 5, 21).positions(), Axis.Z);
    Mesh mesh = Mesh.of(Simulation.head().scanner(), Tracer.ideal(22), grid, Settings.DEFAULT);
    assertThat(mesh.view())
        .isEqualTo(
            new Grid(
                new GridAxis(-99, 2, 100), new GridAxis(-99, 2, 100), new GridAxis(-50, 1, 101)));
    assertThatThrownBy(
            () ->
                Mesh.of(
                    Simulation.head().scanner(),
                    Tracer.ideal(22),
                    grid,
                    Settings.DEFAULT.withMesh(1e-9, 1)))
        .hasMessageContainingAll("too large", "pixel_size");
  }
}
