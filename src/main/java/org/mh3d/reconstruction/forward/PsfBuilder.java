package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Matrices;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.PsfTable;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/** PSFs as images on the mesh's steps, to look at, edit and deconvolve with. */
public final class PsfBuilder {

  private PsfBuilder() {}

  /**
   * The exact PSFs, or the Langevin derivatives, for portraits on a grid.
   *
   * @param allComponents whether to add the field components that only a coil map needs
   */
  public static Psfs build(
      PsfKind kind,
      Calibration calibration,
      PortraitGrid portraits,
      Settings settings,
      boolean allComponents) {
    if (kind == PsfKind.MEASURED) {
      throw new BadInputException(
          "Measured PSFs need the scan of a small sample; give it as calibration.");
    }
    Scanner scanner = calibration.scanner();
    Mesh mesh = Mesh.of(scanner, calibration.tracer(), portraits, settings);
    Grid grid =
        Grid.of(
            axis -> {
              GridAxis along = mesh.grid().get(axis);
              // From any voxel to any pixel: the tails are faint, but too wide to cut.
              double reach = (along.lastMm() - along.firstMm() + portraits.spanMm(axis)) / 2;
              return GridAxis.centred(
                  0,
                  along.stepMm(),
                  along.size() == 1 ? 1 : 2 * (int) Math.ceil(reach / along.stepMm()) + 1);
            });
    Memory.require(
        2.0
            * Float.BYTES
            * grid.shape().voxels()
            * calibration.gains().size()
            * (allComponents ? 3 : 1),
        "A set of PSFs of " + grid.shape() + " voxels",
        "Raise pixel_size or voxel_depth");
    List<PsfTable.Samples> passes =
        PsfTable.sample(
            kind,
            scanner,
            calibration.tracer(),
            calibration.harmonics(),
            Axis.ALL.stream().map(axis -> grid.get(axis).positions()).toArray(double[][]::new));
    List<Psfs.Image> images = new ArrayList<>();
    for (Gain gain : calibration.gains()) {
      for (Axis component :
          allComponents ? Axis.ALL : List.of(receiving(scanner, gain.channel()))) {
        images.add(new Psfs.Image(gain.channel(), component, inPhase(passes, gain, component)));
      }
    }
    return new Psfs("PSFs of " + calibration.name(), kind, calibration, grid, images);
  }

  /**
   * PSFs from a small sample's portraits, which they equal wherever those were recorded. Slabs lie
   * too far apart to interpolate, so the fitted PSFs carry the shape between and beyond them, and
   * only the difference from the fit is interpolated.
   *
   * @param calibration the fit of these portraits
   */
  public static Psfs measured(Portraits sample, Calibration calibration, Settings settings) {
    Vec3 position =
        calibration
            .samplePositionMm()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "Measured PSFs need the scan of a small sample, and "
                            + calibration.name()
                            + " holds phases alone."));
    Portraits portraits = calibration.correct(sample).withoutRim();
    Psfs fitted = build(PsfKind.EXACT, calibration, sample.grid(), settings, false);
    double[][] offsets =
        Axis.ALL.stream()
            .map(
                axis ->
                    Arrays.stream(portraits.grid().along(axis))
                        .map(at -> at - position.get(axis))
                        .toArray())
            .toArray(double[][]::new);
    List<PsfTable.Samples> passes =
        PsfTable.sample(
            PsfKind.EXACT,
            calibration.scanner(),
            calibration.tracer(),
            portraits.harmonics(),
            offsets);
    LinearOperator resample =
        Separable.of(
            axis ->
                Matrices.interpolating(
                    offsets[axis.index()],
                    fitted.grid().get(axis).positions(),
                    fitted.grid().get(axis).size() == 1),
            1);
    List<Psfs.Image> images = new ArrayList<>();
    for (Portrait portrait : portraits.channels()) {
      Channel channel = portrait.channel();
      Axis component = receiving(calibration.scanner(), channel);
      Planes difference =
          portrait
              .inPhase()
              .times(1 / calibration.ironUg().orElse(1))
              .plus(-1, inPhase(passes, calibration.gain(channel), component))
              .withoutGaps();
      images.add(
          new Psfs.Image(
              channel,
              component,
              fitted.image(channel, component).plus(1, resample.forward(difference))));
    }
    return new Psfs(fitted.name(), PsfKind.MEASURED, calibration, fitted.grid(), images);
  }

  private static Axis receiving(Scanner scanner, Channel channel) {
    return scanner.receiveAxis(channel);
  }

  /** The in-phase portrait of one unit of iron, in volts. */
  static Planes inPhase(List<PsfTable.Samples> passes, Gain gain, Axis component) {
    return passes
        .get(gain.channel().pass())
        .psf(
            gain.channel().harmonic(),
            Vec3.of(axis -> axis == component ? gain.volts() : 0),
            gain.lagRad());
  }
}
