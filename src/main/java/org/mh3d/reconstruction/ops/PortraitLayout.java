package org.mh3d.reconstruction.ops;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.RealType;
import net.imglib2.view.Views;
import org.mh3d.base.Axis;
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
 * quadrature parts in the same order. The order of ImageJ's hyperstack is read too: columns, rows,
 * channel, slice.
 *
 * @param noiseVolts of each channel; 0 if unknown
 */
public record PortraitLayout(
    Scanner scanner, PortraitGrid grid, List<Channel> channels, List<Double> noiseVolts) {
  /** The dimension of a hyperstack's channels. */
  private static final int CHANNELS = 2;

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

  Portraits read(RandomAccessibleInterval<? extends RealType<?>> given) {
    Shape shape = grid.shape();
    int count = channels.size();
    long[] needed = {shape.nx(), shape.ny(), shape.nz(), 2L * count};
    RandomAccessibleInterval<? extends RealType<?>> image =
        isHyperstack(given, needed) ? inScannerOrder(given) : given;
    if (!Arrays.equals(image.dimensionsAsLongArray(), needed)) {
      throw new BadInputException(
          "The portraits have the dimensions "
              + Arrays.toString(given.dimensionsAsLongArray())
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

  /** Where the sizes fit either order, only a Dataset's own axes tell. */
  private static boolean isHyperstack(RandomAccessibleInterval<?> image, long[] needed) {
    return image.numDimensions() > CHANNELS
        && image.dimension(CHANNELS) == needed[3]
        && (!Arrays.equals(image.dimensionsAsLongArray(), needed) || namesChannels(image));
  }

  /** By reflection, since plain ImageJ lacks the library that has Dataset and ImgPlus. */
  private static boolean namesChannels(RandomAccessibleInterval<?> image) {
    try {
      Object axis = image.getClass().getMethod("axis", int.class).invoke(image, CHANNELS);
      return String.valueOf(axis.getClass().getMethod("type").invoke(axis)).equals("Channel");
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  /** A hyperstack's slices are the slabs, or an axis with one position, which a Dataset drops. */
  private <T> RandomAccessibleInterval<T> inScannerOrder(RandomAccessibleInterval<T> hyperstack) {
    Axis across =
        Stream.of(Axis.Z, Axis.Y, Axis.X)
            .filter(axis -> grid.shape().size(axis) == 1)
            .findFirst()
            .orElse(grid.slabAxis());
    RandomAccessibleInterval<T> whole =
        hyperstack.numDimensions() == 3 ? Views.addDimension(hyperstack, 0, 0) : hyperstack;
    return Views.moveAxis(Views.moveAxis(whole, CHANNELS, 3), 2, across.index());
  }
}
