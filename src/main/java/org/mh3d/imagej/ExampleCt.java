package org.mh3d.imagej;

import ij.ImagePlus;
import java.util.List;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.MedicalImage;

/** A drawn CT of the example's three vials in a round holder, to try the overlay on. */
final class ExampleCt {
  /** As far apart as in the scan, but turned so that one slice shows them all. */
  private static final List<Vec3> VIALS_MM =
      List.of(new Vec3(-33.6, -17.2, 0), new Vec3(28.3, -17.2, 0), new Vec3(5.3, 34.5, 0));

  private static final Shape SHAPE = new Shape(241, 241, 25);
  private static final Affine VOXELS =
      Affine.scaling(new Vec3(0.5, 0.5, 1), new Vec3(-60, -60, -12));
  private static final double HOLDER_RADIUS_MM = 50;
  private static final double HOLDER_HALF_HEIGHT_MM = 8;
  private static final double BORE_RADIUS_MM = 2.5;
  private static final double VIAL_RADIUS_MM = 3.5;

  private static final float AIR_HU = -1000;
  private static final float WATER_HU = 0;
  private static final float PLASTIC_HU = -100;
  private static final float GLASS_HU = 1500;

  private ExampleCt() {}

  static ImagePlus draw() {
    Planes values = Planes.zeros(SHAPE);
    for (int z = 0; z < SHAPE.nz(); z++) {
      for (int y = 0; y < SHAPE.ny(); y++) {
        for (int x = 0; x < SHAPE.nx(); x++) {
          values.set(x, y, z, hounsfield(VOXELS.apply(new Vec3(x, y, z))));
        }
      }
    }
    return MedicalStacks.shown(
        "example-ct", new MedicalImage(List.of(values), VOXELS, Coordinates.RAS, "", ""));
  }

  private static float hounsfield(Vec3 mm) {
    for (Vec3 vial : VIALS_MM) {
      double distance = mm.minus(vial).length();
      if (distance < VIAL_RADIUS_MM) {
        return distance < BORE_RADIUS_MM ? WATER_HU : GLASS_HU;
      }
    }
    return Math.hypot(mm.x(), mm.y()) < HOLDER_RADIUS_MM && Math.abs(mm.z()) < HOLDER_HALF_HEIGHT_MM
        ? PLASTIC_HU
        : AIR_HU;
  }
}
