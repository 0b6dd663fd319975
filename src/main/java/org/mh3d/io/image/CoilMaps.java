package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.physics.CoilMap;
import org.mh3d.scan.Scanner;

/** Coil sensitivities from a calibrated image on any grid. */
public final class CoilMaps {
  private CoilMaps() {}

  /**
   * Each receive channel has three image channels (bx, by, bz), or one along its own axis. Several
   * receive channels are frames, or three channels each in turn.
   */
  public static CoilMap read(ImagePlus image, Scanner scanner) {
    Hyperstack stack = ImagePluses.read(image, Hyperstack.sliceAxisOf(scanner));
    int receivers = scanner.receiverCount();
    int each = stack.frames() == 1 && stack.channels() == 3 * receivers ? 3 : stack.channels();
    if ((each != 1 && each != 3) || stack.layers().size() != each * receivers) {
      throw new BadInputException(
          "The coil map "
              + stack.title()
              + " has "
              + stack.channels()
              + " channel(s) and "
              + stack.frames()
              + " frame(s), and the scan has "
              + receivers
              + " receive channel(s). Give a frame for each receive channel, with the channels bx, by, bz or the one along its axis.");
    }
    List<Map<Axis, Planes>> coils = new ArrayList<>();
    for (int receiver = 0; receiver < receivers; receiver++) {
      List<Axis> axes =
          each == 3 ? Axis.ALL : List.of(scanner.passes().get(0).receiveAxes().get(receiver));
      Map<Axis, Planes> coil = new EnumMap<>(Axis.class);
      for (int i = 0; i < each; i++) {
        coil.put(axes.get(i), stack.layers().get(receiver * each + i).values());
      }
      double size = coil.values().stream().mapToDouble(Planes::norm).sum();
      if (!(size > 0) || !Double.isFinite(size)) {
        throw new BadInputException(
            "The coil map "
                + stack.title()
                + (size == 0 ? " is zero everywhere" : " holds NaN or infinite values")
                + " for receive channel "
                + (receiver + 1)
                + "; give its sensitivity at every voxel.");
      }
      coils.add(coil);
    }
    return new CoilMap(stack.title(), stack.grid(), coils);
  }
}
