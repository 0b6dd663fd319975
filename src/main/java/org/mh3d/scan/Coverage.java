package org.mh3d.scan;

import java.util.List;
import java.util.Optional;
import org.mh3d.base.Numbers;

/** What the angles of a field-free line leave unseen. */
public final class Coverage {
  /** Nine even angles, under half of the usual 21. */
  private static final double WIDEST_GAP_DEGREES = 20;

  private Coverage() {}

  /**
   * A warning where the angles are too few or leave a gap. Over a gap γ, the projections miss
   * detail that is finer than γ times the size of the object.
   *
   * @param widthMm of the field of view, across the bore
   */
  public static Optional<String> warning(String name, List<Turn> turns, double widthMm) {
    // Opposite angles show the same projection.
    double[] directions =
        turns.stream().mapToDouble(turn -> (turn.degrees() % 180 + 180) % 180).sorted().toArray();
    double widest = 0;
    double from = 0;
    int count = 0;
    for (int i = 0; i < directions.length; i++) {
      double gap =
          (i + 1 < directions.length ? directions[i + 1] : directions[0] + 180) - directions[i];
      count += gap >= Turn.SAME_DEGREES ? 1 : 0;
      if (gap > widest) {
        widest = gap;
        from = directions[i];
      }
    }
    if (count == 1) {
      return Optional.of(
          name
              + " is seen from one direction only, so nothing tells where along the line its iron lies. Scan 21 or so angles over 180°.");
    }
    if (widest < WIDEST_GAP_DEGREES + Turn.SAME_DEGREES) {
      return Optional.empty();
    }
    return Optional.of(
        "%s is seen from %s directions, with none in the %s° after %s°. Across the bore, shapes are then drawn out or streaked, and sources within about %s mm of one another may merge, trade iron or leave ghosts. Positions along the bore are not affected. Scan angles at most %s° apart over 180°."
            .formatted(
                name,
                count,
                Math.round(widest),
                Math.round(from),
                Numbers.brief(Math.ceil(widthMm * Math.sin(Math.toRadians(widest) / 2))),
                Numbers.brief(WIDEST_GAP_DEGREES)));
  }
}
