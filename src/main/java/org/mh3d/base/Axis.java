package org.mh3d.base;

import java.util.List;
import java.util.Locale;

/** A scanner axis. */
public enum Axis {
  X(0),
  Y(1),
  Z(2);

  /** The axes in the order of their indices. */
  public static final List<Axis> ALL = List.of(X, Y, Z);

  private final int index;

  Axis(int index) {
    this.index = index;
  }

  /** The place of this axis in an (x, y, z) array. */
  public int index() {
    return index;
  }

  /** The other two axes, in ascending order. */
  public List<Axis> others() {
    return List.of(this == X ? Y : X, this == Z ? Y : Z);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
