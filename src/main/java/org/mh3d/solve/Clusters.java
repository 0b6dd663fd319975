package org.mh3d.solve;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/** Splits voxels into groups that lie apart. */
public final class Clusters {
  /** A larger group would take too long to factor, and is halved across its longest side. */
  public static final int LARGEST = 3000;

  private Clusters() {}

  /**
   * The groups, each ascending. Voxels in touching cells of a coarse grid go together.
   *
   * @param mesh one layer; voxels beyond it lie in further layers of the same place
   * @param cell the cells' size in voxels
   */
  public static List<int[]> of(int[] voxels, Shape mesh, Vec3 cell) {
    Shape cells =
        new Shape(
            (int) (mesh.nx() / cell.x()) + 3,
            (int) (mesh.ny() / cell.y()) + 3,
            (int) (mesh.nz() / cell.z()) + 3);
    Map<Integer, List<Integer>> members = new LinkedHashMap<>();
    for (int voxel : voxels) {
      int key =
          cells.voxel(
              (int) (mesh.index(voxel, Axis.X) / cell.x()) + 1,
              (int) (mesh.index(voxel, Axis.Y) / cell.y()) + 1,
              (int) (place(mesh, voxel, Axis.Z) / cell.z()) + 1);
      members.computeIfAbsent(key, empty -> new ArrayList<>()).add(voxel);
    }
    List<int[]> groups = new ArrayList<>();
    while (!members.isEmpty()) {
      List<Integer> group = new ArrayList<>();
      Deque<Integer> open = new ArrayDeque<>(List.of(members.keySet().iterator().next()));
      while (!open.isEmpty()) {
        int key = open.pop();
        List<Integer> found = members.remove(key);
        if (found != null) {
          group.addAll(found);
          for (int n = 0; n < 27; n++) {
            open.push(key + cells.voxel(n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1));
          }
        }
      }
      split(group, mesh, cell, groups);
    }
    return groups;
  }

  private static int place(Shape mesh, int voxel, Axis axis) {
    return mesh.index(mesh.unstacked(voxel), axis);
  }

  private static void split(List<Integer> group, Shape mesh, Vec3 cell, List<int[]> groups) {
    if (group.size() <= LARGEST) {
      int[] voxels = new int[group.size()];
      Arrays.setAll(voxels, group::get);
      Arrays.sort(voxels);
      groups.add(voxels);
      return;
    }
    Vec3 sides =
        Vec3.of(
            axis -> {
              var places = group.stream().mapToInt(v -> place(mesh, v, axis)).summaryStatistics();
              return (places.getMax() - places.getMin()) / cell.get(axis);
            });
    Axis longest = Collections.max(Axis.ALL, Comparator.comparingDouble(sides::get));
    group.sort(Comparator.comparingInt(voxel -> place(mesh, voxel, longest)));
    split(group.subList(0, group.size() / 2), mesh, cell, groups);
    split(group.subList(group.size() / 2, group.size()), mesh, cell, groups);
  }
}
