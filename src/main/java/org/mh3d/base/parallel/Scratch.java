package org.mh3d.base.parallel;

/** An array for each thread, which hot loops use again and again rather than make new ones. */
public final class Scratch {
  @SuppressWarnings("ThreadLocalUsage") // Each instance is a constant of its user.
  private final ThreadLocal<float[]> own = ThreadLocal.withInitial(() -> new float[0]);

  /** This thread's array, which holds whatever was last left in it. */
  public float[] atLeast(int length) {
    float[] array = own.get();
    if (array.length < length) {
      array = new float[length];
      own.set(array);
    }
    return array;
  }

  /** The same, for loops that run to an array's end. */
  public float[] exactly(int length) {
    if (own.get().length != length) {
      own.set(new float[length]);
    }
    return own.get();
  }
}
