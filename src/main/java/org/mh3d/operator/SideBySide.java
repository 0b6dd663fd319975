package org.mh3d.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.mh3d.base.Lattice;
import org.mh3d.base.Lazy;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;

/**
 * The sum of some operators, each of which takes its own layer of an image that is stacked along z.
 */
public final class SideBySide implements LinearOperator {
  private final List<LinearOperator> parts;
  private final Shape domain;
  private final Supplier<Planes> term;

  /** Takes operators with one range, whose domains differ in depth at most. */
  public SideBySide(List<LinearOperator> parts) {
    this.parts = List.copyOf(parts);
    Shape first = parts.get(0).domain();
    domain =
        new Shape(
            first.nx(), first.ny(), parts.stream().mapToInt(part -> part.domain().nz()).sum());
    term = Lazy.of(() -> Planes.zeros(parts.get(0).range()));
  }

  @Override
  public Shape domain() {
    return domain;
  }

  @Override
  public Shape range() {
    return parts.get(0).range();
  }

  /** It shares the image's arrays. */
  private Planes layer(Planes image, int part) {
    Shape own = parts.get(part).domain();
    int first = firstPlane(part);
    return new Planes(own, Arrays.copyOfRange(image.data(), first, first + own.nz()));
  }

  private int firstPlane(int part) {
    return parts.subList(0, part).stream().mapToInt(earlier -> earlier.domain().nz()).sum();
  }

  @Override
  public void forward(Planes in, Planes out) {
    parts.get(0).forward(layer(in, 0), out);
    for (int part = 1; part < parts.size(); part++) {
      parts.get(part).forward(layer(in, part), term.get());
      Elementwise.blendAll(out.data(), 1, 1, term.get().data());
    }
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    for (int part = 0; part < parts.size(); part++) {
      parts.get(part).adjoint(in, layer(out, part));
    }
  }

  @Override
  public LinearOperator restrictedTo(Lattice voxels) {
    List<LinearOperator> kept = new ArrayList<>();
    for (int part = 0; part < parts.size(); part++) {
      int first = firstPlane(part);
      int depth = parts.get(part).domain().nz();
      int[] planes =
          Arrays.stream(voxels.z()).map(z -> z - first).filter(z -> z >= 0 && z < depth).toArray();
      if (planes.length > 0) {
        kept.add(parts.get(part).restrictedTo(new Lattice(voxels.x(), voxels.y(), planes)));
      }
    }
    return new SideBySide(kept);
  }
}
