package org.mh3d.base;

import java.util.function.ToDoubleFunction;

/** A position or a field in scanner coordinates. */
public record Vec3(double x, double y, double z) {
  public static final Vec3 ZERO = new Vec3(0, 0, 0);

  public static Vec3 of(ToDoubleFunction<Axis> component) {
    return new Vec3(
        component.applyAsDouble(Axis.X),
        component.applyAsDouble(Axis.Y),
        component.applyAsDouble(Axis.Z));
  }

  public double get(Axis axis) {
    return switch (axis) {
      case X -> x;
      case Y -> y;
      case Z -> z;
    };
  }

  public Vec3 plus(Vec3 other) {
    return new Vec3(x + other.x, y + other.y, z + other.z);
  }

  public Vec3 minus(Vec3 other) {
    return new Vec3(x - other.x, y - other.y, z - other.z);
  }

  public Vec3 times(double factor) {
    return new Vec3(x * factor, y * factor, z * factor);
  }

  public double dot(Vec3 other) {
    return x * other.x + y * other.y + z * other.z;
  }

  public Vec3 cross(Vec3 other) {
    return new Vec3(
        y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
  }

  /** Its length with a unit of its own on each axis. */
  public double lengthIn(Vec3 units) {
    return new Vec3(x / units.x, y / units.y, z / units.z).length();
  }

  public double length() {
    return Math.sqrt(x * x + y * y + z * z);
  }

  @Override
  public String toString() {
    return "(" + Numbers.brief(x) + ", " + Numbers.brief(y) + ", " + Numbers.brief(z) + ")";
  }
}
