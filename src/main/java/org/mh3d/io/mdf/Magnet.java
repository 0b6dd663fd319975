package org.mh3d.io.mdf;

import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.turning.Stay;
import org.mh3d.io.turning.TurnedScan;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Turn;

/**
 * The selection magnet: its gradient in its own frame, and how far it is turned in each period.
 *
 * @param stays empty if it is not turned
 * @param exact whether the angles are known beyond the half turn after which a gradient repeats
 */
record Magnet(Vec3 gradientTeslaPerM, Axis bore, List<Stay> stays, boolean exact) {
  static Magnet unturned(Vec3 gradientTeslaPerM) {
    return new Magnet(gradientTeslaPerM, Axis.Z, List.of(), true);
  }

  /**
   * The same magnet in the frame where the line does not lie along a drive, nor along an axis on
   * which the user gives a gradient. That gradient then replaces the file's.
   */
  Magnet fitting(List<Axis> drives, Optional<Vec3> given) {
    boolean crossed =
        bore.others().stream()
            .anyMatch(
                axis ->
                    gradientTeslaPerM.get(axis) == 0
                        && given
                            .map(gradient -> gradient.get(axis) != 0)
                            .orElse(drives.contains(axis)));
    if (stays.isEmpty() || !crossed) {
      return new Magnet(given.orElse(gradientTeslaPerM), bore, stays, exact);
    }
    double across = bore.others().stream().mapToDouble(gradientTeslaPerM::get).sum();
    Vec3 swapped =
        Vec3.of(
            axis ->
                axis == bore ? gradientTeslaPerM.get(axis) : across - gradientTeslaPerM.get(axis));
    return new Magnet(
        given.orElse(swapped),
        bore,
        stays.stream().map(stay -> stay.at(stay.degrees() + 90)).toList(),
        false);
  }

  /** Vectors of the scanner's frame, so many to a period from this one on, in the magnet's. */
  double[] toMagnet(double[] vectors, int firstPeriod, int perPeriod) {
    double[] turned = stays.isEmpty() ? vectors : new double[vectors.length];
    double scatter = Math.sin(Math.toRadians(Turn.SAME_DEGREES));
    for (Stay stay : stays) {
      Turn turn = new Turn(bore, stay.degrees());
      long from = Math.max(0, 3L * perPeriod * (stay.firstPeriod() - firstPeriod));
      long to = Math.min(vectors.length, 3L * perPeriod * (stay.endPeriod() - firstPeriod));
      for (int i = (int) Math.min(from, vectors.length); i < to; i += 3) {
        Vec3 vector = turn.toMagnet(new Vec3(vectors[i], vectors[i + 1], vectors[i + 2]));
        for (Axis axis : Axis.ALL) {
          // The angle's own scatter leaves this much along the line.
          boolean none =
              gradientTeslaPerM.get(axis) == 0
                  && Math.abs(vector.get(axis)) < scatter * vector.length();
          turned[i + axis.index()] = none ? 0 : vector.get(axis);
        }
      }
    }
    return turned;
  }

  /**
   * A scan that was read in this frame, with a pass for each angle. Each of the file's periods has
   * so many of its.
   */
  Scan turned(Scan unturned, int parts, ScanOptions options) {
    if (stays.isEmpty()) {
      return TurnedScan.whole(unturned, options);
    }
    List<Double> statedDegrees = options.anglesDeg();
    TurnedScan scan =
        new TurnedScan(
            unturned,
            bore,
            stays.stream()
                .map(
                    stay ->
                        new Stay(
                            stay.firstPeriod() * parts, stay.endPeriod() * parts, stay.degrees()))
                .toList());
    return (!statedDegrees.isEmpty() ? scan.stated(statedDegrees) : exact ? scan : scan.unwound())
        .scan();
  }
}
