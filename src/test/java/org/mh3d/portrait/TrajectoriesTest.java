package org.mh3d.portrait;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.Cli;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;

/** Each path of a real scanner gives the portraits of a resting focus, or is refused by name. */
class TrajectoriesTest {
  private static final double HALF = 40;
  private static final int SWEEPS = 20;
  private static final double[] EVEN = {-5, 0, 5};

  /** Adds one slab to a path. */
  private interface Slab {
    void add(FocusPath path, double z);
  }

  private static FocusPath slabs(double[] positions, Slab slab) {
    FocusPath path = new FocusPath();
    Arrays.stream(positions).forEach(z -> slab.add(path, z));
    return path;
  }

  private static double row(double sweep) {
    return HALF * (2 * sweep / SWEEPS - 1);
  }

  private static double end(int sweep) {
    return sweep % 2 == 0 ? HALF : -HALF;
  }

  private static Slab zigzag(int periods, int... missing) {
    return (path, z) ->
        IntStream.range(0, SWEEPS)
            .filter(sweep -> Arrays.stream(missing).noneMatch(gone -> gone == sweep))
            .forEach(
                sweep ->
                    path.jump(-end(sweep), row(sweep), z)
                        .line(periods, end(sweep), row(sweep + 1), z));
  }

  private static Slab meander(int turn, int settle, int... missing) {
    return (path, z) -> {
      path.jump(-HALF, -HALF, z);
      IntStream.rangeClosed(0, SWEEPS)
          .forEach(
              sweep -> {
                if (Arrays.stream(missing).anyMatch(gone -> gone == sweep)) {
                  path.jump(end(sweep), row(sweep), z);
                  return;
                }
                (turn > 0
                        ? path.line(turn, -end(sweep), row(sweep), z)
                        : path.jump(-end(sweep), row(sweep), z))
                    .rest(settle)
                    .line(40, end(sweep), row(sweep), z);
              });
    };
  }

  private static Slab flyBack(int back, int settle) {
    return (path, z) ->
        IntStream.rangeClosed(0, SWEEPS)
            .forEach(
                sweep ->
                    (back > 0 && sweep > 0
                            ? path.line(back, -HALF, row(sweep), z)
                            : path.jump(-HALF, row(sweep), z))
                        .rest(settle)
                        .line(40, HALF, row(sweep), z));
  }

  private static Slab sinusoid(int periods) {
    return (path, z) ->
        path.follow(
            SWEEPS * periods,
            t -> new Vec3(-HALF * Math.cos(Math.PI * SWEEPS * t), row(SWEEPS * t), z));
  }

  private static Slab stepped(int move, int dwell) {
    return (path, z) ->
        IntStream.range(0, 21 * 21)
            .forEach(
                stop -> {
                  double x = row(stop % 21);
                  double y = row(Math.floorDiv(stop, 21));
                  (move > 0 ? path.line(move, x, y, z) : path.jump(x, y, z)).rest(dwell);
                });
  }

  /** Travels to each slab's start, and rings there. */
  private static Slab settling(Slab slab, int travel, int ringing) {
    return (path, z) -> {
      path.line(travel, -HALF, -HALF, z)
          .follow(
              ringing,
              t ->
                  new Vec3(-HALF, -HALF, z)
                      .plus(
                          new Vec3(1, 1, 0.5)
                              .times(2 * Math.exp(-5 * t) * Math.sin(6 * Math.PI * t))));
      slab.add(path, z);
    };
  }

  private static Arguments kind(String name, FocusPath path, double jitterMm, double error) {
    return Arguments.of(Named.of(name, path), jitterMm, error, EVEN);
  }

  static List<Arguments> rasters() {
    double[] uneven = {-7, -1, 0.5, 6};
    return List.of(
        kind("zigzag", slabs(EVEN, zigzag(40)), 0, 0.02),
        kind("slow zigzag", slabs(EVEN, zigzag(600)), 0, 0.02),
        kind("meander", slabs(EVEN, meander(0, 0)), 0, 0.02),
        kind("meander that settles", slabs(EVEN, meander(4, 15)), 0, 0.02),
        kind("meander that mostly waits", slabs(EVEN, meander(4, 200)), 0, 0.02),
        kind("sinusoidal sweeps", slabs(EVEN, sinusoid(63)), 0, 0.02),
        kind("slow sinusoidal sweeps", slabs(EVEN, sinusoid(500)), 0, 0.02),
        kind("fly-back between periods", slabs(EVEN, flyBack(0, 0)), 0, 0.02),
        kind("fast fly-back", slabs(EVEN, flyBack(5, 5)), 0, 0.02),
        kind("fly-back at three times the speed", slabs(EVEN, flyBack(13, 0)), 0, 0.02),
        kind("fly-back at twice the speed", slabs(EVEN, flyBack(20, 0)), 0, 0.02),
        kind("settling between slabs", slabs(EVEN, settling(zigzag(40), 30, 100)), 0, 0.02),
        kind("slow travel between slabs", slabs(EVEN, settling(zigzag(40), 600, 600)), 0, 0.02),
        kind("jitter", slabs(EVEN, zigzag(40)), 0.1, 0.04),
        kind("jitter beyond a slow sweep's step", slabs(EVEN, zigzag(600)), 0.2, 0.04),
        kind("jitter on a meander", slabs(EVEN, meander(4, 15)), 0.1, 0.04),
        kind("jitter on sinusoidal sweeps", slabs(EVEN, sinusoid(200)), 0.1, 0.04),
        kind(
            "slabs out of order, one of them twice",
            slabs(new double[] {5, -5, 0, -5}, zigzag(40)),
            0,
            0.02),
        kind("stops", slabs(EVEN, stepped(0, 4)), 0, 1e-4),
        kind("zigzag at 4 mm a period", slabs(EVEN, zigzag(20)), 0, 0.02),
        kind(
            "stops in a scrambled order",
            slabs(
                EVEN,
                (path, z) ->
                    IntStream.range(0, 441)
                        .map(i -> i * 100 % 441)
                        .forEach(
                            stop ->
                                path.jump(row(stop % 21), row(Math.floorDiv(stop, 21)), z)
                                    .rest(4))),
            0,
            1e-4),
        kind("stops with moves between", slabs(EVEN, stepped(2, 12)), 0, 0.02),
        kind("stops with long moves between", slabs(EVEN, stepped(6, 6)), 0, 0.02),
        kind("stops with jitter", slabs(EVEN, stepped(0, 10)), 0.03, 0.01),
        kind("stops with much jitter", slabs(EVEN, stepped(0, 10)), 0.2, 0.04),
        kind("a missing sweep of a zigzag", slabs(EVEN, zigzag(40, 9)), 0, 0.05),
        kind("a missing sweep of a meander", slabs(EVEN, meander(0, 0, 10)), 0, 0.05),
        kind("three missing sweeps", slabs(EVEN, zigzag(40, 9, 10, 11)), 0, 0.05),
        Arguments.of(Named.of("uneven slabs", slabs(uneven, zigzag(40))), 0, 0.02, uneven));
  }

  @ParameterizedTest
  @MethodSource("rasters")
  void aRasterGivesThePortraitsOfARestingFocus(
      FocusPath path, double jitterMm, double allowed, double[] slabs) {
    Portraits portraits =
        PortraitBuilder.build(path.scan(jitterMm), PortraitSettings.DEFAULT, Progress.NONE)
            .withoutRim();
    PortraitGrid grid = portraits.grid();
    assertThat(portraits.warnings()).allMatch(warning -> warning.contains("was not scanned"));
    assertThat(grid.z()).containsExactly(slabs, within(0.05));
    assertThat(List.of(grid.spanMm(Axis.X), grid.spanMm(Axis.Y)))
        .allSatisfy(span -> assertThat(span).isBetween(1.7 * HALF, 2.1 * HALF));
    assertThat(Missing.share(portraits.channels().get(0).inPhase())).isLessThan(0.25);
    assertThat(error(portraits)).isLessThan(allowed);
  }

  /** The worst harmonic's relative error, over the pixels that are not missing. */
  private static double error(Portraits portraits) {
    PortraitGrid grid = portraits.grid();
    return portraits.channels().stream()
        .mapToDouble(
            portrait -> {
              float[] real = portrait.inPhase().flat();
              float[] imaginary = Objects.requireNonNull(portrait.quadrature()).flat();
              double wrong = 0;
              double right = 0;
              for (int i = 0; i < real.length; i++) {
                if (!Float.isNaN(real[i])) {
                  double truth =
                      FocusPath.harmonic(
                          portrait.channel().harmonic(),
                          new Vec3(
                              grid.x()[i % grid.x().length],
                              grid.y()[i / grid.x().length % grid.y().length],
                              grid.z()[i / grid.shape().planeSize()]));
                  wrong += Math.pow(real[i] - truth, 2) + Math.pow(imaginary[i], 2);
                  right += truth * truth;
                }
              }
              return Math.sqrt(wrong / right);
            })
        .max()
        .orElseThrow();
  }

  static List<Arguments> doubtful() {
    return List.of(
        withMessage("wobble", wobbling(0.14), "wobbles by 0.09"),
        withMessage("fast sweeps", zigzag(8), "moves 10 mm in each drive period"),
        withMessage(
            "wide pitch",
            (path, z) ->
                IntStream.range(0, 6)
                    .forEach(
                        sweep ->
                            path.jump(-end(sweep), 13 * sweep - HALF, z)
                                .line(40, end(sweep), 13 * (sweep + 1) - HALF, z)),
            "mm apart"),
        withMessage("three missing sweeps", zigzag(40, 9, 10, 11), "was not scanned"));
  }

  @ParameterizedTest
  @MethodSource("doubtful")
  void whatCostsAccuracyIsWarnedOf(FocusPath path, String warning) {
    assertThat(
            PortraitBuilder.build(path.scan(0), PortraitSettings.DEFAULT, Progress.NONE).warnings())
        .anyMatch(text -> text.contains(warning));
  }

  @Test
  void stopsOfOnePeriodAreExactOnceTheUserSaysThatTheyAreStops(@TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("scan.mdf");
    Path stack = folder.resolve("portraits.tif");
    MdfWriter.write(
        file, slabs(EVEN, stepped(0, 1)).scan(0), new MdfNotes("", true), Progress.NONE);
    Cli.ok("portraits", "scan=" + file, "stepped=true", "output=" + stack);
    assertThat(error(new PortraitStacks(ImageFiles.open(stack).orElseThrow()).portraits()))
        .isLessThan(1e-4);
  }

  private static Slab wobbling(double mm) {
    return (path, z) ->
        path.follow(
            1600,
            t ->
                new Vec3(
                    -HALF * Math.cos(Math.PI * SWEEPS * t),
                    row(SWEEPS * t),
                    z + mm * Math.sin(700 * t)));
  }

  private static Arguments withMessage(String name, Slab slab, String message) {
    return Arguments.of(Named.of(name, slabs(EVEN, slab)), message);
  }

  static List<Arguments> others() {
    return List.of(
        withMessage(
            "spiral",
            (path, z) ->
                path.follow(
                    2000,
                    t -> new Vec3(HALF * t * Math.cos(60 * t), HALF * t * Math.sin(60 * t), z)),
            "spiral"),
        withMessage(
            "radial",
            (path, z) ->
                path.follow(
                    2000,
                    t ->
                        new Vec3(Math.cos(Math.PI * t), Math.sin(Math.PI * t), 0)
                            .times(HALF * Math.sin(30 * Math.PI * t))
                            .plus(new Vec3(0, 0, z))),
            "radial"),
        withMessage(
            "Lissajous",
            (path, z) ->
                path.follow(
                    4000,
                    t ->
                        new Vec3(
                            HALF * Math.sin(30 * Math.PI * t),
                            HALF * Math.sin(32 * Math.PI * t),
                            z)),
            "Lissajous"),
        withMessage(
            "helical",
            (path, z) ->
                path.follow(
                    800,
                    t ->
                        new Vec3(
                            -HALF * Math.cos(Math.PI * SWEEPS * t), row(SWEEPS * t), z + 5 * t)),
            "helical"),
        withMessage(
            "tilted slabs",
            (path, z) ->
                path.follow(
                    800,
                    t ->
                        new Vec3(
                            -HALF * Math.cos(Math.PI * SWEEPS * t),
                            row(SWEEPS * t),
                            z + Math.cos(Math.PI * SWEEPS * t))),
            "tilted"),
        withMessage("slab axis that wobbles", wobbling(0.7), "wobbles"),
        withMessage("at rest", (path, z) -> path.rest(100), "never moves"));
  }

  @ParameterizedTest
  @MethodSource("others")
  void whatIsNoRasterIsRefusedByName(FocusPath path, String message) {
    assertThatThrownBy(
            () -> PortraitBuilder.build(path.scan(0), PortraitSettings.DEFAULT, Progress.NONE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
