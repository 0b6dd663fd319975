package org.mh3d.reconstruction.ops;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.RealType;
import net.imglib2.view.Views;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;

/**
 * What an image of portraits does not say of itself. The image's dimensions are x, y, z and
 * channel; the in-phase part of each harmonic, receive channel and pass comes first, then the
 * quadrature parts in the same order.
 *
 * @param noiseVolts of each channel; 0 if unknown
 */
public record PortraitLayout(
    Scanner scanner, PortraitGrid grid, List<Channel> channels, List<Double> noiseVolts) {
  public PortraitLayout {
    channels = List.copyOf(channels);
    noiseVolts = List.copyOf(noiseVolts);
  }

  static PortraitLayout of(Portraits portraits) {
    return new PortraitLayout(
        portraits.scanner(),
        portraits.grid(),
        portraits.channels().stream().map(Portrait::channel).toList(),
        portraits.channels().stream().map(Portrait::noiseVolts).toList());
  }

  Portraits read(RandomAccessibleInterval<? extends RealType<?>> image) {
    Shape shape = grid.shape();
    int count = channels.size();
    long[] needed = {shape.nx(), shape.ny(), shape.nz(), 2L * count};
    if (!Arrays.equals(image.dimensionsAsLongArray(), needed)) {
      throw new BadInputException(
          "The portraits have the dimensions "
              + Arrays.toString(image.dimensionsAsLongArray())
              + ", and their layout needs "
              + Arrays.toString(needed)
              + ".");
    }
    return new Portraits(
        "the portraits",
        scanner,
        ReceiveChain.UNKNOWN,
        grid,
        IntStream.range(0, count)
            .mapToObj(
                c ->
                    new Portrait(
                        channels.get(c),
                        Planes.copyOf(Views.hyperSlice(image, 3, c)),
                        Planes.copyOf(Views.hyperSlice(image, 3, count + c)),
                        0,
                        noiseVolts.get(c)))
            .toList(),
        OptionalDouble.empty(),
        List.of());
  }
}
