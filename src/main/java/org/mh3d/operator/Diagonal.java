package org.mh3d.operator;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.parallel.Parallel;

/** Multiplies an image by each of several maps, voxel by voxel, and stacks the products. */
public final class Diagonal implements LocalOperator {
  private final List<Planes> maps;
  private final Shape shape;

  public Diagonal(List<Planes> maps) {
    this.maps = List.copyOf(maps);
    shape = maps.get(0).shape();
  }

  @Override
  public Shape domain() {
    return shape;
  }

  @Override
  public Shape range() {
    return shape.stacked(maps.size());
  }

  @Override
  public void forward(Planes in, Planes out) {
    Parallel.forEach(
        out.data().length,
        plane -> {
          int z = plane % shape.nz();
          Elementwise.set(out.data()[plane], maps.get(plane / shape.nz()).data()[z], in.data()[z]);
        });
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    Parallel.forEach(
        shape.nz(),
        z -> {
          Arrays.fill(out.data()[z], 0);
          for (int map = 0; map < maps.size(); map++) {
            Elementwise.add(
                out.data()[z],
                1,
                maps.get(map).data()[z],
                in.data()[map * shape.nz() + z],
                shape.planeSize());
          }
        });
  }

  @Override
  public Lattice reach(Lattice voxels) {
    return voxels;
  }

  @Override
  public LinearOperator within(Lattice voxels) {
    return new Diagonal(maps.stream().map(voxels::pick).toList());
  }
}
