package org.mh3d.io.medical;

import java.util.List;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/**
 * What a medical image's file or series holds.
 *
 * @param toRas from a voxel's indices to mm towards the right, the front and the head
 * @param record the lines of MH3D's record; empty for another program's image
 * @param warnings what was doubtful in the file, each to follow its name
 */
public record MedicalImage(
    List<Planes> frames,
    Affine toRas,
    Coordinates coordinates,
    String record,
    World world,
    List<Segment> segments,
    List<String> warnings) {
  /** The cosine between two axes that are at right angles but for rounding. ITK allows as much. */
  private static final double SQUARE = 1e-4;

  /** Axes whose cosine is between these were at right angles before their digits were cut. */
  private static final double LEAST_BENT = 1e-6;

  private static final double MOST_BENT = 2e-3;

  /** A plane of doubles must fit one array of bytes. */
  private static final int MOST_IN_PLANE = Integer.MAX_VALUE / 16;

  public MedicalImage {
    frames = List.copyOf(frames);
    toRas = squared(toRas);
    segments = List.copyOf(segments);
    warnings = List.copyOf(warnings);
  }

  /** An image with no study, no segments and nothing doubtful. */
  public MedicalImage(
      List<Planes> frames,
      Affine toRas,
      Coordinates coordinates,
      String record,
      String frameOfReference) {
    this(
        frames,
        toRas,
        coordinates,
        record,
        new World(frameOfReference, Study.NONE, false),
        List.of(),
        List.of());
  }

  public Shape shape() {
    return frames.get(0).shape();
  }

  private static double cosine(Vec3 one, Vec3 other) {
    return Math.abs(one.dot(other)) / (one.length() * other.length());
  }

  private static double shear(Affine map) {
    return Math.max(
        cosine(map.x(), map.y()), Math.max(cosine(map.x(), map.z()), cosine(map.y(), map.z())));
  }

  static boolean isSquare(Vec3 one, Vec3 other) {
    return cosine(one, other) < SQUARE;
  }

  /** Whether all three axes are at right angles. */
  public static boolean isSquare(Affine map) {
    return shear(map) < SQUARE;
  }

  /** Mends the right angles that rounding has bent, since ITK opens no sheared NIfTI. */
  private static Affine squared(Affine map) {
    Vec3 normal = map.x().cross(map.y());
    Vec3 y = normal.cross(map.x());
    return new Affine(
        map.x(),
        isBent(cosine(map.x(), map.y())) ? y.times(map.y().length() / y.length()) : map.y(),
        isBent(Math.max(cosine(map.x(), map.z()), cosine(map.y(), map.z())))
            ? normal.times(map.z().dot(normal) / normal.dot(normal))
            : map.z(),
        map.origin());
  }

  private static boolean isBent(double cosine) {
    return cosine > LEAST_BENT && cosine < MOST_BENT;
  }

  /** Refuses an image that the heap cannot hold along with ImageJ's copy of it. */
  static void requireRoom(String name, double voxelsInPlane, double planes) {
    if (voxelsInPlane > MOST_IN_PLANE) {
      throw new BadInputException(
          "%s is too large: a slice may have %s pixels. Crop it, or check that its header is whole."
              .formatted(name, MOST_IN_PLANE));
    }
    Memory.require(2.0 * Float.BYTES * voxelsInPlane * planes, name, "Crop it");
  }

  static boolean isVolume(Affine map) {
    return Math.abs(map.determinant()) > 0
        && Double.isFinite(map.determinant() + map.origin().length());
  }

  static Affine requireVolume(String name, Affine toRas) {
    if (!isVolume(toRas)) {
      throw new BadInputException(
          name + " gives its voxels no size or no place. Export it again with its geometry.");
    }
    return toRas;
  }
}
