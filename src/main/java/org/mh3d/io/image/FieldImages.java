package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.physics.field.Probes;
import org.mh3d.scan.Scanner;

/** A field from a calibrated image, whose voxels are probe points in mT. */
public final class FieldImages {
  private FieldImages() {}

  /** The channels are bx, by and bz, or the one along the drive. NaN marks a voxel not probed. */
  public static Probes read(ImagePlus image, Scanner scanner) {
    Hyperstack stack = ImagePluses.read(image, Hyperstack.sliceAxisOf(scanner));
    if (stack.frames() != 1 || (stack.channels() != 1 && stack.channels() != 3)) {
      throw new BadInputException(
          "The field %s has %s channel(s) and %s frame(s). Give one frame with the channels bx, by, bz in mT."
              .formatted(stack.title(), stack.channels(), stack.frames()));
    }
    List<Axis> axes = stack.channels() == 3 ? Axis.ALL : List.of(scanner.firstPass().driveAxis());
    Shape shape = stack.grid().shape();
    // A large image is read at scattered voxels, with room for most of them to be NaN.
    double share = 20.0 * Probes.ENOUGH / shape.voxels();
    SplittableRandom random = new SplittableRandom(0);
    List<Probes.Reading> readings = new ArrayList<>();
    for (int z = 0; z < shape.nz(); z++) {
      for (int i = 0; i < shape.planeSize(); i++) {
        if (random.nextDouble() < share) {
          double[] mt = new double[3];
          for (int c = 0; c < axes.size(); c++) {
            mt[axes.get(c).index()] = stack.layers().get(c).values().data()[z][i];
          }
          readings.add(
              new Probes.Reading(
                  stack.grid().at(i % shape.nx(), i / shape.nx(), z),
                  new Vec3(mt[0], mt[1], mt[2])));
        }
      }
    }
    readings.removeIf(reading -> !Double.isFinite(reading.value().length()));
    return new Probes(stack.title(), readings, Set.copyOf(axes), List.of());
  }
}
