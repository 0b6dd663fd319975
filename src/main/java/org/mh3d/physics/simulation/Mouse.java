package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/** A drawn mouse with markers beside it, in mm towards its right, its belly and its head. */
public final class Mouse {
  /** The organs that hold iron, in the order of their labels from 1. */
  public static final List<String> ORGANS = List.of("liver", "spleen", "tumour");

  /** At unequal distances, and not in one plane. */
  public static final List<Vec3> MARKERS_MM =
      List.of(
          new Vec3(-16, -6, 30), new Vec3(15, 5, 22), new Vec3(16, -6, -6), new Vec3(-17, 4, -32));

  private static final double MARKER_UG = 10;
  private static final double MARKER_RADIUS_MM = 1.6;
  private static final Vec3 VOXEL_MM = new Vec3(0.8, 0.8, 0.8);

  private static final List<Organ> SHAPES =
      List.of(
          ball(1, 2, 0, 9, 5.5, 5).mottled(0.25),
          Organ.tube(1, 1.9, new Vec3(-9, -1, -8), new Vec3(-8.5, 2, -12), new Vec3(-6, 4, -15)),
          ball(10, -3, -22, 4, 4, 4.5));

  private static final List<Organ> FLESH =
      List.of(
          ball(0, 0, -10, 13, 9.5, 24),
          ball(0, 0, 9, 11, 8.5, 15),
          ball(0, 0, 27, 7, 6, 9),
          ball(0, 1, 34, 3.5, 3.5, 6),
          ball(10, -3, -22, 5, 5, 5.5),
          ball(7, -4, 25, 3.2, 0.8, 3.2),
          ball(-7, -4, 25, 3.2, 0.8, 3.2),
          Organ.tube(1, 1.5, new Vec3(0, -3, -31), new Vec3(2, -3, -39), new Vec3(10, -3, -41)));

  private static final List<Organ> LUNGS =
      List.of(ball(4.2, -1, 10.5, 3.4, 4, 5), ball(-4.2, -1, 10.5, 3.4, 4, 5));

  private static final List<List<Vec3>> LIMBS =
      List.of(
          List.of(new Vec3(5, -3, 17), new Vec3(10, 4, 13), new Vec3(9, 8, 21)),
          List.of(new Vec3(3, -3, -26), new Vec3(9, 6, -22), new Vec3(10, 8, -34)));

  private static final List<Organ> LEGS = legs(2);
  private static final List<Organ> BONES = bones();

  private static final double AIR_HU = -1000;
  private static final double LUNG_HU = -650;
  private static final double FLESH_HU = 0;
  private static final double ORGAN_HU = 120;
  private static final double BONE_HU = 1100;

  private Mouse() {}

  /** A scanner that just holds it, and drives through its thinnest side. */
  public static Simulation scanner() {
    return Simulation.head()
        .gradient(-0.36, 0.72, -0.36)
        .drive(5, Axis.Y)
        .plane(Axis.X, Axis.Z)
        .fieldOfView(48, 78)
        .sweeps(26, 22)
        .slabs(8, 3.2);
  }

  /** With so many µg in each of the {@link #ORGANS}, and with the markers. */
  public static Phantom holding(List<Double> ironUg) {
    Phantom all = Phantom.EMPTY;
    for (int i = 0; i < SHAPES.size(); i++) {
      all = all.plus(Phantom.of("", SHAPES.get(i).render(VOXEL_MM)).holding(ironUg.get(i)));
    }
    for (Vec3 at : MARKERS_MM) {
      all = all.plus(Phantom.point(at.x(), at.y(), at.z(), MARKER_UG));
    }
    return all.asTissue();
  }

  /** The number of the organ at a place, or 0. */
  public static int label(Vec3 mm) {
    for (int i = 0; i < SHAPES.size(); i++) {
      if (holds(SHAPES.get(i), mm)) {
        return i + 1;
      }
    }
    return 0;
  }

  /** What a CT shows at a place. */
  public static double hounsfield(Vec3 mm) {
    for (Vec3 marker : MARKERS_MM) {
      if (mm.minus(marker).length() < MARKER_RADIUS_MM) {
        return BONE_HU;
      }
    }
    if (!holds(FLESH, mm) && !holds(LEGS, mm)) {
      return AIR_HU;
    } else if (holds(BONES, mm)) {
      return BONE_HU;
    } else if (holds(SHAPES, mm)) {
      return ORGAN_HU;
    }
    return holds(LUNGS, mm) ? LUNG_HU : FLESH_HU;
  }

  private static boolean holds(List<Organ> parts, Vec3 mm) {
    for (Organ part : parts) {
      if (holds(part, mm)) {
        return true;
      }
    }
    return false;
  }

  private static boolean holds(Organ part, Vec3 mm) {
    return Math.abs(mm.z() - part.centre().z()) <= part.reach().z()
        && Math.abs(mm.x() - part.centre().x()) <= part.reach().x()
        && part.concentration().applyAsDouble(mm) > 0;
  }

  private static Organ ball(double x, double y, double z, double rx, double ry, double rz) {
    return Organ.ellipsoid(1, new Vec3(x, y, z), new Vec3(rx, ry, rz));
  }

  private static List<Organ> legs(double radius) {
    List<Organ> legs = new ArrayList<>();
    for (List<Vec3> limb : LIMBS) {
      legs.add(Organ.tube(1, radius, limb.toArray(Vec3[]::new)));
      legs.add(
          Organ.tube(
              1,
              radius,
              limb.stream().map(at -> new Vec3(-at.x(), at.y(), at.z())).toArray(Vec3[]::new)));
    }
    return legs;
  }

  private static List<Organ> bones() {
    List<Organ> bones = new ArrayList<>(legs(0.7));
    bones.add(ball(0, -0.5, 28, 5.2, 4.4, 7).hollow(0.85));
    for (double z = -36; z < 22; z += 2.5) {
      bones.add(ball(0, -7.2 + 4.5 * Math.pow((z + 7) / 29, 2), z, 1.3, 1.2, 1));
    }
    for (double z = 4; z < 17; z += 2.5) {
      double share = Math.sqrt(1 - Math.pow((z - 5) / 17, 2));
      Vec3[] rib = new Vec3[15];
      for (int i = 0; i < rib.length; i++) {
        double angle = 0.36 * (i - 7);
        rib[i] =
            new Vec3(
                9.3 * share * Math.sin(angle),
                -6.8 * share * Math.cos(angle),
                z - 0.7 * Math.abs(angle));
      }
      bones.add(Organ.tube(1, 0.45, rib));
    }
    return bones;
  }
}
