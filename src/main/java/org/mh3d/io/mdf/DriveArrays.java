package org.mh3d.io.mdf;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.array.Storage;

/**
 * The drive's arrays in the specification's order: periods x channels x components. As Julia is
 * column-major, MPIMeasurements.jl stores them with their axes reversed.
 */
final class DriveArrays {
  private static final String DIVIDER = Fields.DRIVE + "divider";

  private final Fields fields;
  private final long[] dividerShape;
  private final boolean reversed;

  DriveArrays(Fields fields) {
    this.fields = fields;
    dividerShape = fields.source().shape(DIVIDER);
    long[] shape = fields.source().shape(Fields.DRIVE + "strength");
    // The dividers have no axis of periods, so they show at which end the strengths have theirs.
    reversed =
        shape.length == 3
            && Arrays.equals(dividerShape, new long[] {shape[0], shape[1]})
            && !Arrays.equals(dividerShape, new long[] {shape[1], shape[2]});
  }

  /** The number of frequencies on each channel, by the dividers. */
  int components() {
    return dividerShape.length == 2 ? (int) Math.max(1, dividerShape[reversed ? 0 : 1]) : 1;
  }

  /** The strength or the phase. */
  Optional<NumericArray> perPeriod(String name) {
    return fields
        .source()
        .array(Fields.DRIVE + name)
        .map(array -> reversed && array.rank() == 3 && array.parts() == 1 ? turned(array) : array);
  }

  double[] dividers() {
    double[] stored = fields.numbers(DIVIDER);
    return order(stored.length).mapToDouble(i -> stored[i]).toArray();
  }

  List<String> waveforms() {
    List<String> stored = fields.source().texts(Fields.DRIVE + "waveform");
    return order(stored.size()).mapToObj(stored::get).toList();
  }

  /** Where each entry of channels x components is stored. */
  private IntStream order(int count) {
    int components = components();
    return IntStream.range(0, count)
        .map(
            i ->
                reversed && count % components == 0
                    ? i % components * (count / components) + i / components
                    : i);
  }

  private NumericArray turned(NumericArray array) {
    double[] stored = array.readAll();
    long[] shape = {array.shape()[2], array.shape()[1], array.shape()[0]};
    int periods = (int) shape[0];
    int[] columns = order((int) (shape[1] * shape[2])).toArray();
    ByteBuffer bytes = ByteBuffer.allocate(Math.multiplyExact(stored.length, Double.BYTES));
    for (int period = 0; period < periods; period++) {
      for (int column : columns) {
        bytes.putDouble(stored[column * periods + period]);
      }
    }
    return new NumericArray(
        array.name(),
        shape,
        new NumberType(NumberType.Kind.FLOAT, Double.BYTES, ByteOrder.BIG_ENDIAN),
        1,
        Storage.of(bytes.array(), Box.rows(shape, 0, periods), Double.BYTES));
  }
}
