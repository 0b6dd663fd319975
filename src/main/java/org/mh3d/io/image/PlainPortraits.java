package org.mh3d.io.image;

import ij.ImagePlus;
import ij.gui.Roi;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.io.ScanOptions;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

/** Portraits that were made elsewhere: a calibrated hyperstack with no record. */
public final class PlainPortraits {
  private PlainPortraits() {}

  /**
   * The channels are the harmonics of the first receiver, then of the next; twice as many are the
   * in-phase parts, then the quadrature parts. Frames are angles.
   */
  public static Portraits read(ImagePlus image, ScanOptions values, List<Integer> harmonics) {
    String name = image.getTitle();
    Scanner scanner = values.scannerFor(name, Math.max(1, values.receiveAxes().size()));
    List<Turn> turns =
        values.anglesDeg().isEmpty()
            ? List.of(Turn.NONE)
            : values.anglesDeg().stream()
                .map(degrees -> new Turn(values.boreFor(name, scanner), degrees))
                .toList();
    int count = harmonics.size() * scanner.receiverCount();
    if (image.getNFrames() != turns.size()
        || (image.getNChannels() != count && image.getNChannels() != 2 * count)) {
      throw new BadInputException(
          name
              + " has no MH3D record, and has "
              + image.getNChannels()
              + " channel(s) and "
              + image.getNFrames()
              + " frame(s); harmonics names "
              + harmonics
              + ". Give harmonics, and a hyperstack of one frame with a channel for each, or with in-phase and then quadrature channels. For a line that turns, give angles, one for each frame.");
    }
    Hyperstack stack = ImagePluses.read(image, Hyperstack.sliceAxisOf(scanner));
    List<Portrait> channels = new ArrayList<>();
    for (int frame = 0; frame < turns.size(); frame++) {
      List<Hyperstack.Layer> layers =
          stack.layers().subList(frame * stack.channels(), (frame + 1) * stack.channels());
      for (int i = 0; i < count; i++) {
        Channel channel =
            new Channel(frame, i / harmonics.size(), harmonics.get(i % harmonics.size()));
        Planes quadrature = stack.channels() > count ? layers.get(count + i).values() : null;
        channels.add(new Portrait(channel, layers.get(i).values(), quadrature, 0, 0));
      }
    }
    return new Portraits(
        name,
        scanner.turnedTo(turns),
        ReceiveChain.UNKNOWN,
        grid(stack, scanner),
        channels,
        OptionalDouble.empty(),
        List.of());
  }

  private static PortraitGrid grid(Hyperstack stack, Scanner scanner) {
    double[][] positions = new double[Axis.ALL.size()][];
    for (Axis axis : Axis.ALL) {
      GridAxis along = stack.grid().get(axis);
      if (!scanner.encodes(axis) && along.size() > 1) {
        throw new BadInputException(
            stack.title()
                + " has "
                + along.size()
                + " positions along "
                + axis
                + ", where the gradient is zero. A field-free line's portraits are one plane.");
      }
      positions[axis.index()] = scanner.encodes(axis) ? along.positions() : new double[1];
    }
    Axis slabAxis =
        scanner.isFieldFreeLine() ? stack.sliceAxis() : scanner.passes().get(0).driveAxis();
    return new PortraitGrid(positions[0], positions[1], positions[2], slabAxis, Vec3.ZERO);
  }

  /** 1 inside the regions and 0 elsewhere, on the grid of these portraits of the image. */
  public static Planes mask(ImagePlus image, Portraits portraits, List<Roi> regions) {
    Planes mask = Planes.zeros(portraits.grid().shape());
    Axis sliceAxis =
        image.getNSlices() == 1 ? Hyperstack.sliceAxisOf(portraits.scanner().unturned()) : Axis.Z;
    for (int slice = 0; slice < image.getNSlices(); slice++) {
      Slices.set(mask, sliceAxis, slice, Regions.mask(regions, image, slice + 1));
    }
    return mask;
  }
}
