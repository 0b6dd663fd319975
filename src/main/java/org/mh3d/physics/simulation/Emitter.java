package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.mh3d.base.Vec3;
import org.mh3d.physics.field.VectorField;
import org.mh3d.scan.Pass;

/**
 * A source as one pass meets it. Its place matters only through these.
 *
 * @param selectionMt with the focus at the origin
 * @param driveMt at the drive's peak
 * @param weights each receiver's sensitivity times the iron
 */
record Emitter(
    Vec3 selectionMt,
    Vec3 driveMt,
    List<Vec3> weights,
    double ironUg,
    OptionalDouble relaxationUs) {
  static List<Emitter> of(Phantom phantom, Simulation setup, Pass pass) {
    VectorField selection = setup.selectionField();
    VectorField drive = setup.driveField(pass);
    int receivers = setup.scanner().receiverCount();
    return phantom.sources().stream()
        .map(
            source -> {
              Vec3 at = setup.inMagnet(pass, source.positionMm());
              Vec3[] weights = new Vec3[receivers];
              for (int receiver = 0; receiver < receivers; receiver++) {
                weights[receiver] = setup.sensitivity(pass, receiver, at).times(source.ironUg());
              }
              return new Emitter(
                  selection.at(at),
                  drive.at(at),
                  List.of(weights),
                  source.ironUg(),
                  source.relaxationUs());
            })
        .toList();
  }

  /** Those of one state that share a cell of the selection field, as one at their centre. */
  static List<Emitter> lumped(List<Emitter> emitters, double cellMt) {
    record Cell(Vec3 place, OptionalDouble relaxationUs) {}
    Map<Cell, Emitter> lumps = new LinkedHashMap<>();
    for (Emitter emitter : emitters) {
      Vec3 place = Vec3.of(axis -> Math.round(emitter.selectionMt.get(axis) / cellMt));
      lumps.merge(new Cell(place, emitter.relaxationUs), emitter, Emitter::joined);
    }
    return List.copyOf(lumps.values());
  }

  private Emitter joined(Emitter other) {
    double share = other.ironUg / (ironUg + other.ironUg);
    List<Vec3> sums = new ArrayList<>();
    for (int receiver = 0; receiver < weights.size(); receiver++) {
      sums.add(weights.get(receiver).plus(other.weights.get(receiver)));
    }
    return new Emitter(
        selectionMt.plus(other.selectionMt.minus(selectionMt).times(share)),
        driveMt.plus(other.driveMt.minus(driveMt).times(share)),
        sums,
        ironUg + other.ironUg,
        relaxationUs);
  }
}
