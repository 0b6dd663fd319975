package org.mh3d.measure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Lab;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

/** Iron that fills space, from the time-domain simulator to the listed sources. */
class TissueTest {
  private static final Calibration CALIBRATION = Lab.calibrate(Lab.SCANNER);
  private static final Vec3 IN_THE_BODY = new Vec3(14, -12, -7);
  private static final Grid FINE =
      Grid.of(axis -> GridAxis.centred(0, axis == Axis.Z ? 1 : 2, axis == Axis.Z ? 41 : 33));
  private static final Phantom BELLY =
      ellipsoid(Vec3.ZERO, new Vec3(29, 29, 17), 200)
          .plus(ellipsoid(new Vec3(-9, 9, 5), new Vec3(14, 12, 7), 400));

  private static Phantom ellipsoid(Vec3 centre, Vec3 radii, double ug) {
    return filled(at -> at.minus(centre).lengthIn(radii) < 1, ug);
  }

  private static Phantom filled(Predicate<Vec3> inside, double ug) {
    List<Vec3> places =
        IntStream.range(0, (int) FINE.shape().voxels()).mapToObj(FINE::at).filter(inside).toList();
    return new Phantom("tissue", Phantom.sharing("", places, ug).sources(), true);
  }

  private static Reconstruction reconstruct(Simulation scanner, Phantom phantom) {
    return new Mh3d()
        .reconstruct(
            Lab.portraits(scanner, phantom),
            CALIBRATION,
            Optional.empty(),
            Settings.DEFAULT,
            Progress.NONE);
  }

  private static ErrorBudget budget(Reconstruction result) {
    return new ErrorBudget(result.iron(), result.uncertainty(), 1, Affine.IDENTITY);
  }

  private static List<Region> certain(Reconstruction result) {
    ErrorBudget budget = budget(result);
    return SourceFinder.find(
            result.iron(), result.uncertainty().lengthsMm(), OptionalDouble.empty())
        .stream()
        .filter(source -> !budget.ofSource(source).orElseThrow().interval(0).mayBeNothing())
        .toList();
  }

  private static double[] irons(Volume image) {
    return Measurement.of(
            image, SourceFinder.find(image, new Vec3(6, 6, 3), OptionalDouble.empty()))
        .stream()
        .mapToDouble(Measurement::iron)
        .toArray();
  }

  private static double limitAt(Reconstruction result, Vec3 placeMm) {
    return budget(result)
        .ofRegion(Region.around("", result.iron().grid(), placeMm, new Vec3(2, 2, 1)))
        .orElseThrow()
        .detectionLimit();
  }

  @Test
  @Tag("slow")
  void aPointOfTwiceTheLocalLimitIsListedAboveItsTissue() {
    Reconstruction plain = reconstruct(Lab.SCANNER, BELLY);
    assertThat(plain.iron().values().sum()).isCloseTo(600, withinPercentage(1));
    assertThat(plain.warnings()).isEmpty();
    double limit = limitAt(plain, IN_THE_BODY);
    assertThat(limit).isGreaterThan(2 * plain.uncertainty().detectionLimit());
    assertThat(limitAt(plain, new Vec3(-9, 9, -3))).isGreaterThan(2 * limit);

    Reconstruction planted =
        reconstruct(
            Lab.SCANNER,
            BELLY.plus(
                Phantom.point(IN_THE_BODY.x(), IN_THE_BODY.y(), IN_THE_BODY.z(), 2 * limit)));
    assertThat(certain(planted))
        .anySatisfy(
            source -> {
              Interval interval = budget(planted).ofSource(source).orElseThrow().interval(0);
              assertThat(
                      Measurement.of(planted.iron(), List.of(source))
                          .get(0)
                          .centreMm()
                          .minus(IN_THE_BODY)
                          .length())
                  .isLessThan(4);
              assertThat(2 * limit).isBetween(interval.low(), interval.high());
            });
  }

  @Test
  @Tag("slow")
  void aVesselAlongTheDriveIsOneSourceOnALateScannerToo() {
    Phantom vessel =
        filled(at -> Math.hypot(at.x() - 4, at.y() + 6) < 2.5 && Math.abs(at.z()) < 15, 300);
    Reconstruction result = reconstruct(Lab.SCANNER.clockDelay(0.1), vessel);
    assertThat(Measurement.of(result.iron(), certain(result)))
        .singleElement()
        .satisfies(source -> assertThat(source.iron()).isCloseTo(300, withinPercentage(4)));
    assertThat(Evenness.along(result.iron(), Axis.Z, result.uncertainty().lengthsMm().z()))
        .isGreaterThan(0.2);
  }

  @Test
  @Tag("slow")
  void aBrightPointTakesLittleIronFromTheTissueAroundIt() {
    Phantom point = Phantom.point(IN_THE_BODY.x(), IN_THE_BODY.y(), IN_THE_BODY.z(), 200);

    Reconstruction result =
        reconstruct(Lab.SCANNER, ellipsoid(Vec3.ZERO, new Vec3(29, 29, 17), 150).plus(point));

    List<Measurement> found = Measurement.of(result.iron(), certain(result));
    assertThat(found).hasSize(2);
    assertThat(found.get(0).iron()).isCloseTo(200, within(4.0));
    assertThat(result.iron().values().sum() - found.get(0).iron()).isCloseTo(150, within(4.0));
    // Noise parts a speck or two from it.
    assertThat(found.get(1).iron()).isCloseTo(150, withinPercentage(5));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1500, 4000})
  @Tag("slow")
  void aCorrectedDriveLeavesTissueAsSharpAsAnIdealOne(double ug) {
    Phantom rim = filled(at -> Math.abs(at.lengthIn(new Vec3(20, 20, 12)) - 0.85) < 0.15, ug);
    Planes ideal = reconstruct(Lab.SCANNER, rim).iron().values();

    Planes corrected = reconstruct(Lab.SCANNER.unevenDrive(at -> 1.05), rim).iron().values();

    assertThat(corrected.sum()).isCloseTo(ug, withinPercentage(2));
    assertThat(corrected.plus(-1, ideal).norm()).isLessThan(0.15 * ideal.norm());
  }

  @Test
  @Tag("slow")
  void withNoSparsityTissueConvergesToItsIron() {
    Reconstruction result =
        new Mh3d()
            .reconstruct(
                Lab.portraits(Lab.SCANNER, BELLY),
                CALIBRATION,
                Optional.empty(),
                Settings.DEFAULT.withSparsity(0).withStop(1000, 0.05),
                Progress.NONE);

    assertThat(result.warnings()).isEmpty();
    assertThat(result.iron().values().sum()).isCloseTo(600, withinPercentage(3));
  }

  @Test
  void aRingOfASourcesOwnPiecesIsNoTissue() {
    Vec3 lengths = new Vec3(6, 6, 3);
    Phantom pieces =
        filled(
            at ->
                at.lengthIn(lengths) < 2.4
                    && Math.abs(at.z()) < 0.33 * lengths.z() * at.lengthIn(lengths),
            100);
    Volume image = pieces.plus(Phantom.point(0, 0, 0, 100)).render(FINE);

    assertThat(SourceFinder.find(image, lengths, OptionalDouble.empty())).hasSize(1);
  }

  @Test
  void aPointAtTheEdgeOfTissueIsASourceOfItsOwn() {
    Volume image =
        ellipsoid(Vec3.ZERO, new Vec3(21, 21, 12), 100)
            .plus(Phantom.point(22, 0, 0, 25))
            .render(FINE);

    assertThat(irons(image)).containsExactly(new double[] {100, 25}, within(2.0));
  }

  @Test
  void anOrgansBrighterEdgeIsNoSourceOfItsOwn() {
    Volume image =
        filled(at -> at.x() <= 4, 100)
            .plus(ellipsoid(new Vec3(4, 4, 0), new Vec3(4, 4, 2), 0.2))
            .render(FINE);

    assertThat(SourceFinder.find(image, new Vec3(6, 6, 3), OptionalDouble.of(0.01))).hasSize(1);
  }

  @Test
  void aSmallOrganIsMeasuredAboveItsTissue() {
    Volume image =
        ellipsoid(Vec3.ZERO, new Vec3(29, 29, 17), 100)
            .plus(ellipsoid(Vec3.ZERO, new Vec3(9, 8, 5.5), 40))
            .render(FINE);

    assertThat(irons(image)).containsExactly(new double[] {100, 40}, within(0.5));
  }

  @Test
  void aColumnIsEvenButForTwoLengthsAtEachEnd() {
    Volume column =
        filled(at -> at.x() == 0 && at.y() == 0 && Math.abs(at.z()) <= 15, 31).render(FINE);
    assertThat(Evenness.along(column, Axis.Z, 3)).isCloseTo(19 / 31.0, within(1e-6));
    assertThat(Evenness.along(column, Axis.X, 6)).isZero();
  }

  @Test
  void aPointInEvenTissueHasItsOwnIronAndTheTissueKeepsAllOfIts() {
    Volume image =
        ellipsoid(Vec3.ZERO, new Vec3(29, 29, 17), 500)
            .plus(Phantom.point(4, 0, 2, 25))
            .render(FINE);
    assertThat(irons(image)).containsExactly(new double[] {500, 25}, within(0.01));
  }

  @Test
  void aGuidedOrganMayHaveLostTheHazeAroundItButNoTraceOfNoise() {
    Reconstruction result = reconstruct(Lab.SCANNER, Phantom.point(0, 0, 0, 100));
    Grid grid = result.iron().grid();
    Vec3 lengths = result.uncertainty().lengthsMm();
    Region organ = Region.around("organ", grid, Vec3.ZERO, lengths).asGuide();
    BiFunction<Double, List<Region>, double[]> leaks =
        (hazeUg, organs) -> {
          Volume image = Volume.zeros(grid);
          image.values().add(grid.nearest(Vec3.ZERO), 100);
          image.values().add(grid.nearest(new Vec3(5 * lengths.x(), 0, 0)), hazeUg);
          return new ErrorBudget(image, result.uncertainty(), 1, Affine.IDENTITY).leaks(organs);
        };

    assertThat(leaks.apply(20.0, List.of(organ))[0]).isBetween(12.0, 20.0);
    assertThat(Arrays.stream(leaks.apply(20.0, List.of(organ, organ))).sum()).isLessThan(20);
    assertThat(leaks.apply(result.uncertainty().detectionLimit() / 2, List.of(organ)))
        .containsExactly(0);
  }
}
