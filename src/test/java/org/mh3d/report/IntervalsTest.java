package org.mh3d.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ij.ImagePlus;
import ij.plugin.Duplicator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.Placement;
import org.mh3d.io.image.References;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Region;
import org.mh3d.measure.Scale;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.reconstruction.Uncertainty;

/** From an image's record to its intervals, on errors that can be added up by hand. */
class IntervalsTest {
  private static final Grid GRID = Grid.of(axis -> GridAxis.centred(0, 2, 41));
  private static final Vec3 HERE = new Vec3(-20, -10, 4);
  private static final double NOISE = 0.01;

  private static Uncertainty.Site site(Vec3 at, double iron, double stateError) {
    return new Uncertainty.Site(
        at, Vec3.ZERO, iron, 0, 3.5, NOISE, List.of(stateError * stateError));
  }

  /** The sites' errors are independent. */
  private static List<Uncertainty.Site> apart(Uncertainty.Site... sites) {
    List<Uncertainty.Site> all = new ArrayList<>();
    for (Uncertainty.Site site : sites) {
      List<Double> row = new ArrayList<>(Collections.nCopies(all.size(), 0.0));
      row.addAll(site.covariances());
      all.add(
          new Uncertainty.Site(
              site.centreMm(),
              site.reachMm(),
              site.iron(),
              site.cropped(),
              site.relaxationUs(),
              site.noise(),
              row.subList(row.size() - all.size() - 1, row.size())));
    }
    return all;
  }

  private static List<Uncertainty.ModelError> errorOf(double iron, Vec3 at) {
    return List.of(new Uncertainty.ModelError(at, Vec3.ZERO, iron / NOISE));
  }

  /** The noise is twice as high on the faces across x. */
  private static Uncertainty known(double calibration, Uncertainty.Site... sites) {
    return known(calibration, List.of(), sites);
  }

  private static Uncertainty known(
      double calibration, List<Uncertainty.ModelError> errors, Uncertainty.Site... sites) {
    List<Double> noises =
        IntStream.range(0, 27).mapToObj(place -> place % 3 == 1 ? NOISE : 2 * NOISE).toList();
    return new Uncertainty(
        calibration,
        0,
        new Vec3(4, 4, 4),
        6,
        Vec3.ZERO,
        new Vec3(41, 41, 41),
        noises,
        apart(sites),
        errors);
  }

  private static Phantom point(Vec3 at, double iron) {
    return Phantom.point(at.x(), at.y(), at.z(), iron);
  }

  private static Hyperstack image(Phantom phantom, Uncertainty... frames) {
    return Hyperstack.of(
        "iron",
        phantom.render(GRID),
        Hyperstack.MICROGRAMS,
        ImageRecord.of("iron").with(UncertaintyJson.KEY, UncertaintyJson.line(List.of(frames))));
  }

  private static Interval first(Findings findings) {
    return findings.sources().get(0).interval().orElseThrow();
  }

  private static double half(Interval interval) {
    return (interval.high() - interval.low()) / 2;
  }

  private static Interval lone(double iron, Uncertainty known) {
    return first(Findings.of(image(point(HERE, iron), known)));
  }

  private static Interval drawn(Hyperstack image, Vec3 centre) {
    return first(
        Findings.within(
            CheckedIron.untouched(image),
            List.of(Region.around("", GRID, centre, new Vec3(3, 3, 3)))));
  }

  @Test
  void theCalibrationAndTheStateAddInQuadrature() {
    Findings findings = Findings.of(image(point(HERE, 1000), known(0.08, site(HERE, 1000, 0.06))));
    assertThat(half(first(findings))).isCloseTo(1.96 * 100, withinPercentage(0.5));
    assertThat(findings.sources().get(0).relaxationUs()).hasValue(3.5);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.5, 0, 1})
  void aRegionWithTwoSourcesHasTheVarianceOfTheirSum(double correlation) {
    Vec3 there = HERE.plus(new Vec3(30, 0, 0));
    Uncertainty.Site second =
        new Uncertainty.Site(
            there, Vec3.ZERO, 100, 0, 3.5, NOISE, List.of(correlation * 0.01, 0.01));
    Hyperstack image =
        image(point(HERE, 100).plus(point(there, 100)), known(0, site(HERE, 100, 0.1), second));
    Region both = Region.around("", GRID, HERE.plus(new Vec3(15, 0, 0)), new Vec3(25, 25, 25));
    assertThat(half(first(Findings.within(CheckedIron.untouched(image), List.of(both)))))
        .isCloseTo(1.96 * Math.sqrt(200 + 200 * correlation), withinPercentage(1));
  }

  @Test
  void itWidensForAFaintSourceAPoorFitAndIronBeyondTheEdge() {
    Interval plain = lone(100, known(0, site(HERE, 100, 0.01)));
    assertThat(half(lone(0.5, known(0, site(HERE, 0.5, 0.01)))) / 0.5)
        .isGreaterThan(2 * half(plain) / 100);
    assertThat(half(lone(100, known(0, errorOf(5, HERE), site(HERE, 100, 0.01)))))
        .isGreaterThan(1.96 * 5);
    assertThat(
            lone(
                    100,
                    known(
                        0, new Uncertainty.Site(HERE, Vec3.ZERO, 130, 30, 0, NOISE, List.of(0.0))))
                .high())
        .isGreaterThan(130);
  }

  @Test
  void ironWhoseStateWasNotFittedIsAsUncertainAsAnyScannersDrive() {
    Findings findings = Findings.of(image(point(HERE, 100), known(0)));
    assertThat(half(first(findings))).isBetween(10.0, 40.0);
    assertThat(findings.sources().get(0).relaxationUs()).isEmpty();
  }

  @Test
  void closeNeighboursMayHoldEachOthersIron() {
    Vec3 there = HERE.plus(new Vec3(10, 0, 0));
    Findings pair =
        Findings.of(
            image(
                point(HERE, 100).plus(point(there, 100)),
                known(0, site(HERE, 100, 0), site(there, 100, 0))));
    // Two Gaussians of 3.4 mm that are 10 mm apart have 2Φ(−5/3.4) = 14% in common.
    assertThat(half(first(pair))).isCloseTo(1.96 * 14 / Math.sqrt(12), withinPercentage(20));
  }

  @Test
  void aSplinterMayBeNothingAndItsIronMayBeItsNeighbours() {
    Vec3 there = HERE.plus(new Vec3(8, 0, 0));
    Findings both =
        Findings.of(image(point(HERE, 100).plus(point(there, 12)), known(0, site(HERE, 112, 0))));
    assertThat(both.sources()).extracting(Source::mayBeNothing).containsExactly(false, true);
    assertThat(first(both).high() - 100).isGreaterThan(1.3 * (100 - first(both).low()));
  }

  @Test
  void aSpotAtTheDetectionLimitMayBeNothingAndOneWellAboveItIsCertain() {
    Uncertainty known = known(0, site(Vec3.ZERO, 0.1, 0));
    double limit = known.detectionLimit();
    assertThat(drawn(image(point(Vec3.ZERO, 1.2 * limit), known), Vec3.ZERO).low()).isZero();
    assertThat(drawn(image(point(Vec3.ZERO, 3 * limit), known), Vec3.ZERO).low()).isPositive();
  }

  @Test
  void aFoundSourceMustStandFurtherFromZeroThanItsIntervalReaches() {
    assertThat(lone(100, known(0, site(HERE, 100, 0.45))).low()).isZero();
    assertThat(lone(100, known(0, site(HERE, 100, 0.2))).low())
        .isCloseTo(100 - 1.96 * 20, within(0.1));
  }

  @Test
  void aSpotMustHoldMoreInAStateThatGivesLessSignal() {
    Phantom spot = point(Vec3.ZERO, 18 * NOISE);
    Uncertainty.Site weak =
        new Uncertainty.Site(Vec3.ZERO, Vec3.ZERO, 0.1, 0, 7, 2 * NOISE, List.of(0.0));
    assertThat(drawn(image(spot, known(0, site(Vec3.ZERO, 0.1, 0))), Vec3.ZERO).low()).isPositive();
    assertThat(drawn(image(spot, known(0, weak)), Vec3.ZERO).low()).isZero();
  }

  @Test
  void anErrorOfTheModelMakesSpotsNearItDoubtfulAndRaisesTheUpperLimit() {
    Vec3 far = new Vec3(0, 36, 0);
    Uncertainty known = known(0, errorOf(1, Vec3.ZERO));
    assertThat(drawn(image(point(Vec3.ZERO, 1.5), known), Vec3.ZERO).mayBeNothing()).isTrue();
    assertThat(drawn(image(point(far, 1.5), known), far).mayBeNothing()).isFalse();
    assertThat(drawn(image(Phantom.EMPTY, known), Vec3.ZERO).high())
        .isGreaterThan(drawn(image(Phantom.EMPTY, known(0)), Vec3.ZERO).high() + 1.9);
  }

  @Test
  void aThinHazeIsDoubtfulWhereAPointOfTheSameIronIsCertain() {
    assertThat(lone(0.2, known(0)).mayBeNothing()).isFalse();
    Phantom haze = Phantom.sharing("haze", Shapes.lattice(2, 21), 0.2);
    assertThat(first(Findings.of(image(haze, known(0)))).mayBeNothing()).isTrue();
  }

  @Test
  void aSpotIsDoubtfulBesideABrightSourceAndCertainFarFromIt() {
    Uncertainty known = known(0, errorOf(10, HERE), site(HERE, 1000, 0.01));
    Vec3 near = HERE.plus(new Vec3(16, 0, 0));
    Vec3 far = new Vec3(30, 30, -30);
    Hyperstack image = image(point(HERE, 1000).plus(point(near, 12)).plus(point(far, 12)), known);
    assertThat(drawn(image, near).mayBeNothing()).isTrue();
    assertThat(drawn(image, far).low()).isBetween(3.0, 12.0);
  }

  @Test
  void anEmptyRegionGetsAnUpperLimitThatRisesAtTheEdge() {
    Hyperstack empty = image(Phantom.EMPTY, known(0));
    assertThat(Findings.of(empty).sources()).isEmpty();
    assertThat(drawn(empty, Vec3.ZERO).low()).isZero();
    assertThat(drawn(empty, Vec3.ZERO).high()).isBetween((6 + 1.96) * NOISE, 25 * NOISE);
    assertThat(drawn(empty, new Vec3(40, 0, 0)).high())
        .isCloseTo(2 * drawn(empty, Vec3.ZERO).high(), withinPercentage(5));
  }

  @Test
  void referenceVialsReplaceTheCalibrationsErrorByTheirScatter() {
    List<Vec3> places = List.of(HERE, new Vec3(20, 20, 20), new Vec3(20, -30, -20));
    Hyperstack image =
        image(
            Phantom.sharing("vials", places, 300),
            known(
                0.5, places.stream().map(at -> site(at, 100, 0)).toArray(Uncertainty.Site[]::new)));
    List<Scale.Vial> vials =
        IntStream.range(0, 3)
            .mapToObj(i -> new Scale.Vial("vial", places.get(i), 196 + 4 * i))
            .toList();
    Interval scaled =
        first(
            Findings.found(
                References.scaled(CheckedIron.untouched(image), vials), OptionalDouble.empty()));
    // Student's t is 4.30 with two degrees of freedom.
    assertThat(scaled.high())
        .isCloseTo(200 + Math.hypot(4.30 * 4 / Math.sqrt(3), 1.96), within(0.05));
  }

  @Test
  void anEditedImageHasNoIntervalAndACropKeepsIt() {
    ImagePlus shown = ImagePluses.from(image(point(HERE, 100), known(0.02, site(HERE, 100, 0))));
    shown.setRoi(2, 3, 20, 25);
    ImagePlus crop = new Duplicator().run(shown, 1, 1, 10, 30, 1, 1);
    assertThat(half(first(Findings.found(CheckedIron.read(crop), OptionalDouble.empty()))))
        .isCloseTo(1.96 * Math.hypot(2, 0.5), within(0.1));
    shown.getStack().getProcessor(23).multiply(2);
    assertThat(
            Findings.found(CheckedIron.read(shown), OptionalDouble.empty())
                .sources()
                .get(0)
                .interval())
        .isEmpty();
  }

  @Test
  void aFrameThatWasCutFromASeriesKeepsItsOwnErrors() {
    Hyperstack series =
        image(point(HERE, 100), known(0.01, site(HERE, 100, 0)), known(0.1, site(HERE, 100, 0)));
    Hyperstack second =
        series.withFrames(List.of(new Hyperstack.Layer("frame 2", series.volume(0).values())));
    assertThat(half(first(Findings.of(second)))).isCloseTo(19.6, within(0.1));
    assertThat(Findings.of(series).sources().get(0).interval())
        .as("a frame with no label")
        .isEmpty();
  }

  @Test
  void anOverlayFindsItsSitesWhereTheyWereMovedAndKnowsNothingOutsideTheScan() {
    Affine motion = Affine.ofRows(0, -1, 0, 10, 1, 0, 0, 30, 0, 0, 1, 0);
    Hyperstack moved = image(point(motion.apply(HERE), 100), known(0, site(HERE, 100, 0.05)));
    Hyperstack overlay =
        moved.withRecord(moved.record().with(FusedView.MOTION_KEY, Placement.text(motion)));
    assertThat(half(first(Findings.of(overlay)))).isCloseTo(1.96 * 5, within(0.2));
    Region outside = Region.around("", GRID, new Vec3(0, -30, 0), new Vec3(3, 3, 3));
    assertThat(
            Findings.within(CheckedIron.untouched(overlay), List.of(outside))
                .sources()
                .get(0)
                .interval())
        .isEmpty();
  }

  @Test
  void aDamagedRecordIsRefusedAndALaterOneLeftAlone() {
    Hyperstack image = image(point(HERE, 100), known(0.02));
    String line = image.record().get(UncertaintyJson.KEY).orElseThrow();
    assertThatThrownBy(
            () ->
                Findings.of(
                    image.withRecord(
                        image.record().with(UncertaintyJson.KEY, line.replace(":0.02", ":-1")))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("calibration_error");
    assertThat(
            Findings.of(
                    image.withRecord(
                        image.record().with(UncertaintyJson.KEY, "{\"format_version\":99}")))
                .sources()
                .get(0)
                .interval())
        .isEmpty();
  }
}
