package org.mh3d.io.hdf;

import io.jhdf.BufferBuilder;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.storage.HdfBackingStorage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The types in which numbers are written. */
public enum Element {
  INT8(1),
  INT64(8),
  FLOAT32(4),
  FLOAT64(8),
  /** Two numbers an element, named r and i. */
  COMPLEX128(8);

  private final int numberBytes;

  Element(int numberBytes) {
    this.numberBytes = numberBytes;
  }

  int bytes() {
    return this == COMPLEX128 ? 2 * numberBytes : numberBytes;
  }

  DataType type() {
    return switch (this) {
      case INT8, INT64 -> new FixedPoint(numberBytes);
      case FLOAT32 -> FloatingPoint.FLOAT;
      case FLOAT64 -> FloatingPoint.DOUBLE;
      case COMPLEX128 -> new Pair();
    };
  }

  byte[] encode(double[] values) {
    ByteBuffer bytes =
        ByteBuffer.allocate(values.length * numberBytes).order(ByteOrder.nativeOrder());
    for (double value : values) {
      switch (this) {
        case INT8 -> bytes.put((byte) value);
        case INT64 -> bytes.putLong((long) value);
        case FLOAT32 -> bytes.putFloat((float) value);
        default -> bytes.putDouble(value);
      }
    }
    return bytes.array();
  }

  /** A compound type of version 1, which jhdf reads but does not write. */
  private static final class Pair extends DataType {
    private static final int COMPOUND_CLASS = 6;
    private static final int NAME_BYTES = 8;
    private static final int UNUSED_DIMENSION_BYTES = 28;

    Pair() {
      super(COMPOUND_CLASS, 2 * Double.BYTES);
      // The number of members, two, in binary.
      classBits.set(1);
    }

    @Override
    public ByteBuffer toBuffer() {
      BufferBuilder builder = toBufferBuilder();
      for (int member = 0; member < 2; member++) {
        builder
            .writeByte("ri".charAt(member))
            .writeBytes(new byte[NAME_BYTES - 1])
            .writeInt(member * Double.BYTES)
            .writeBytes(new byte[UNUSED_DIMENSION_BYTES])
            .writeBuffer(FloatingPoint.DOUBLE.toBuffer());
      }
      return builder.build();
    }

    @Override
    public Class<?> getJavaType() {
      return double[].class;
    }

    @Override
    public Object fillData(ByteBuffer buffer, int[] dimensions, HdfBackingStorage storage) {
      throw new UnsupportedOperationException("This type is only written");
    }
  }
}
