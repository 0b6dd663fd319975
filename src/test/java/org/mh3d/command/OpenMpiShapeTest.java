package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Cli;
import org.mh3d.Vials;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.PointFit;
import org.mh3d.calibration.phase.PhaseCalibration;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.measure.SourceFinder;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scan;

/**
 * A simulation in the shape of the Open MPI Data set's 1D sequence, with fewer periods at each
 * stop.
 */
@Tag("slow")
class OpenMpiShapeTest {
  private static final Simulation SCANNER =
      Simulation.head()
          .gradient(-1, -1, 2)
          .drive(12, Axis.X)
          .drivePhase(Math.PI / 2)
          .frequency(2.5e6 / 102)
          .samples(102)
          .receive(Axis.X, Axis.Y, Axis.Z)
          .plane(Axis.Y, Axis.Z)
          .fieldOfView(36, 18)
          .sweeps(19, 19)
          .slabs(1, 1)
          .feedThrough(1e-3, 0);
  private static final Phantom PAIR =
      Phantom.point(-6, -7, 2, 100).plus(Phantom.point(5, 6, -3, 50));
  @TempDir Path folder;

  private static Portraits portraits(int repeats) {
    return PortraitBuilder.build(
        SCANNER.stepped(repeats).noise(4e-6, 1).scan(PAIR),
        PortraitSettings.DEFAULT,
        Progress.NONE);
  }

  @Test
  void repeatsAreAveragedAndLiftMoreHarmonicsAboveTheNoise() {
    Portraits few = portraits(2);
    Portraits many = portraits(32);
    assertThat(many.grid().shape()).isEqualTo(new Shape(1, 19, 19));
    assertThat(many.channels().get(0).noiseVolts())
        .isCloseTo(4e-6 * Math.sqrt(2.0 / 102 / 32), withinPercentage(15));
    assertThat(few.harmonics()).contains(2, 7);
    assertThat(many.harmonics().size()).isBetween(few.harmonics().size() + 2, 25);
  }

  @Test
  void oneSlabIsResolvedAlongTheDriveByItsHarmonics() throws IOException {
    Path point = folder.resolve("point.mdf");
    Path scan = folder.resolve("scan.mdf");
    Path image = folder.resolve("iron.tif");
    MdfWriter.write(
        point,
        SCANNER.stepped(4).noise(1e-6, 1).scan(Phantom.point(1, 0.5, -0.3, 500)),
        new MdfNotes("", true),
        Progress.NONE);
    MdfWriter.write(
        scan, SCANNER.stepped(4).noise(1e-6, 2).scan(PAIR), new MdfNotes("", true), Progress.NONE);
    Cli.ok("reconstruct", "scan=" + scan, "calibration=" + point, "output=" + image);
    Volume iron = Vials.open(image).volume(0);
    List<org.mh3d.measure.Measurement> found =
        org.mh3d.measure.Measurement.of(iron, SourceFinder.find(iron, OptionalDouble.of(5)));
    assertThat(found).hasSize(2);
    for (int i = 0; i < 2; i++) {
      assertThat(found.get(i).iron())
          .isCloseTo(PAIR.sources().get(i).ironUg(), withinPercentage(5));
      assertThat(found.get(i).centreMm().minus(PAIR.sources().get(i).positionMm()).length())
          .isLessThan(0.5);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, -2.5, 9})
  void theSamplesDepthAndTheGainsAreFoundFromOneSlab(double depthMm) {
    Calibration found = calibration(depthMm);
    assertThat(found.samplePositionMm().orElseThrow().x()).isCloseTo(depthMm, within(0.05));
    assertThat(found.gains().subList(0, 6))
        .allSatisfy(
            gain ->
                assertThat(gain.volts()).isCloseTo(Simulation.VOLTS_PER_UG, withinPercentage(2)));
  }

  @Test
  void aSampleInThePlaneOfTheSlabIsRefused() {
    assertThatThrownBy(() -> calibration(0))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no even harmonics");
  }

  private static Calibration calibration(double depthMm) {
    Scan scan = SCANNER.stepped(2).noise(1e-6, 1).scan(Phantom.point(depthMm, 0.5, -0.3, 500));
    return PointFit.calibrate(
        PortraitBuilder.build(scan, PortraitSettings.DEFAULT, Progress.NONE),
        OptionalDouble.empty(),
        Optional.empty(),
        Progress.NONE);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 2, 4})
  void withNoCalibrationEachSignIsSettled(double turnRad) {
    Portraits ideal = portraits(4);
    // A delay of 25° a harmonic, and a phase for each receive channel.
    ToDoubleFunction<Channel> chain =
        channel -> turnRad * (1 + channel.receiver()) - 0.44 * channel.harmonic();
    Portraits turned =
        ideal
            .withChannels(
                ideal.channels().stream()
                    .map(
                        portrait -> {
                          Portrait delayed =
                              portrait.rotatedTo(-chain.applyAsDouble(portrait.channel()));
                          return new Portrait(
                              portrait.channel(),
                              delayed.inPhase(),
                              delayed.quadrature(),
                              0,
                              portrait.noiseVolts());
                        })
                    .toList())
            .select(List.of(2, 3, 4, 5, 6));
    assertThat(
            PhaseCalibration.estimate(turned, Tracer.ideal(22), Optional.empty(), Set.of()).gains())
        .allSatisfy(
            gain ->
                assertThat(
                        Math.cos(
                            gain.phaseRad() + Math.PI / 2 - chain.applyAsDouble(gain.channel())))
                    .isGreaterThan(0.95));
  }
}
