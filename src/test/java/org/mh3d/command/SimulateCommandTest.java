package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ij.ImagePlus;
import ij.io.FileSaver;
import ij.process.FloatProcessor;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.SourceFinder;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.scan.Scan;

class SimulateCommandTest {
  @TempDir Path folder;

  private String[] words(String options) {
    return Stream.concat(
            Stream.of("simulate", "output=" + folder.resolve("scan.mdf")),
            Arrays.stream(options.split(" ")))
        .toArray(String[]::new);
  }

  private Hyperstack truth() {
    return ImagePluses.read(ImageFiles.open(folder.resolve("scan-phantom.tif")).orElseThrow());
  }

  private Vec3 centreOfTruth() {
    Volume image = truth().volume(0);
    return Measurement.of(image, SourceFinder.find(image, OptionalDouble.empty()))
        .get(0)
        .centreMm();
  }

  @Test
  void theFileHoldsTheScannerThatWasAskedForAndItsSignal() {
    Cli.ok(
        words(
            "phantom=point iron_ug=40 shift=1,2,3 gradient=0.8,-0.4,-0.4 drive_axis=x drive_amplitude=7 receive_axes=x,y,z field_of_view=20,16 sweeps=4 positions=12 slabs=3 slab_spacing=4 noise=0 chain=ideal core_diameter=25,18 core_shares=3,1"));
    Scan expected =
        Simulation.head()
            .gradient(0.8, -0.4, -0.4)
            .drive(7, Axis.X)
            .receive(Axis.X, Axis.Y, Axis.Z)
            .plane(Axis.Y, Axis.Z)
            .fieldOfView(20, 16)
            .sweeps(4, 12)
            .slabs(3, 4)
            .tracer(new Tracer(List.of(new Tracer.Core(25, 0.75), new Tracer.Core(18, 0.25)), 0))
            .scan(Phantom.point(1, 2, 3, 40));
    try (ScanFile file = ScanFiles.open(folder.resolve("scan.mdf"), ScanOptions.NONE)) {
      Scan scan = file.scan();
      assertThat(scan.scanner().describe()).isEqualTo(expected.scanner().describe());
      assertThat(scan.ironUg().orElseThrow()).isCloseTo(40, within(1e-6));
      assertThat(scan.trajectory().along(Axis.Y))
          .containsExactly(expected.trajectory().along(Axis.Y), within(1e-4f));
      assertThat(scan.signal().read(0, 144)[1])
          .containsExactly(expected.signal().read(0, 144)[1], within(1e-11f));
    }
    assertThat(truth().volume(0).values().sum()).isCloseTo(40, within(1e-3));
    assertThat(centreOfTruth().minus(new Vec3(1, 2, 3)).length()).isLessThan(1e-3);
  }

  @Test
  void eachCoreSizeTakesItsOwnDynamics() {
    Cli.ok(
        words(
            "phantom=point iron_ug=40 field_of_view=20,16 sweeps=2 positions=12 slabs=1 noise=0 chain=ideal core_diameter=20,24,18 core_shares=2,1,1 anisotropy=6,0,0 hydrodynamic_diameter=0,35,0"));
    List<Tracer.Core> cores =
        List.of(
            Tracer.Core.fixed(20, 0.5, 6000),
            Tracer.Core.turning(24, 0.25, 35),
            new Tracer.Core(18, 0.25));
    Scan expected =
        Simulation.head()
            .fieldOfView(20, 16)
            .sweeps(2, 12)
            .slabs(1, 5)
            .tracer(new Tracer(cores, 0))
            .scan(Phantom.point(0, 0, 0, 40));
    try (ScanFile file = ScanFiles.open(folder.resolve("scan.mdf"), ScanOptions.NONE)) {
      assertThat(file.scan().signal().read(0, 24)[0])
          .containsExactly(expected.signal().read(0, 24)[0], within(1e-11f));
    }
  }

  @Test
  void aFieldFreeLinePhantomIsOnePlaneOfColumnsXAndRowsZ() {
    Cli.ok(words("phantom=point scanner=ffl sweeps=4 positions=10 shift=3,0,-5"));
    assertThat(truth().sliceAxis()).isEqualTo(Axis.Y);
    assertThat(centreOfTruth().minus(new Vec3(3, 0, -5)).length()).isLessThan(1e-3);
  }

  @Test
  void aDrawnImageWithNoOriginIsCentredOnTheFieldOfView() {
    ImagePlus drawn = new ImagePlus("drawn", new FloatProcessor(11, 11));
    drawn.getProcessor().setf(7, 5, 30);
    drawn.getCalibration().setUnit("mm");
    drawn.getCalibration().pixelWidth = 2;
    new FileSaver(drawn).saveAsTiff(folder.resolve("drawn.tif").toString());
    Cli.ok(
        words(
            "scanner=small sweeps=4 positions=10 centre=10,0,0 phantom="
                + folder.resolve("drawn.tif")));
    assertThat(centreOfTruth().minus(new Vec3(14, 0, 0)).length()).isLessThan(1e-3);
  }

  @Test
  void ironOutsideTheFieldOfViewIsReported() {
    assertThat(Cli.ok(words("phantom=point scanner=small sweeps=2 positions=5 shift=80,0,0")).err())
        .contains("100%", "outside");
  }

  @Test
  void badValuesAreRefusedAndLeaveNoFile() {
    assertThat(Cli.refused(words("phantom=helics"))).contains("helics", "helix");
    assertThat(Cli.refused(words("core_diameter=22,5"))).contains("decimal point");
    assertThat(Cli.refused(words("core_diameter=22,18 core_shares=1"))).contains("core_shares");
    assertThat(Cli.refused(words("anisotropy=4,5"))).contains("anisotropy", "each of the 1");
    assertThat(Cli.refused(words("anisotropy=-4"))).contains("0 or more");
    assertThat(Cli.refused(words("anisotropy=5000"))).contains("barrier", "kJ/m³");
    assertThat(Cli.refused(words("hydrodynamic_diameter=15"))).contains("at least", "22 nm");
    assertThat(Cli.refused(words("anisotropy=4 hydrodynamic_diameter=40"))).contains("twice");
    assertThat(Cli.refused(words("anisotropy=4 samples=200"))).contains("128 samples");
    assertThat(Cli.refused(words("field_of_view=10"))).contains("two lengths");
    assertThat(Cli.refused(words("drive_axis=z,z"))).contains("once");
    assertThat(Cli.refused(words("scanner=ffl slabs=3"))).contains("gradient");
    assertThat(Cli.refused(words("sweeps=100000 positions=100000"))).contains("too large");
    assertThat(folder).isEmptyDirectory();
  }
}
