package org.mh3d.io.mdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.hdf.Element;
import org.mh3d.io.hdf.HdfSink;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;

class TurningMdfTest {
  private static final Simulation BOTH_DRIVES = Turning.SCANNER.drive(12, Axis.X, Axis.Z);

  @TempDir Path folder;

  /** As another program writes it: the angles show only in the fields of the scanner's frame. */
  private Path foreign(Scan scan, IntToDoubleFunction degreesAt) throws IOException {
    int periods = scan.trajectory().periods();
    double[] gradient = new double[9 * periods];
    double[] offset = new double[3 * periods];
    double[] strength = new double[3 * periods];
    for (DriveRun run : scan.trajectory().runs()) {
      for (int p = run.firstPeriod(); p < run.endPeriod(); p++) {
        double c = Math.cos(Math.toRadians(degreesAt.applyAsDouble(p)));
        double s = Math.sin(Math.toRadians(degreesAt.applyAsDouble(p)));
        double[] matrix = {-3 * c * c, -3 * c * s, 0, -3 * c * s, -3 * s * s, 0, 0, 0, 3};
        System.arraycopy(matrix, 0, gradient, 9 * p, 9);
        double across = 3e-3 * scan.trajectory().along(Axis.X)[p];
        offset[3 * p] = across * c;
        offset[3 * p + 1] = across * s;
        offset[3 * p + 2] = -3e-3 * scan.trajectory().along(Axis.Z)[p];
        strength[3 * p + scan.scanner().passes().get(run.pass()).driveAxis().index()] = 0.012;
      }
    }
    float[] volts = scan.signal().read(0, periods)[0];
    Path file = folder.resolve("foreign.mdf");
    try (HdfSink sink = new HdfSink(file)) {
      sink.text("/version", "2.1.0");
      sink.numbers(
          "/acquisition/gradient", Element.FLOAT32, new long[] {periods, 1, 3, 3}, gradient);
      sink.numbers("/acquisition/offsetField", Element.FLOAT32, new long[] {periods, 1, 3}, offset);
      sink.numbers(
          "/acquisition/drivefield/strength",
          Element.FLOAT64,
          new long[] {periods, 3, 1},
          strength);
      sink.number("/acquisition/drivefield/baseFrequency", Element.FLOAT64, 45e3);
      sink.numbers(
          "/measurement/data",
          Element.FLOAT32,
          new long[] {1, periods, 1, volts.length / periods},
          IntStream.range(0, volts.length).mapToDouble(i -> volts[i]).toArray());
      sink.finish();
    }
    return file;
  }

  private Path foreign(Simulation setup, double... degrees) throws IOException {
    Scan scan = setup.angles(Axis.Z, degrees).scan(Turning.DOT);
    return foreign(scan, period -> degrees[period * degrees.length / scan.trajectory().periods()]);
  }

  /** The plain projection of the dot, moved to where the magnet sees it. */
  private static Portraits projection(Simulation setup, double degrees) {
    double across = 3 * Math.cos(Math.toRadians(degrees)) - 2 * Math.sin(Math.toRadians(degrees));
    return Lab.portraits(setup.angles(Axis.Z, 0), Phantom.point(across, 0, 1, 100));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0 60 120",
        "0 72 144 216 288",
        "10 25 100 170",
        "0 -40 -80 -120",
        "70 110 150 190",
        "0 90"
      })
  void eachAngleIsAPlainProjectionWithBothDrives(String list) throws IOException {
    double[] degrees =
        Arrays.stream(list.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    List<AngleView> views =
        AngleView.each(Turning.portraits(foreign(BOTH_DRIVES, degrees), ScanOptions.NONE));
    assertThat(views).hasSize(degrees.length);
    for (int i = 0; i < degrees.length; i++) {
      assertThat(views.get(i).turn().degrees()).isCloseTo(degrees[i], within(1e-3));
      Turning.assertSame(views.get(i).portraits(), projection(BOTH_DRIVES, degrees[i]), 1e-3);
    }
  }

  @Test
  void aGradientThatScattersStillShowsItsAngles() throws IOException {
    Scan scan = Turning.SCANNER.angles(Axis.Z, 0, 30).scan(Turning.DOT);
    Random random = new Random(1);
    double[] degrees = new double[scan.trajectory().periods()];
    Arrays.setAll(degrees, p -> (2 * p < degrees.length ? 0 : 30) + 0.02 * random.nextGaussian());
    Portraits read = Turning.portraits(foreign(scan, p -> degrees[p]), ScanOptions.NONE);
    assertThat(Turning.degrees(read)).containsExactly(0.0, 30.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.28, 3})
  void aLineThatNeverRestsIsRefusedByName(double degreesAPeriod) throws IOException {
    Path file =
        foreign(Turning.SCANNER.angles(Axis.Z, 0).scan(Turning.DOT), p -> p * degreesAPeriod);
    assertThatThrownBy(() -> Turning.portraits(file, ScanOptions.NONE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("turns continuously");
  }

  @Test
  void statedAnglesSettleTheHalfTurnAndMustFitTheGradient() throws IOException {
    Path file = foreign(BOTH_DRIVES, 170, 200);
    assertThat(
            Turning.portraits(
                file, ScanOptions.NONE.withTurns(Optional.empty(), List.of(170.0, 200.0))))
        .satisfies(
            read ->
                Turning.assertSame(
                    AngleView.each(read).get(1).portraits(), projection(BOTH_DRIVES, 200), 1e-3));
    assertThatThrownBy(
            () ->
                Turning.portraits(
                    file, ScanOptions.NONE.withTurns(Optional.empty(), List.of(170.0, 160.0))))
        .hasMessageContaining("check their order and sign");
  }

  @Test
  void ourOwnFileKeepsAnyBoreAndAngles() throws IOException {
    Simulation setup =
        Turning.SCANNER
            .gradient(3, -3, 0)
            .drive(12, Axis.X, Axis.Y)
            .plane(Axis.Y, Axis.X)
            .angles(Axis.X, 200, 0, 95.5);
    Portraits read =
        Turning.portraits(
            Turning.write(folder.resolve("own.mdf"), setup.scan(Turning.DOT)), ScanOptions.NONE);
    assertThat(read.scanner()).isEqualTo(setup.scanner());
    Turning.assertSame(read, Lab.portraits(setup, Turning.DOT), 1e-3);
  }

  @Test
  void anOffsetAxisShiftsEveryProjectionAlike() {
    Portraits shifted =
        Lab.portraits(
            Turning.SCANNER.angles(Axis.Z, 90).axisOffset(new Vec3(0.5, 0, 0)), Turning.DOT);
    Turning.assertSame(
        shifted,
        Lab.portraits(Turning.SCANNER.angles(Axis.Z, 0), Phantom.point(-1.5, 0, 1, 100)),
        1e-4);
  }
}
