package org.mh3d.reconstruction.ops;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.RealType;
import net.imglib2.type.numeric.real.FloatType;
import net.imglib2.view.Views;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.PointFit;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.simulation.StoredSignal;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.forward.PsfBuilder;
import org.mh3d.reconstruction.mhad.Mhad;
import org.mh3d.reconstruction.mhad.MhadSettings;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;

/**
 * The stages over bare ImgLib2 images, for scripts that were written against them. They drop
 * warnings, intervals and geometry, which {@code workflow.Stages} keeps. Portraits are in volts, as
 * {@link PortraitLayout} describes.
 */
public final class Mh3dOps {
  private Mh3dOps() {}

  /**
   * Filters a recording into harmonic portraits.
   *
   * @param volts dimensions: sample within a period, period and, if there are several, receive
   *     channel
   * @param scanner the gradient and the drive
   * @param trajectory the focus and the drive in each period
   * @param settings the harmonics and the window
   * @return the portraits
   * @implNote op names="mh3d.portraits", type=Function
   */
  public static RandomAccessibleInterval<FloatType> portraits(
      RandomAccessibleInterval<? extends RealType<?>> volts,
      Scanner scanner,
      Trajectory trajectory,
      PortraitSettings settings) {
    List<Portrait> channels = build(volts, scanner, trajectory, settings).channels();
    return stacked(
        Stream.concat(
            channels.stream().map(Portrait::inPhase),
            channels.stream().map(portrait -> Objects.requireNonNull(portrait.quadrature()))));
  }

  /**
   * Describes the portraits that the same arguments give.
   *
   * @param volts dimensions: sample within a period, period and, if there are several, receive
   *     channel
   * @param scanner the gradient and the drive
   * @param trajectory the focus and the drive in each period
   * @param settings the harmonics and the window
   * @return their grid, channels and noise
   * @implNote op names="mh3d.layout", type=Function
   */
  public static PortraitLayout layout(
      RandomAccessibleInterval<? extends RealType<?>> volts,
      Scanner scanner,
      Trajectory trajectory,
      PortraitSettings settings) {
    return PortraitLayout.of(build(volts, scanner, trajectory, settings));
  }

  /**
   * Calibrates from the portraits of a small sample.
   *
   * @param portraits those of the sample
   * @param layout their layout
   * @param ironUg the iron in the sample
   * @return the calibration
   * @implNote op names="mh3d.calibrate", type=Function
   */
  public static Calibration calibrate(
      RandomAccessibleInterval<? extends RealType<?>> portraits,
      PortraitLayout layout,
      Double ironUg) {
    return PointFit.calibrate(
        layout.read(portraits), OptionalDouble.of(ironUg), Optional.empty(), Progress.NONE);
  }

  /**
   * Samples the exact point-spread functions on the mesh's steps.
   *
   * @param calibration the tracer and the gains
   * @param layout the portraits that they are for
   * @param settings the mesh
   * @return dimensions x, y, z and the calibration's channels, centred, in volts for a unit of iron
   * @implNote op names="mh3d.psf", type=Function
   */
  public static RandomAccessibleInterval<FloatType> psf(
      Calibration calibration, PortraitLayout layout, Settings settings) {
    return stacked(
        PsfBuilder.build(PsfKind.EXACT, calibration, layout.grid(), settings, false)
            .images()
            .stream()
            .map(Psfs.Image::values));
  }

  /**
   * Deconvolves portraits.
   *
   * @param portraits the portraits; NaN marks what is missing
   * @param layout their layout
   * @param calibration the tracer and the gains
   * @param settings the mesh and the solver
   * @return iron a voxel, centred on the portraits' field of view
   * @implNote op names="mh3d.deconvolve", type=Function
   */
  public static RandomAccessibleInterval<FloatType> deconvolve(
      RandomAccessibleInterval<? extends RealType<?>> portraits,
      PortraitLayout layout,
      Calibration calibration,
      Settings settings) {
    return new Mh3d()
        .reconstruct(layout.read(portraits), calibration, Optional.empty(), settings, Progress.NONE)
        .iron()
        .img();
  }

  /**
   * Makes the native image by multi-harmonic anti-differentiation.
   *
   * @param portraits the portraits
   * @param layout their layout
   * @param calibration the tracer and the gains
   * @param settings the kernel and its regularisation
   * @return the native image
   * @implNote op names="mh3d.mhad", type=Function
   */
  public static RandomAccessibleInterval<FloatType> mhad(
      RandomAccessibleInterval<? extends RealType<?>> portraits,
      PortraitLayout layout,
      Calibration calibration,
      MhadSettings settings) {
    return Mhad.nativeImage(
            calibration.correct(layout.read(portraits)), calibration, settings, Progress.NONE)
        .img();
  }

  private static Portraits build(
      RandomAccessibleInterval<? extends RealType<?>> volts,
      Scanner scanner,
      Trajectory trajectory,
      PortraitSettings settings) {
    return PortraitBuilder.build(
        StoredSignal.scanOf(Planes.copyOf(volts), scanner, trajectory), settings, Progress.NONE);
  }

  private static RandomAccessibleInterval<FloatType> stacked(Stream<Planes> channels) {
    return Views.stack(channels.map(Planes::img).toList());
  }
}
