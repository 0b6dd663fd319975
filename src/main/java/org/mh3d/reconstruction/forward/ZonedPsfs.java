package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.reconstruction.turning.LineProjection;

/**
 * PSFs that differ from zone to zone.
 *
 * @param negligible what may be left out of a zone's PSFs, as a share of the first zone's
 */
public record ZonedPsfs(
    Zones zones, List<PsfProfiles> profiles, double negligible, LineProjection.Offset axis) {

  /** With a turning line's axis where it should be. */
  public ZonedPsfs(Zones zones, List<PsfProfiles> profiles, double negligible) {
    this(zones, profiles, negligible, new LineProjection.Offset(0, false));
  }

  /** PSFs that are as exact as the band. */
  public ZonedPsfs(Zones zones, List<PsfProfiles> profiles) {
    this(zones, profiles, 4e-4);
  }

  /** The same about another axis of rotation. */
  public ZonedPsfs about(LineProjection.Offset other) {
    return new ZonedPsfs(zones, profiles, negligible, other);
  }

  /** The same on other zones. */
  public ZonedPsfs within(Zones others) {
    return new ZonedPsfs(others, profiles, negligible, axis);
  }

  /** Each zone's PSFs over its divisor. */
  public ZonedPsfs over(double[] divisors) {
    return new ZonedPsfs(
        zones,
        IntStream.range(0, divisors.length)
            .mapToObj(zone -> profiles.get(zone).times(slot -> 1 / divisors[zone]))
            .toList(),
        negligible,
        axis);
  }

  /** One convolution of the sum that stands for them, with each zone's weight in it. */
  record Basis(PsfProfiles profiles, double[] weights) {}

  /** Each slot times its factor. */
  ZonedPsfs times(IntToDoubleFunction factor) {
    return new ZonedPsfs(
        zones, profiles.stream().map(zone -> zone.times(factor)).toList(), negligible, axis);
  }

  /**
   * The fewest PSFs whose weighted sums give each zone's, by Gram and Schmidt's method. The parts
   * for each tilt go apart, since they vary apart.
   */
  List<Basis> bases(List<PsfKernels.Slot> slots) {
    if (profiles.size() == 1) {
      return List.of(new Basis(profiles.get(0), new double[] {1}));
    }
    double enough = negligible * negligible * profiles.get(0).dot(profiles.get(0));
    List<Basis> bases = new ArrayList<>();
    for (Optional<Axis> tilt : slots.stream().map(PsfKernels.Slot::tilt).distinct().toList()) {
      List<PsfProfiles> left =
          new ArrayList<>(times(s -> slots.get(s).tilt().equals(tilt) ? 1 : 0).profiles);
      while (true) {
        PsfProfiles largest =
            Collections.max(left, Comparator.comparingDouble(zone -> zone.dot(zone)));
        double energy = largest.dot(largest);
        if (!(energy > enough)) {
          break;
        }
        double[] weights = left.stream().mapToDouble(zone -> zone.dot(largest) / energy).toArray();
        bases.add(new Basis(largest, weights));
        for (int zone = 0; zone < weights.length; zone++) {
          left.set(zone, left.get(zone).combined(1, -weights[zone], largest));
        }
      }
    }
    return bases;
  }
}
