package org.mh3d.io.raw;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.raw.SampleFormat.Role;

/**
 * An array of samples seen as channels of one recording. Its positions, if it has such an axis,
 * follow each other.
 */
final class Samples {
  /** Three receive channels, the drive and a few monitors; a longer axis is not one of channels. */
  private static final int MOST_CHANNELS = 8;

  private final NumericArray array;
  private final Map<Role, Integer> axes;
  private final int interleaved;

  /** Takes the number of rows of the trajectory, by which an axis of positions is known. */
  Samples(SampleFile file, SampleFormat format, int rows) {
    array = file.array();
    if (array.rank() == 0 || array.elements() == 0 || array.elements() > Long.MAX_VALUE / 16.0) {
      throw refusal(file, "it holds no recording.");
    }
    axes = format.layout().isEmpty() ? found(file, rows) : given(file, format.layout());
    interleaved = axes.containsKey(Role.CHANNEL) ? 1 : format.channels();
    if (size(Role.SAMPLE) % interleaved != 0
        || (format.channels() > 1 && format.channels() != channels())) {
      throw refusal(file, "that is not " + format.channels() + " channels. Check channels.");
    }
    if (hasPositions() && size(Role.POSITION) > rows) {
      throw refusal(
          file,
          "that is "
              + size(Role.POSITION)
              + " positions, and the trajectory has "
              + rows
              + " rows.");
    }
    if (size(Role.CHANNEL) > MOST_CHANNELS) {
      throw refusal(file, "that is over " + MOST_CHANNELS + " channels. Check layout.");
    }
  }

  /** Takes an array of positions x channels x samples. */
  Samples(NumericArray array) {
    this.array = array;
    axes = new EnumMap<>(Map.of(Role.CHANNEL, 1, Role.SAMPLE, 2));
    if (array.shape()[0] > 1) {
      axes.put(Role.POSITION, 0);
    }
    interleaved = 1;
  }

  private static List<Integer> longAxes(SampleFile file) {
    long[] shape = file.array().shape();
    return IntStream.range(0, shape.length)
        .map(axis -> file.reversed() ? shape.length - 1 - axis : axis)
        .filter(axis -> shape[axis] > 1)
        .boxed()
        .toList();
  }

  private static BadInputException refusal(SampleFile file, String reason) {
    String shape =
        longAxes(file).stream()
            .map(axis -> Long.toString(file.array().shape()[axis]))
            .collect(Collectors.joining(" x "));
    return new BadInputException(
        file.array().name() + " has the shape " + (shape.isEmpty() ? "1" : shape) + "; " + reason);
  }

  private static Map<Role, Integer> given(SampleFile file, List<Role> layout) {
    List<Integer> axes = longAxes(file);
    if (layout.size() != axes.size()
        || !layout.contains(Role.SAMPLE)
        || Set.copyOf(layout).size() != layout.size()) {
      throw refusal(file, "layout must name each of those axes once, and one as sample.");
    }
    return IntStream.range(0, axes.size())
        .boxed()
        .collect(Collectors.toMap(layout::get, axes::get));
  }

  private static Map<Role, Integer> found(SampleFile file, int rows) {
    List<Integer> axes = longAxes(file);
    long[] shape = file.array().shape();
    Map<Role, Integer> roles = new EnumMap<>(Role.class);
    int many = (int) axes.stream().filter(axis -> shape[axis] > MOST_CHANNELS).count();
    for (int axis : axes) {
      boolean few = shape[axis] <= MOST_CHANNELS;
      roles.put(
          shape[axis] == rows && (few || many > 1)
              ? Role.POSITION
              : few ? Role.CHANNEL : Role.SAMPLE,
          axis);
    }
    if (roles.size() != axes.size() || !roles.containsKey(Role.SAMPLE)) {
      throw refusal(
          file,
          "with "
              + rows
              + " rows in the trajectory, that does not tell which axis is which. Give layout, such as layout=position,sample.");
    }
    return roles;
  }

  private long size(Role role) {
    Integer axis = axes.get(role);
    return axis == null ? 1 : array.shape()[axis];
  }

  String name() {
    return array.name();
  }

  int channels() {
    return (int) size(Role.CHANNEL) * interleaved;
  }

  boolean hasPositions() {
    return axes.containsKey(Role.POSITION);
  }

  /** The samples of a channel at one position, or in all if there is no axis of positions. */
  long perPosition() {
    return size(Role.SAMPLE) / interleaved;
  }

  /** The samples of one channel. */
  long length() {
    return size(Role.POSITION) * perPosition();
  }

  /** Consecutive samples, all at one position, as {@code [channel][sample]}. */
  double[][] read(long first, int count) {
    int sampleAxis = Objects.requireNonNull(axes.get(Role.SAMPLE));
    int[] ones = new int[array.rank()];
    Arrays.fill(ones, 1);
    Box box =
        new Box(new long[array.rank()], ones)
            .with(sampleAxis, first % perPosition() * interleaved, count * interleaved);
    Integer positionAxis = axes.get(Role.POSITION);
    Integer channelAxis = axes.get(Role.CHANNEL);
    box = positionAxis == null ? box : box.with(positionAxis, first / perPosition(), 1);
    box = channelAxis == null ? box : box.with(channelAxis, 0, channels());
    if (!array.storage().isWritten(box)) {
      throw new BadInputException(
          name() + " is incomplete: nothing was written near sample " + first + ".");
    }
    double[] values = array.read(box);
    int sampleStride = box.strides()[sampleAxis] * interleaved;
    int channelStride = channelAxis == null ? 1 : box.strides()[channelAxis];
    double[][] channels = new double[channels()][count];
    for (int channel = 0; channel < channels.length; channel++) {
      for (int n = 0; n < count; n++) {
        channels[channel][n] = values[channel * channelStride + n * sampleStride];
      }
    }
    return channels;
  }

  /** Refuses values read from {@code first} on that are no voltages. */
  void requireFinite(double[] values, long first) {
    for (int n = 0; n < values.length; n++) {
      if (!(Math.abs(values[n]) < 1e30)) {
        throw new BadInputException(
            name()
                + " holds "
                + values[n]
                + " in sample "
                + (first + n)
                + ", counted from 0, where a finite voltage must be. Mend it, or check sample_type and byte_order.");
      }
    }
  }
}
