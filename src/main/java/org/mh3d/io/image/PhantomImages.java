package org.mh3d.io.image;

import ij.ImagePlus;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Vec3;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.scan.Scanner;

/** Phantoms that users draw. */
public final class PhantomImages {
  private PhantomImages() {}

  /**
   * Each voxel's value as µg of iron. An image whose origin was never set is centred on {@code
   * centreMm}.
   */
  public static Phantom read(ImagePlus image, Scanner scanner, Vec3 centreMm) {
    Hyperstack stack = ImagePluses.read(image, Hyperstack.sliceAxisOf(scanner));
    if (stack.layers().size() > 1) {
      throw new BadInputException(
          "The phantom %s has %s channel(s) and %s frame(s); give one of each, with depth along the slices."
              .formatted(stack.title(), stack.channels(), stack.frames()));
    }
    Phantom phantom = Phantom.of(stack.title(), stack.volume(0));
    if (phantom.sources().isEmpty()) {
      throw new BadInputException(
          "The phantom "
              + stack.title()
              + " is zero everywhere. Draw some iron, or give phantom=empty.");
    }
    Grid grid = stack.grid();
    boolean placed = !stack.record().entries().isEmpty() || grid.at(0, 0, 0).length() > 0;
    Vec3 shift = centreMm.minus(Vec3.of(axis -> grid.get(axis).centreMm()));
    return placed ? phantom : phantom.moved(shift::plus);
  }
}
