package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.mh3d.base.Vec3;

/**
 * Phantoms of tissue. They are drawn in mm for {@link Simulation#small}, and stretched to others.
 */
public enum Subject {
  /** A tumour with a bright rim in faint tissue, and a node. */
  TUMOUR,
  /** A perfused brain with a cold lesion, and a vein along z. */
  BRAIN,
  /** A vessel along z that forks; one branch is narrowed. */
  VESSELS,
  /** A faint body with a liver, a spleen, a kidney, a node and a lesion. */
  BELLY,
  /** A rack of 4 × 4 × 3 vials, of 40 to 160 µg and a little out of line. */
  RACK;

  private static final Vec3 DRAWN_HALF_MM = new Vec3(60, 60, 25);

  /** The rack's corners must lie within the cylinder that a turning line sees. */
  private static final double IN_CYLINDER = 0.9;

  /** In a long field of view, z is stretched at most so many times as much as x and y. */
  private static final double LONGEST = 2;

  /** A voxel so deep, in the drawing's mm, takes in a whole axis that is not scanned. */
  private static final double FLAT_MM = 1000;

  /** Its organs, each on the voxels of {@link PhantomGrid#ofTissue}, and then its points. */
  public List<Phantom> parts(Simulation setup) {
    Layout layout = Layout.of(setup);
    Vec3 stretch = stretch(layout, setup.scanner().isTurning() ? IN_CYLINDER : 1);
    Vec3 voxel = layout.along(PhantomGrid.ofTissue(setup).stepsMm());
    Vec3 steps =
        Vec3.of(axis -> stretch.get(axis) > 0 ? voxel.get(axis) / stretch.get(axis) : FLAT_MM);
    List<Phantom> parts = new ArrayList<>();
    organs().forEach(organ -> parts.add(Phantom.of("", organ.render(steps)).asTissue()));
    parts.addAll(points());
    return parts.stream()
        .map(
            part ->
                part.moved(
                    at -> layout.toScanner(Vec3.of(axis -> at.get(axis) * stretch.get(axis)))))
        .toList();
  }

  public Phantom in(Simulation setup) {
    return parts(setup).stream().reduce(Phantom::plus).orElseThrow().named(toString());
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  private static Vec3 stretch(Layout layout, double fill) {
    Vec3 full = Vec3.of(axis -> fill * layout.halfMm().get(axis) / DRAWN_HALF_MM.get(axis));
    return new Vec3(full.x(), full.y(), Math.min(full.z(), LONGEST * Math.max(full.x(), full.y())));
  }

  private List<Organ> organs() {
    Vec3 fork = new Vec3(-25, -20, 8);
    Vec3 narrows = new Vec3(-22, 15, 0);
    return switch (this) {
      case TUMOUR ->
          List.of(
              Organ.ellipsoid(900, new Vec3(-12, 8, 0), new Vec3(24, 22, 13))
                  .hollow(0.65)
                  .mottled(0.5),
              Organ.ellipsoid(500, Vec3.ZERO, new Vec3(52, 48, 22)));
      case BRAIN ->
          List.of(
              Organ.ellipsoid(2400, Vec3.ZERO, new Vec3(42, 48, 21))
                  .hollow(0.6)
                  .cold(new Vec3(30, 12, 2), new Vec3(17, 19, 14), 0.2),
              Organ.ellipsoid(330, Vec3.ZERO, new Vec3(42, 48, 21).times(0.6)),
              Organ.tube(300, 3, new Vec3(0, -50, -16), new Vec3(0, -52, 0), new Vec3(0, -50, 16)));
      case VESSELS ->
          List.of(
              Organ.tube(290, 2.5, new Vec3(-25, -20, -21), fork),
              Organ.tube(720, 2.5, fork, new Vec3(10, -30, 16), new Vec3(45, -30, 16)),
              Organ.tube(600, 2.5, fork, narrows, new Vec3(10, 42, -14))
                  .cold(narrows, new Vec3(10, 10, 10), 0.15));
      case BELLY ->
          List.of(
              Organ.ellipsoid(150, Vec3.ZERO, new Vec3(54, 50, 23)),
              Organ.ellipsoid(900, new Vec3(0, 10, 6), new Vec3(30, 24, 10)).mottled(0.3),
              Organ.tube(
                  90, 4, new Vec3(-37, 0, 1), new Vec3(-32, -14, -2), new Vec3(-20, -24, -4)),
              Organ.ellipsoid(40, new Vec3(20, -22, -7), new Vec3(9, 8, 5)),
              Organ.ellipsoid(12, new Vec3(27, 24, -6), new Vec3(3, 3, 2)));
      case RACK -> List.of();
    };
  }

  private List<Phantom> points() {
    return switch (this) {
      case TUMOUR -> List.of(Phantom.point(36, -24, 6, 25));
      case BELLY -> List.of(Phantom.point(-24, 30, -13, 20));
      case RACK -> rack();
      case BRAIN, VESSELS -> List.of();
    };
  }

  private static List<Phantom> rack() {
    Random random = new Random(0);
    List<Phantom> vials = new ArrayList<>();
    for (int i = 0; i < 48; i++) {
      int row = i / 4 % 4;
      int shelf = i / 16;
      vials.add(
          Phantom.point(
              28 * (i % 4 - 1.5) + 6 * (random.nextDouble() - 0.5),
              28 * (row - 1.5) + 6 * (random.nextDouble() - 0.5),
              14 * (shelf - 1) + 2 * (random.nextDouble() - 0.5),
              40 + random.nextInt(121)));
    }
    return vials;
  }
}
