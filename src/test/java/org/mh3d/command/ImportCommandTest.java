package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Cli;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.io.Forms;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;

class ImportCommandTest {
  private static final double HERTZ = 25_000;
  @TempDir Path folder;

  private String[] words(Path samples, String table, String options) throws IOException {
    Path trajectory = Files.writeString(folder.resolve("focus.csv"), table);
    return Stream.concat(
            Stream.of(
                "import",
                "samples=" + samples,
                "trajectory=" + trajectory,
                "output=" + folder.resolve("scan.mdf")),
            Arrays.stream(
                ("gradient=-1,-1,2 drive_amplitude=12 drive_axis=x drive_frequency=25000 "
                        + options)
                    .strip()
                    .split(" ")))
        .toArray(String[]::new);
  }

  private ScanFile imported(Path samples, String table, String options) throws IOException {
    Cli.ok(words(samples, table, options));
    return ScanFiles.open(folder.resolve("scan.mdf"), ScanOptions.NONE);
  }

  private static String line(int rows) {
    return "x_mm,y_mm,z_mm\n"
        + IntStream.range(0, rows)
            .mapToObj(row -> (row - 4) + ",2,-3\n")
            .collect(Collectors.joining());
  }

  private Path doubles(int count, IntToDoubleFunction value) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * count).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.range(0, count).forEach(i -> bytes.putDouble(value.applyAsDouble(i)));
    return Files.write(folder.resolve("samples.bin"), bytes.array());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      channel-sample.npy          | ''
      sample-channel-fortran.npy  | layout=sample,channel
      position-channel-sample.npy | ''
      version-2.npy               | ''
      daq.h5                      | dataset=/daq/volts
      matlab.mat                  | ''
      matlab.mat                  | dataset=run.volts layout=sample,position,channel
      """)
  void arraysOfEachFormatGiveTheirVolts(String form, String options) throws IOException {
    try (ScanFile file =
        imported(
            Forms.extract("raw/" + form, folder),
            line(Forms.PERIODS),
            "sample_rate=4e5 iron_ug=50 drive_phase=90 " + options)) {
      Forms.assertHolds(file.scan(), Forms.PERIODS, 1);
      assertThat(file.scan().ironUg().orElseThrow()).isCloseTo(50, within(1e-9));
      assertThat(file.scan().trajectory().runs().get(0).phaseRad())
          .isCloseTo(Math.PI / 2, within(1e-9));
    }
  }

  @Test
  void anMdfFileKeepsItsFramesPhaseScaleAndChain() throws IOException {
    Path samples = Forms.extract("other/no-trajectory.mdf", folder);
    try (ScanFile file = imported(samples, line(Forms.PERIODS), "sample_rate=4e5")) {
      Scan scan = file.scan();
      Forms.assertHolds(scan, Forms.PERIODS, 1);
      assertThat(scan.trajectory().stepped()).isFalse();
      assertThat(scan.trajectory().runs().get(0).phaseRad()).isCloseTo(0.5, within(1e-9));
      assertThat(scan.ironUg().orElseThrow()).isCloseTo(279.225, within(1e-6));
      assertThat(scan.chain().backgroundSubtracted()).isTrue();
    }
    String own = "sample_rate=4e5 receive_channels=2 volts_per_unit=2e-3 drive_phase=90";
    try (ScanFile file = imported(samples, line(Forms.PERIODS), own)) {
      Scan scan = file.scan();
      assertThat((double) scan.signal().read(0, 1)[0][0])
          .isCloseTo(2 * Forms.volts(0, 1, 0), within(1e-7));
      assertThat(scan.trajectory().runs().get(0).phaseRad()).isCloseTo(Math.PI / 2, within(1e-9));
      assertThat(scan.chain().response(0, 3)).contains(new Complex(6, 12));
      assertThat(scan.chain().induction()).containsExactly(3.0);
    }
  }

  @Test
  void theFramesOfAnMdfFileMayBeItsPositions() throws IOException {
    Path samples = Forms.extract("other/a-frame-for-each-position.mdf", folder);
    try (ScanFile file = imported(samples, line(Forms.PERIODS), "sample_rate=4e5")) {
      Forms.assertHolds(file.scan(), Forms.PERIODS, 1);
      assertThat(file.scan().trajectory().stepped()).isTrue();
    }
  }

  @Test
  void interleavedIntegersBehindAHeaderAreScaled() throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(7 + 2 * 4 * 16 * Forms.PERIODS).position(7);
    for (int i = 0; bytes.hasRemaining(); i++) {
      bytes.putShort(
          (short)
              Math.round(1e6 * Forms.volts(i / 64, i % 4 - 1, 2 * Math.PI * (i / 4 % 16) / 16)));
    }
    try (ScanFile file =
        imported(
            Files.write(folder.resolve("a.bin"), bytes.array()),
            line(Forms.PERIODS),
            "sample_rate=4e5 sample_type=int16 byte_order=big header_bytes=7 channels=4 receive_channels=2-4 volts_per_unit=1e-6")) {
      Forms.assertHolds(file.scan(), Forms.PERIODS, 1);
    }
  }

  /** Harmonics 1, 3 and 8, with the third growing by one for each 100 cycles. */
  private static double tones(double cycles) {
    double angle = 2 * Math.PI * cycles;
    return 10 * Math.sin(angle) + cycles / 100 * Math.cos(3 * angle + 1) + Math.sin(8 * angle);
  }

  /** Takes the cycle at which the focus is at x, in mm. */
  private static void assertTones(Scan scan, DoubleUnaryOperator cycleAt, double allowed) {
    int samples = scan.signal().samplesPerPeriod();
    float[] volts = scan.signal().read(0, scan.trajectory().periods())[0];
    for (int i = 0; i < volts.length; i++) {
      double cycle = cycleAt.applyAsDouble(scan.trajectory().along(Axis.X)[i / samples]);
      assertThat(cycle).isCloseTo(Math.rint(cycle), within(1e-3));
      assertThat((double) volts[i])
          .isCloseTo(tones(Math.rint(cycle) + i % samples / (double) samples), within(allowed));
    }
  }

  @Test
  void aRateThatIsNoMultipleOfTheDriveIsResampled() throws IOException {
    double rate = 18.37 * HERTZ;
    try (ScanFile file =
        imported(
            doubles(3674, n -> tones(n * HERTZ / rate)),
            "t (ms),x_mm\n0,0\n8,100\n",
            "sample_type=float64 motion=continuous sample_rate=" + rate)) {
      assertThat(file.scan().trajectory().periods()).isEqualTo(196);
      assertThat(file.scan().signal().harmonics()).endsWith(8);
      assertTones(file.scan(), x -> 2 * x, 2e-4);
    }
  }

  @Test
  void aReferenceChannelGivesThePhaseAndTheTrueFrequency() throws IOException {
    DoubleUnaryOperator cycles = sample -> 0.37 + sample / 20 * 1.002;
    Path samples =
        doubles(
            2 * 8000,
            i ->
                i % 2 == 0
                    ? tones(cycles.applyAsDouble(i / 2.0))
                    : 1 + 0.2 * Math.sin(2 * Math.PI * cycles.applyAsDouble((i - 1) / 2.0)));
    try (ScanFile file =
        imported(
            samples,
            "sample,x_mm\n0,0\n8000,80\n",
            "sample_type=float64 motion=continuous sample_rate=5e5 channels=2 reference_channel=2")) {
      assertTones(file.scan(), x -> cycles.applyAsDouble(100 * x), 1e-3);
    }
    assertThat(
            Cli.refused(
                words(
                    samples,
                    line(400),
                    "sample_type=float64 sample_rate=4e5 channels=2 reference_channel=2")))
        .contains("no steady sine");
  }

  @Test
  void triggeredRecordsEachStartAtTheSamePhase() throws IOException {
    Path samples =
        doubles(5 * 250, n -> Math.floorDiv(n, 250) * Math.cos(4 * Math.PI * (n % 250) / 20.3));
    try (ScanFile file =
        imported(
            samples, line(5), "sample_type=float64 triggered=true sample_rate=" + 20.3 * HERTZ)) {
      Portraits portraits =
          PortraitBuilder.build(file.scan(), PortraitSettings.DEFAULT, Progress.NONE);
      assertThat(portraits.channels().get(0).inPhase().flat())
          .containsExactly(new float[] {0, -1, -2, -3, -4}, within(1e-3f));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"x_mm\n0\n5\n10\n", "t_us;x_mm\n0;0\n240;5\n480;10\n"})
  void settlingPeriodsAreLeftOut(String table) throws IOException {
    Path samples = doubles(18 * 16, n -> n / 16 % 6 < 2 ? 99 : Math.floorDiv(n, 96));
    try (ScanFile file =
        imported(
            samples,
            table,
            "sample_type=float64 sample_rate=4e5 motion=stepped settle_periods=2")) {
      assertThat(file.scan().trajectory().along(Axis.X))
          .containsExactly(0, 0, 0, 0, 5, 5, 5, 5, 10, 10, 10, 10);
      assertThat(file.scan().signal().read(0, 12)[0]).containsOnly(0, 1, 2);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                 | 14 | sample_rate=4e5                                | give sample_type
      ''                 | 13 | sample_rate=4e5 sample_type=float64            | do not share equally
      ''                 | 2  | sample_rate=4e5 sample_type=float64            | motion=stepped
      ''                 | 14 | sample_rate=400 sample_type=float64            | Give both in Hz
      ''                 | 14 | sample_rate=4e5 sample_type=int32 header_bytes=2 | no whole number
      complex.npy        | 14 | sample_rate=4e5                                | no plain real numbers
      daq.h5             | 14 | sample_rate=4e5                                | /daq/temperature, /daq/volts
      matlab.mat         | 15 | sample_rate=4e5                                | Give layout
      channel-sample.npy | 14 | sample_rate=4e5 receive_channels=4             | has 3 channel
      channel-sample.npy | 14 | sample_rate=4e5 receive_channels=1,3           | receive_axes
      """)
  void whatTheFilesDoNotTellIsAskedFor(String form, int rows, String options, String message)
      throws IOException {
    Path samples =
        form.isEmpty() ? doubles(16 * 14, Math::sin) : Forms.extract("raw/" + form, folder);
    assertThat(Cli.refused(words(samples, line(rows), options))).contains(message);
    assertThat(folder.resolve("scan.mdf")).doesNotExist();
  }

  @Test
  void aTrajectoryThatCoversPartOfTheRecordingIsWarnedOf() throws IOException {
    assertThat(
            Cli.ok(
                    words(
                        doubles(1600, Math::sin),
                        "t_ms,x_mm\n0,0\n1,9\n",
                        "sample_type=float64 sample_rate=4e5 motion=continuous"))
                .err())
        .contains("covers 26%");
  }
}
