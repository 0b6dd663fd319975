package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;

/**
 * Makes a fit blind to an unknown offset in each slab and channel, or in each line where harmonics
 * wander. It is the orthogonal projection that takes away the best constant, or the best plane for
 * a drift, and zeroes missing pixels. Applied to model and data alike, it costs the iron's wide
 * tails nothing.
 */
final class OffsetBlind implements LinearOperator {
  private final Shape portrait;
  private final int channels;

  /** The axes along which a level is one and the same. */
  private final List<Axis> even;

  /** How many levels a channel has along each axis. */
  private final Shape levels;

  private final Planes known;

  /** Orthonormal within each slab and channel. */
  private final List<Planes> offsets = new ArrayList<>();

  /** For stacked images on the portraits' grid, with NaN where a pixel is missing. */
  OffsetBlind(Portraits portraits, Planes data) {
    portrait = portraits.grid().shape();
    channels = data.shape().nz() / portrait.nz();
    even =
        portraits
            .disturbances()
            .wanderAxis()
            .map(List::of)
            .orElse(
                portraits.grid().slabAxis().others().stream()
                    .filter(portraits.scanner()::encodes)
                    .toList());
    levels =
        new Shape(
            even.contains(Axis.X) ? 1 : portrait.nx(),
            even.contains(Axis.Y) ? 1 : portrait.ny(),
            even.contains(Axis.Z) ? 1 : portrait.nz());
    known = image((x, y, z) -> Float.isNaN(data.get(x, y, z)) ? 0 : 1);
    if (portraits.hasUnknownLevels()) {
      add(known);
    }
    if (portraits.removedOffset() == PortraitSettings.Offset.DRIFT) {
      for (Axis axis : even) {
        if (portrait.size(axis) > 1) {
          add(image((x, y, z) -> (float) new Vec3(x, y, z % portrait.nz()).get(axis)));
        }
      }
    }
  }

  private interface Value {
    float at(int x, int y, int z);
  }

  private Planes image(Value value) {
    Planes image = Planes.zeros(domain());
    for (int z = 0; z < image.data().length; z++) {
      for (int y = 0; y < portrait.ny(); y++) {
        for (int x = 0; x < portrait.nx(); x++) {
          image.set(x, y, z, value.at(x, y, z));
        }
      }
    }
    return image;
  }

  private void add(Planes offset) {
    Planes rest = forward(offset);
    double[] squares = dots(rest, rest);
    // A slab of which one row is known has no slope across the rows.
    offsets.add(
        image(
            (x, y, z) ->
                squares[group(x, y, z)] < 0.1
                    ? 0
                    : (float) (rest.get(x, y, z) / Math.sqrt(squares[group(x, y, z)]))));
  }

  /** The number of a pixel's slab or line, counted through all channels. */
  private int group(int x, int y, int z) {
    return levels.voxel(
        Math.min(x, levels.nx() - 1),
        Math.min(y, levels.ny() - 1),
        levels.nz() > 1 ? z : z / portrait.nz());
  }

  private double[] dots(Planes a, Planes b) {
    double[] sums = new double[channels * (int) levels.voxels()];
    eachRow(
        (y, z) -> {
          for (int x = 0, i = y * portrait.nx(); x < portrait.nx(); x++, i++) {
            sums[group(x, y, z)] += a.data()[z][i] * b.data()[z][i];
          }
        });
    return sums;
  }

  private interface Row {
    void visit(int y, int z);
  }

  /** A channel stays on one thread. */
  private void eachRow(Row row) {
    Parallel.forEach(
        channels,
        channel -> {
          for (int i = 0; i < portrait.ny() * portrait.nz(); i++) {
            row.visit(i % portrait.ny(), channel * portrait.nz() + i / portrait.ny());
          }
        });
  }

  @Override
  public Shape domain() {
    return portrait.stacked(channels);
  }

  @Override
  public Shape range() {
    return domain();
  }

  @Override
  public void forward(Planes in, Planes out) {
    eachRow(
        (y, z) -> {
          for (int i = y * portrait.nx(); i < (y + 1) * portrait.nx(); i++) {
            out.data()[z][i] = known.data()[z][i] == 0 ? 0 : in.data()[z][i];
          }
        });
    for (Planes offset : offsets) {
      double[] amounts = dots(offset, out);
      eachRow(
          (y, z) -> {
            for (int x = 0, i = y * portrait.nx(); x < portrait.nx(); x++, i++) {
              out.data()[z][i] -= (float) amounts[group(x, y, z)] * offset.data()[z][i];
            }
          });
    }
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    forward(in, out);
  }
}
