package org.mh3d.io;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;

/** Small values of each kind that is stored, with no two numbers alike. */
public final class Samples {
  public static final Scanner SCANNER =
      new Scanner(
          new Vec3(-0.25, -0.25, 0.5),
          OptionalDouble.of(45e3),
          List.of(new Pass(Axis.Z, 5, List.of(Axis.Z))));

  private Samples() {}

  public static Calibration calibration() {
    return new Calibration(
        "sample",
        SCANNER,
        new ReceiveChain(false, List.of(Map.of(2, new Complex(0.5, -1.25)))),
        new Tracer(List.of(new Tracer.Core(26, 0.375), new Tracer.Core(17, 0.625)), 5.5),
        List.of(
            new Gain(new Channel(0, 0, 2), 1.0 / 3e6, -2.5, 0.125, 0.01),
            new Gain(new Channel(0, 0, 3), 7e-7, Math.E, 0.25, 0.02)),
        OptionalDouble.of(1000),
        Optional.of(new Vec3(1.3, -2.1, 0.8)),
        0.015,
        List.of("A \"quoted\" µ"));
  }

  /** With all that version 2 of the format added. */
  public static Calibration calibrationWithErrors() {
    Calibration plain = calibration();
    return new Calibration(
        plain.name(),
        SCANNER,
        plain.chain(),
        new Tracer(plain.tracer().cores(), 5.5, new Tracer.Law(0.3, 1.4)),
        plain.gains(),
        plain.ironUg(),
        plain.samplePositionMm(),
        plain.misfit(),
        plain.warnings(),
        false,
        OptionalDouble.of(0.0025),
        OptionalDouble.of(0.03),
        Map.of());
  }

  /** The value of a voxel tells its place: start + x + 10·y + 100·z. */
  public static Planes ramp(Shape shape, int start) {
    Planes values = Planes.zeros(shape);
    for (int z = 0; z < shape.nz(); z++) {
      for (int i = 0; i < shape.planeSize(); i++) {
        values.data()[z][i] = start + i % shape.nx() + 10 * (i / shape.nx()) + 100 * z;
      }
    }
    return values;
  }

  public static Hyperstack iron() {
    Grid grid =
        new Grid(new GridAxis(-7, 1.0 / 3, 5), new GridAxis(11, 2, 4), new GridAxis(-1.5, 0.7, 3));
    return Hyperstack.of(
        "iron",
        new Volume(grid, ramp(grid.shape(), 0)),
        Hyperstack.MICROGRAMS,
        ImageRecord.of("iron").with("scan", "a\nmesh = µ%0A.mdf"));
  }

  /** Harmonics 2 and 3 on four uneven slabs. */
  public static Portraits portraits() {
    PortraitGrid grid =
        new PortraitGrid(
            new GridAxis(-4, 2, 5).positions(),
            new GridAxis(3, 1.5, 4).positions(),
            new double[] {-5, 0, 4, 11},
            Axis.Z);
    List<Portrait> channels =
        IntStream.of(2, 3)
            .mapToObj(
                k ->
                    new Portrait(
                        new Channel(0, 0, k),
                        ramp(grid.shape(), 1000 * k),
                        ramp(grid.shape(), -1000 * k),
                        0.1 * k,
                        1e-6 * k))
            .toList();
    return new Portraits(
        "portraits",
        SCANNER,
        ReceiveChain.UNKNOWN,
        grid,
        channels,
        OptionalDouble.empty(),
        List.of());
  }

  public static Psfs psfs() {
    Grid grid = Grid.of(axis -> GridAxis.centred(0, 1 + axis.index(), 3));
    return new Psfs(
        "psfs",
        PsfKind.LANGEVIN,
        calibration(),
        grid,
        IntStream.of(2, 3)
            .mapToObj(
                k -> new Psfs.Image(new Channel(0, 0, k), Axis.Z, ramp(grid.shape(), 1000 * k)))
            .toList());
  }
}
