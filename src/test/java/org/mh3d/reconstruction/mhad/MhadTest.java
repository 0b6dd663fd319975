package org.mh3d.reconstruction.mhad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.math.Langevin;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;

class MhadTest {
  private static final Simulation SCANNER =
      Simulation.head().fieldOfView(24, 24).sweeps(7, 7).stepped(1);
  private static final Phantom PHANTOM =
      Phantom.point(1, -2, 3.3, 100).plus(Phantom.point(-3, 2, -12, 60));

  private static Volume mhad(
      Simulation setup, Phantom phantom, MhadKernel kernel, int... harmonics) {
    return mhad(setup, portraits(setup, phantom, harmonics), kernel);
  }

  private static Portraits portraits(Simulation setup, Phantom phantom, int... harmonics) {
    Portraits raw =
        PortraitBuilder.build(
            setup.scan(phantom),
            PortraitSettings.DEFAULT.withHarmonics(Arrays.stream(harmonics).boxed().toList()),
            Progress.NONE);
    return raw.withChannels(raw.channels().stream().map(p -> p.rotatedTo(-Math.PI / 2)).toList());
  }

  private static Volume mhad(Simulation setup, Portraits portraits, MhadKernel kernel) {
    List<Gain> gains =
        portraits.channels().stream()
            .map(p -> new Gain(p.channel(), Simulation.VOLTS_PER_UG, -Math.PI / 2, 0, 0))
            .toList();
    Calibration ideal =
        new Calibration(
            "ideal",
            setup.scanner(),
            ReceiveChain.UNKNOWN,
            setup.tracer(),
            gains,
            OptionalDouble.of(1),
            Optional.empty(),
            0,
            List.of());
    return Mhad.nativeImage(
        portraits, ideal, MhadSettings.DEFAULT.withKernel(kernel), Progress.NONE);
  }

  /** Against the closed form 3·(L′(ξ)·cos² + L(ξ)/ξ·sin²) of each source, averaged over drives. */
  private static double error(Volume image, Simulation setup, Phantom phantom) {
    Vec3 gradient = setup.scanner().gradientTeslaPerM();
    List<Pass> passes = setup.scanner().passes();
    Shape shape = image.grid().shape();
    Planes expected = Planes.zeros(shape);
    for (int voxel = 0; voxel < shape.voxels(); voxel++) {
      int z = voxel / shape.planeSize();
      int inPlane = voxel % shape.planeSize();
      Vec3 at = image.grid().at(inPlane % shape.nx(), inPlane / shape.nx(), z);
      for (Phantom.Source source : phantom.sources()) {
        Vec3 field = Vec3.of(axis -> gradient.get(axis) * source.positionMm().minus(at).get(axis));
        double xi = setup.tracer().sharpestBetaPerMt() * field.length();
        for (Pass pass : passes) {
          double along = Math.pow(field.get(pass.driveAxis()) / field.length(), 2);
          double slope = Langevin.slope(xi) * along + Langevin.of(xi) / xi * (1 - along);
          expected.data()[z][inPlane] += (float) (3 * source.ironUg() * slope / passes.size());
        }
      }
    }
    double error = image.values().plus(-1, expected).norm() / expected.norm();
    return error;
  }

  @Test
  void theExactKernelGivesTheNativeImageFromFiveMillimetreSlabs() {
    Volume image = mhad(SCANNER, PHANTOM, MhadKernel.EXACT, 2, 3, 4, 5);
    assertThat(error(image, SCANNER, PHANTOM)).isLessThan(0.02);
  }

  @Test
  void soItDoesOverAWideFieldOfViewFromAMovingFocus() {
    Simulation setup = Simulation.head().fieldOfView(80, 80).sweeps(40, 50);
    assertThat(error(mhad(setup, PHANTOM, MhadKernel.EXACT, 2, 3, 4, 5), setup, PHANTOM))
        .isLessThan(0.02);
  }

  @Test
  void theSecondHarmonicAloneServesOnDenseSlabs() {
    Simulation setup = SCANNER.drive(2, Axis.Z).slabs(101, 1);
    assertThat(error(mhad(setup, PHANTOM, MhadKernel.EXACT, 2), setup, PHANTOM)).isLessThan(0.02);
  }

  @Test
  void thePapersFormHoldsForAWeakDriveAndFailsOnItsOwnSlabs() {
    Simulation weak = SCANNER.drive(0.5, Axis.Z).slabs(201, 0.7);
    assertThat(error(mhad(weak, PHANTOM, MhadKernel.FOURIER, 2), weak, PHANTOM)).isLessThan(0.03);
    assertThat(error(mhad(weak, PHANTOM, MhadKernel.FOURIER, 2, 3, 4), weak, PHANTOM))
        .isLessThan(0.03);
    assertThat(error(mhad(SCANNER, PHANTOM, MhadKernel.FOURIER, 2, 3, 4, 5), SCANNER, PHANTOM))
        .isGreaterThan(0.1);
  }

  @Test
  void aDriveAlongANegativeGradientKeepsTheSign() {
    Simulation setup =
        SCANNER.gradient(-0.554, 0.277, 0.277).drive(5, Axis.X).plane(Axis.Y, Axis.Z);
    Phantom point = Phantom.point(4.2, 1, -1, 30);
    assertThat(error(mhad(setup, point, MhadKernel.EXACT, 2, 3, 4, 5), setup, point))
        .isLessThan(0.02);
  }

  @Test
  void theTwoPassesOfAFieldFreeLineAreAveraged() {
    Simulation setup = Simulation.fieldFreeLine().fieldOfView(20, 20).sweeps(81, 81).stepped(1);
    Phantom point = Phantom.point(0.6, 0, -0.4, 30);
    assertThat(error(mhad(setup, point, MhadKernel.EXACT, 2, 3, 4, 5), setup, point))
        .isLessThan(0.02);
  }

  @Test
  void aMissingSlabDoesNotCountAsZero() {
    Portraits portraits = portraits(SCANNER, PHANTOM, 2, 3, 4, 5);
    portraits.channels().forEach(p -> Arrays.fill(p.inPhase().data()[10], Float.NaN));
    assertThat(error(mhad(SCANNER, portraits, MhadKernel.EXACT), SCANNER, PHANTOM))
        .isLessThan(0.03);
  }

  @Test
  void aScanWithNoChannelAlongTheDriveIsRefused() {
    assertThatThrownBy(() -> mhad(SCANNER.receive(Axis.X), PHANTOM, MhadKernel.EXACT, 2))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("along the drive");
  }

  @Test
  void noiseDoesNotLiftTheBaseline() {
    Simulation setup = Simulation.small().noise(0.5e-6, 1);
    assertThat(error(mhad(setup, PHANTOM, MhadKernel.EXACT, 2, 3, 4, 5), setup, PHANTOM))
        .isLessThan(0.06);
  }
}
