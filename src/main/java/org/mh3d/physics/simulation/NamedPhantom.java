package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.mh3d.base.Vec3;

/** The paper's phantoms, sized to a raster's field of view. */
public enum NamedPhantom {
  /** A calibration sample of 1 mg at the centre. */
  POINT,
  /** Three vials along each scanned axis, 80 µg each. */
  VIALS,
  /** Two turns around the slab axis, 3 mg. */
  HELIX,
  /** A flat spiral of 24 sources, 50 µg each. */
  SPIRAL,
  /** A square, a triangle and a circle in planes at right angles, 1 mg each. */
  SHAPES,
  /** 100 µg at the centre and at each of 14 places on a sphere. */
  SPHERE,
  /** A 28 mg injection site, three 100 µg lymph nodes and a 700 µg reference. */
  NODES,
  /** A filled liver of 300 µg, and lymph nodes of 8, 4, 2 and 1 µg. */
  LIVER;

  /** The share of half the field of view that a figure fills. */
  private static final double FILL = 0.7;

  /** Laid out with x along the sweeps, y across them and z across the slabs. */
  public Phantom in(Zigzag raster) {
    return in(Layout.of(raster));
  }

  /** For a line that turns, it is laid out in the cylinder that is seen, with z along the bore. */
  public Phantom in(Simulation setup) {
    return in(Layout.of(setup));
  }

  private Phantom in(Layout frame) {
    return layout(frame.halfMm()).moved(frame::toScanner).named(toString());
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  private Phantom layout(Vec3 half) {
    Vec3 room = half.times(FILL);
    return switch (this) {
      case POINT -> Phantom.point(0, 0, 0, 1000);
      case VIALS -> each(stretch(Shapes.lattice(0.9, 3), room), 80);
      case HELIX -> Phantom.sharing("", stretch(Shapes.helix(1, 2, 2, 240), room), 3000);
      case SPIRAL -> each(stretch(Shapes.spiral(1.15, 2.5, 24), room), 50);
      case SHAPES -> Phantom.sharing("", stretch(threeFigures(), room), 3000);
      case SPHERE -> each(sphere(half), 100);
      case NODES -> nodes(half);
      case LIVER -> liver(half);
    };
  }

  private static List<Vec3> threeFigures() {
    List<Vec3> points = new ArrayList<>();
    for (Vec3 p : Shapes.polygon(4, 0.55, 72)) {
      points.add(new Vec3(p.x() - 0.6, p.y() - 0.55, 0));
    }
    for (Vec3 p : Shapes.polygon(3, 1, 72)) {
      points.add(new Vec3(0.55 * p.x() - 0.3, 0.75, p.y() - 0.2));
    }
    for (Vec3 p : Shapes.helix(1, 0, 1, 72)) {
      points.add(new Vec3(0.8, 0.45 * p.x() - 0.2, 0.85 * p.y()));
    }
    return points;
  }

  private static List<Vec3> sphere(Vec3 half) {
    double radius =
        0.8 * DoubleStream.of(half.x(), half.y(), half.z()).filter(v -> v > 0).min().orElse(0);
    List<Vec3> points = new ArrayList<>(Shapes.sphere(1, 14));
    points.add(Vec3.ZERO);
    return stretch(points, Vec3.of(axis -> half.get(axis) > 0 ? radius : 0));
  }

  private static Phantom nodes(Vec3 half) {
    Vec3 site = stretch(new Vec3(0, 0.1, 0.6), half);
    List<Vec3> nodes =
        List.of(
            new Vec3(-0.72, 0, -0.25), new Vec3(-0.66, 0.45, -0.65), new Vec3(-0.66, -0.45, -0.7));
    return Phantom.sharing("", Shapes.ball(0.09 * Math.max(half.x(), half.y()), 5), 28_000)
        .moved(site::plus)
        .plus(each(stretch(nodes, half), 100))
        .plus(each(List.of(stretch(new Vec3(0.7, 0, -0.3), half)), 700));
  }

  /** The organ keeps its shape in a long field of view, along which the nodes spread. */
  private static Phantom liver(Vec3 half) {
    double depth = Math.min(half.z(), Math.max(half.x(), half.y()));
    Vec3 radii = new Vec3(0.4 * half.x(), 0.3 * half.y(), 0.25 * depth);
    Vec3 centre = new Vec3(0.1 * half.x(), -0.1 * half.y(), 0.3 * depth);
    List<Vec3> nodes =
        List.of(
            new Vec3(0.45, 0.3, -0.65),
            new Vec3(-0.4, 0.45, 0.65),
            new Vec3(-0.5, -0.3, -0.4),
            new Vec3(0.1, 0.55, -0.2));
    Phantom all = Phantom.sharing("", stretch(Shapes.ball(1, 10), radii), 300).moved(centre::plus);
    for (int i = 0; i < nodes.size(); i++) {
      all = all.plus(each(List.of(stretch(nodes.get(i), half)), 8 >> i));
    }
    return all;
  }

  /** Points that fall together, where an axis is not scanned, count once. */
  private static Phantom each(List<Vec3> points, double ironUg) {
    List<Vec3> distinct = points.stream().map(Vec3.ZERO::plus).distinct().toList();
    return Phantom.sharing("", distinct, ironUg * distinct.size());
  }

  private static List<Vec3> stretch(List<Vec3> points, Vec3 scale) {
    return points.stream().map(p -> stretch(p, scale)).toList();
  }

  private static Vec3 stretch(Vec3 point, Vec3 scale) {
    return Vec3.of(axis -> point.get(axis) * scale.get(axis));
  }
}
