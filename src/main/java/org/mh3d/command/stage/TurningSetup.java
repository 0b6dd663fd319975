package org.mh3d.command.stage;

import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.command.option.Values;
import org.mh3d.io.turning.TurnedScan;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

/** Gives a simulated field-free line the angles and the axis that the user asks for. */
final class TurningSetup {
  private TurningSetup() {}

  static Simulation of(Simulation fields, Optional<String> angles, double axisOffsetMm) {
    if (angles.isEmpty() && axisOffsetMm == 0) {
      return fields;
    }
    Simulation turned = angles.map(typed -> fields.angles(Axis.Z, degrees(typed))).orElse(fields);
    Scanner still = fields.angles(Axis.Z, 0).scanner();
    if (!still.isFieldFreeLine() || !still.encodes(Axis.Z)) {
      throw new BadInputException(
          "angles and axis_offset are for a field-free line that turns about z. Give scanner=turning, or a gradient that is zero on x or y.");
    }
    return turned.axisOffset(Vec3.of(axis -> axis == still.acrossAxis() ? axisOffsetMm : 0));
  }

  private static double[] degrees(String typed) {
    List<Double> degrees = Values.series("angles", typed);
    if (degrees.isEmpty() || degrees.size() > TurnedScan.MOST_ANGLES) {
      throw Values.refusal("angles", typed, "give from 1 to " + TurnedScan.MOST_ANGLES + " angles");
    }
    for (int i = 0; i < degrees.size(); i++) {
      Turn turn = new Turn(Axis.Z, degrees.get(i));
      if (degrees.subList(0, i).stream().anyMatch(turn::isAt)) {
        throw Values.refusal(
            "angles", typed, "give each angle once; " + turn.label() + " repeats an earlier one");
      }
    }
    return degrees.stream().mapToDouble(angle -> angle).toArray();
  }
}
