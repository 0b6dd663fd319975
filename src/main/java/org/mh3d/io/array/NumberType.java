package org.mh3d.io.array;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** How one real number is stored. */
public record NumberType(Kind kind, int bytes, ByteOrder order) {
  /** The families of numbers. */
  public enum Kind {
    SIGNED,
    UNSIGNED,
    FLOAT
  }

  /** Whether {@link #decode} knows this width. */
  public boolean isSupported() {
    return bytes == 4 || bytes == 8 || (kind != Kind.FLOAT && (bytes == 1 || bytes == 2));
  }

  public double[] decode(byte[] stored) {
    ByteBuffer buffer = ByteBuffer.wrap(stored).order(order);
    double[] values = new double[stored.length / bytes];
    if (kind == Kind.FLOAT) {
      decodeFloats(buffer, values);
      return values;
    }
    decodeIntegers(buffer, values);
    if (kind == Kind.UNSIGNED) {
      double wrap = Math.pow(2, 8.0 * bytes);
      for (int i = 0; i < values.length; i++) {
        values[i] += values[i] < 0 ? wrap : 0;
      }
    }
    return values;
  }

  private void decodeFloats(ByteBuffer buffer, double[] values) {
    if (bytes == Double.BYTES) {
      buffer.asDoubleBuffer().get(values);
      return;
    }
    float[] floats = new float[values.length];
    buffer.asFloatBuffer().get(floats);
    for (int i = 0; i < values.length; i++) {
      values[i] = floats[i];
    }
  }

  private void decodeIntegers(ByteBuffer buffer, double[] values) {
    if (bytes == Short.BYTES) {
      short[] shorts = new short[values.length];
      buffer.asShortBuffer().get(shorts);
      for (int i = 0; i < values.length; i++) {
        values[i] = shorts[i];
      }
      return;
    }
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (bytes) {
            case Byte.BYTES -> buffer.get();
            case Integer.BYTES -> buffer.getInt();
            default -> (double) buffer.getLong();
          };
    }
  }
}
