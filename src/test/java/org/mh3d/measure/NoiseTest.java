package org.mh3d.measure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Padding;

/** Another program's image: its padding and its noise. */
class NoiseTest {
  private static final Shape SLICE = new Shape(120, 120, 1);
  private static final Shape STACK = new Shape(40, 40, 30);

  private static List<Measurement> found(Volume image) {
    Optional<Noise> noise = Noise.of(image);
    assertThat(noise).isPresent();
    return Measurement.of(
        image,
        noise
            .map(known -> SourceFinder.find(image, known, OptionalDouble.empty()))
            .orElseGet(() -> SourceFinder.find(image, OptionalDouble.empty())));
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 1", "1, 3", "1, 7", "4, 1.5", "30, 0", "30, 2"})
  void noiseAloneListsNothingWhateverItsGrain(int slices, double grain) {
    Shape shape = slices == 1 ? SLICE : new Shape(40, 40, slices);
    for (int seed = 0; seed < 8; seed++) {
      assertThat(found(Vendor.image(shape, grain, seed, List.of()))).as("seed " + seed).isEmpty();
    }
  }

  /**
   * In a square of 100 voxels a side and a grain of 3.2, 4.9 deviations are passed once in 1000.
   */
  @Test
  void theThresholdIsThatOfAGaussianField() {
    Noise noise = Noise.of(Vendor.image(new Shape(100, 100, 1), 3, 1, List.of())).orElseThrow();
    assertThat(noise.threshold() / noise.deviation()).isBetween(4.9, 6.5);
    assertThat(noise.level()).isCloseTo(0, within(0.3));
  }

  @Test
  void aFaintSourceIsFoundAndABrightOneGathersNoNoise() {
    List<Measurement> sources =
        found(
            Vendor.image(
                STACK,
                1,
                3,
                List.of(
                    new Vendor.Spot(new Vec3(-9, 4, 2), 200),
                    new Vendor.Spot(new Vec3(10, -8, -5), 12))));
    assertThat(sources).hasSize(2);
    assertThat(sources.get(0).iron() / (200 * Math.pow(8 * Math.PI, 1.5)))
        .isCloseTo(1, within(0.03));
    assertThat(sources.get(1).centreMm().minus(new Vec3(10, -8, -5)).length()).isLessThan(1);
  }

  static Stream<Arguments> bores() {
    Predicate<Vec3> ball = at -> at.length() < 19;
    Predicate<Vec3> alongZ = at -> Math.hypot(at.x(), at.y()) < 21;
    Predicate<Vec3> alongX = at -> Math.hypot(at.z(), at.y()) < 13;
    Predicate<Vec3> box = at -> Math.abs(at.x() - 5) < 11 && Math.abs(at.y()) < 15;
    return Stream.of(ball, alongZ, alongX, box)
        .flatMap(
            bore ->
                Stream.of(
                    Arguments.of(bore, -10f, 0f),
                    Arguments.of(bore, -10f, -0.1f),
                    Arguments.of(bore, -2f, 0f),
                    Arguments.of(bore, 0f, 0f),
                    Arguments.of(bore, 4000f, 0f)));
  }

  @ParameterizedTest
  @MethodSource("bores")
  void paddingIsLeftOutWhateverItsShapeAndValue(Predicate<Vec3> bore, float value, float step) {
    Volume image = Vendor.image(STACK, 1, 5, List.of(new Vendor.Spot(Vec3.ZERO, 50)));
    Planes left = Padding.leftOut(Vendor.padded(image, bore, value, step).values()).orElseThrow();
    Map<Boolean, Long> wrong =
        IntStream.range(0, (int) STACK.voxels())
            .filter(voxel -> bore.test(image.grid().at(voxel)) == Float.isNaN(left.get(voxel)))
            .boxed()
            .collect(
                Collectors.partitioningBy(
                    voxel -> Float.isNaN(left.get(voxel)), Collectors.counting()));
    assertThat(wrong.get(false)).as("padding that stays").isZero();
    assertThat(wrong.get(true)).as("noise at the rim with the padding's value").isLessThan(20);
  }

  @Test
  void neitherRoundedNoiseNorACleanBackgroundIsPadding() {
    Planes noise = Vendor.image(SLICE, 1, 2, List.of()).values();
    Planes hill = Planes.zeros(SLICE);
    for (int voxel = 0; voxel < SLICE.voxels(); voxel++) {
      noise.data()[0][voxel] = Math.round(noise.get(voxel));
      double away = Math.hypot(voxel % 120 - 60, voxel / 120 - 60);
      hill.add(voxel, 30 + Math.rint(10_000 * Math.exp(-away * away / 200)));
    }
    assertThat(Padding.leftOut(noise)).isEmpty();
    assertThat(Padding.leftOut(hill)).isEmpty();
  }

  @Test
  void theSlopesOfASourceThatFillsTheImageAreNoNoise() {
    List<Vendor.Spot> spot = List.of(new Vendor.Spot(Vec3.ZERO, 1000));
    assertThat(Noise.of(Vendor.image(new Shape(7, 7, 1), 1, 0, spot))).isEmpty();
  }
}
