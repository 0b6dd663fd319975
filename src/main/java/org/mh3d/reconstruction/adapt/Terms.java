package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.reconstruction.adapt.Parameter.Kind;

/**
 * The unknowns that all sources share, and what they make of each parameter at a place. The drive's
 * terms are the Taylor series of a Gaussian process that changes over half the mesh.
 */
final class Terms {
  /** A coil's field is told within a view by its terms up to this degree. */
  private static final int DEGREE = 3;

  /** A monomial of the position, which adds to one parameter. */
  record Term(ParameterBlock block, int parameter, Vec3 powers) {}

  final List<Parameter> parameters;
  final List<Term> all = new ArrayList<>();
  private final Vec3 centreMm;
  private final double reachMm;

  Terms(List<Parameter> parameters, Grid mesh) {
    this.parameters = parameters;
    centreMm = Vec3.of(axis -> mesh.get(axis).centreMm());
    reachMm =
        Axis.ALL.stream()
            .mapToDouble(axis -> mesh.get(axis).size() * mesh.get(axis).stepMm() / 2)
            .max()
            .orElseThrow();
    for (int p = 0; p < parameters.size(); p++) {
      Kind kind = parameters.get(p).kind();
      boolean varies = kind == Kind.STRENGTH || kind == Kind.TILT;
      for (Vec3 powers : powers(mesh.shape(), varies ? DEGREE : 0)) {
        all.add(new Term(ParameterBlock.ofScan(kind), p, powers));
      }
    }
  }

  /** Those of all monomials up to a degree, along the axes that a mesh has; the constant first. */
  static List<Vec3> powers(Shape mesh, int degree) {
    Shape cube = new Shape(degree + 1, degree + 1, degree + 1);
    return IntStream.range(0, (int) cube.voxels())
        .mapToObj(n -> Vec3.of(axis -> mesh.size(axis) > 1 ? cube.index(n, axis) : 0))
        .filter(powers -> powers.x() + powers.y() + powers.z() <= degree)
        .distinct()
        .toList();
  }

  /** What a unit of a term adds to its parameter at a place. */
  double weight(Term term, Vec3 positionMm) {
    double weight = 1;
    for (Axis axis : Axis.ALL) {
      for (int power = 1; power <= term.powers.get(axis); power++) {
        weight *= (positionMm.get(axis) - centreMm.get(axis)) / reachMm / Math.sqrt(power);
      }
    }
    return weight;
  }

  /** Each parameter at a place; with none, in the middle of the mesh and without a tilt. */
  double[] values(double[] coefficients, Optional<Vec3> positionMm) {
    double[] values = new double[parameters.size()];
    for (int t = 0; t < all.size(); t++) {
      Term term = all.get(t);
      values[term.parameter] +=
          coefficients[t]
              * positionMm
                  .map(at -> weight(term, at))
                  .orElse(term.powers.length() == 0 && term.block.kind() != Kind.TILT ? 1.0 : 0.0);
    }
    return values;
  }

  /** The number of the first parameter of a kind; −1 if there is none. */
  int parameter(Kind kind) {
    return parameters.stream().map(Parameter::kind).toList().indexOf(kind);
  }

  /** The number of a kind's term for the whole scan; −1 if there is none. */
  int term(Kind kind) {
    return all.stream().map(Term::block).toList().indexOf(ParameterBlock.ofScan(kind));
  }
}
