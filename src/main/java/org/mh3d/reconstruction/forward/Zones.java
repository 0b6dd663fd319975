package org.mh3d.reconstruction.forward;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Lattice;
import org.mh3d.base.Vec3;

/** A mesh split into cells, each the voxels nearest to one centre and with PSFs of its own. */
public final class Zones {
  private final Grid mesh;
  private final Vec3 unitMm;
  private final List<Vec3> centresMm;

  private final List<Vec3> reachesMm;

  /** If more than 1, each zone is a whole layer of a stacked image. */
  private final int layers;

  /** One more than each voxel's zone, once it was asked for. Threads can only write the same. */
  private final byte[] known;

  /** Takes distances in a unit for each axis. */
  public Zones(Grid mesh, Vec3 unitMm, List<Vec3> centresMm) {
    this(mesh, unitMm, centresMm, List.of(), 1);
  }

  private Zones(Grid mesh, Vec3 unitMm, List<Vec3> centresMm, List<Vec3> reachesMm, int layers) {
    this.layers = layers;
    this.reachesMm = List.copyOf(reachesMm);
    known = new byte[centresMm.size() + reachesMm.size() > 1 ? (int) mesh.shape().voxels() : 0];
    this.mesh = mesh;
    this.unitMm = unitMm;
    this.centresMm = List.copyOf(centresMm);
  }

  /** One zone for all. */
  public static Zones whole(Grid mesh) {
    return new Zones(mesh, new Vec3(1, 1, 1), List.of(Vec3.of(axis -> mesh.get(axis).centreMm())));
  }

  /** A zone for each layer of a stack of images on one mesh. Only a Gram matrix takes these. */
  static Zones layers(Grid mesh, int count) {
    return new Zones(mesh, new Vec3(1, 1, 1), List.of(Vec3.ZERO), List.of(), count);
  }

  /**
   * The same cells, each cut to a box about its centre. What is cut off is one more zone, the last.
   */
  public Zones within(List<Vec3> boxesMm) {
    return new Zones(mesh, unitMm, centresMm, boxesMm, 1);
  }

  public int count() {
    return layers * centresMm.size() + Math.min(1, reachesMm.size());
  }

  private int cut(int zone, double xMm, double yMm, double zMm) {
    Vec3 centre = centresMm.get(zone);
    Vec3 reach = reachesMm.get(zone);
    return Math.abs(xMm - centre.x()) > reach.x()
            || Math.abs(yMm - centre.y()) > reach.y()
            || Math.abs(zMm - centre.z()) > reach.z()
        ? centresMm.size()
        : zone;
  }

  public List<Vec3> centresMm() {
    return centresMm;
  }

  /** The zone of one of the mesh's voxels, where there are several zones. */
  int of(int voxel) {
    if (layers > 1) {
      return voxel / (int) mesh.shape().voxels();
    }
    if (known[voxel] == 0) {
      known[voxel] = (byte) (1 + at(mesh.at(voxel)));
    }
    return known[voxel] - 1;
  }

  public int at(Vec3 positionMm) {
    int nearest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int zone = 0; zone < centresMm.size(); zone++) {
      Vec3 centre = centresMm.get(zone);
      double distance =
          square(positionMm.x() - centre.x(), unitMm.x())
              + square(positionMm.y() - centre.y(), unitMm.y())
              + square(positionMm.z() - centre.z(), unitMm.z());
      if (distance < least) {
        least = distance;
        nearest = zone;
      }
    }
    return reachesMm.isEmpty()
        ? nearest
        : cut(nearest, positionMm.x(), positionMm.y(), positionMm.z());
  }

  private static double square(double mm, double unit) {
    return mm * mm / (unit * unit);
  }

  /** The zone of each voxel in one plane of a lattice. */
  int[] inPlane(Lattice voxels, int plane) {
    double[] x = voxels.pick(Axis.X, mesh.x().positions());
    double[] y = voxels.pick(Axis.Y, mesh.y().positions());
    double z = mesh.z().at(voxels.z()[plane]);
    int[] zones = nearest(x, y, z);
    for (int i = 0; !reachesMm.isEmpty() && i < zones.length; i++) {
      zones[i] = cut(zones[i], x[i % x.length], y[i / x.length], z);
    }
    return zones;
  }

  /** The number of the centre that is nearest to each place in a plane. */
  private int[] nearest(double[] xMm, double[] yMm, double zMm) {
    int[] zones = new int[xMm.length * yMm.length];
    double[] least = new double[zones.length];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    double[] alongX = new double[xMm.length];
    for (int zone = 0; zone < centresMm.size(); zone++) {
      Vec3 centre = centresMm.get(zone);
      Arrays.setAll(alongX, i -> square(xMm[i] - centre.x(), unitMm.x()));
      double alongZ = square(zMm - centre.z(), unitMm.z());
      for (int y = 0; y < yMm.length; y++) {
        double others = square(yMm[y] - centre.y(), unitMm.y()) + alongZ;
        for (int x = 0, i = y * xMm.length; x < xMm.length; x++, i++) {
          double distance = alongX[x] + others;
          if (distance < least[i]) {
            least[i] = distance;
            zones[i] = zone;
          }
        }
      }
    }
    return zones;
  }
}
