package org.mh3d.registration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

class RegistrationTest {
  private static final List<Vec3> SOURCES =
      List.of(
          new Vec3(0, 0, 0),
          new Vec3(80, 0, 0),
          new Vec3(10, 30, 0),
          new Vec3(22, 9, 45),
          new Vec3(-80, 60, 45));

  private static Affine motion(Random random) {
    double[][] turn =
        new Rotation(
                random.nextGaussian(),
                random.nextGaussian(),
                random.nextGaussian(),
                0.1 + Math.abs(random.nextGaussian()),
                true)
            .getMatrix();
    return new Affine(
        vector(turn[0]),
        vector(turn[1]),
        vector(turn[2]),
        Vec3.of(axis -> 100 * random.nextGaussian()));
  }

  private static Vec3 vector(double[] parts) {
    return new Vec3(parts[0], parts[1], parts[2]);
  }

  @Property(tries = 30, seed = "1")
  void markersInAnyOrderFindTheirSourcesAndTheMotion(@ForAll Random random, @ForAll boolean four) {
    Affine motion = motion(random);
    List<Integer> order = four ? List.of(2, 3, 0, 1) : List.of(2, 0, 1);
    Match match =
        new Markers(order.stream().map(SOURCES::get).map(motion::apply).toList(), 1).match(SOURCES);
    assertThat(match.sources()).isEqualTo(order);
    assertThat(match.motion().rows()).containsExactly(motion.rows(), within(1e-9));
  }

  @Test
  void aMarkersErrorIsItsDistanceAfterTheFit() {
    List<Vec3> larger = SOURCES.subList(0, 3).stream().map(at -> at.times(1.01)).toList();
    // Scaled about their centre (30, 10, 0), each is off by 1% of its distance from there.
    assertThat(new Markers(larger, 1).match(SOURCES).errorsMm().get(1))
        .isCloseTo(0.01 * Math.hypot(50, 10), within(1e-9));
  }

  @Test
  void whatLeavesTheMatchOpenIsRefusedWithItsReason() {
    List<Vec3> mirrored =
        SOURCES.subList(0, 4).stream().map(at -> new Vec3(at.x(), at.y(), -at.z())).toList();
    assertThatThrownBy(() -> new Markers(mirrored, 1).match(SOURCES))
        .hasMessageContaining("mirror");
    List<Vec3> isosceles = List.of(new Vec3(-20, 0, 0), new Vec3(20, 0, 0), new Vec3(0.3, 50, 0));
    assertThatThrownBy(() -> new Markers(isosceles, 1).match(isosceles))
        .hasMessageContaining("ambiguous");
    assertThatThrownBy(
            () -> new Markers(List.of(Vec3.ZERO, new Vec3(20, 1, 0), new Vec3(50, 0, 0)), 1))
        .hasMessageContaining("one line");
    List<Vec3> astray =
        Stream.concat(SOURCES.stream().limit(4), Stream.of(new Vec3(20, 15, 20))).toList();
    assertThatThrownBy(() -> new Markers(astray, 1).match(SOURCES))
        .hasMessageContaining("marker 5");
  }

  @Property(tries = 20, seed = "2")
  void aVoxelKeepsItsAmountAndItsPlaceOnAnyGrid(@ForAll Random random) {
    Planes image = Planes.zeros(new Shape(3, 4, 5));
    image.set(2, 0, 3, 7);
    Affine linear =
        Affine.scaling(Vec3.of(axis -> Math.exp(2.5 * random.nextDouble() - 1)), Vec3.ZERO)
            .after(motion(random));
    Vec3 target = Vec3.of(axis -> 11 + random.nextDouble());
    Affine map =
        new Affine(
            linear.x(), linear.y(), linear.z(), target.minus(linear.turn(new Vec3(2, 0, 3))));
    float[] moved = Regridder.regrid(image, map, new Shape(24, 24, 24), Progress.NONE).flat();
    Vec3 moment = Vec3.ZERO;
    double sum = 0;
    for (int i = 0; i < moved.length; i++) {
      sum += moved[i];
      moment = moment.plus(new Vec3(i % 24, i / 24 % 24, i / 576).times(moved[i]));
    }
    assertThat(sum).isCloseTo(7, within(1e-4));
    assertThat(moment.times(1 / sum).minus(target).length()).isLessThan(1e-4);
  }

  @Test
  void anEvenDensityStaysEvenOnAFinerGrid() {
    Planes even = Planes.of(new Shape(5, 5, 5), z -> new float[25]);
    Stream.of(even.data()).forEach(plane -> java.util.Arrays.fill(plane, 1));
    Affine map = Affine.scaling(new Vec3(2.3, 2.7, 3.2), new Vec3(-1, -1, -1));
    for (float value : Regridder.regrid(even, map, new Shape(7, 7, 7), Progress.NONE).flat()) {
      assertThat(value * map.determinant()).isCloseTo(1, within(0.06));
    }
  }
}
