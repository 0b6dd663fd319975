package org.mh3d.physics.dynamics;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Lazy;
import org.mh3d.base.Numbers;

/**
 * The way in which one kind of particle follows a field. It is a value, which also keeps the tables
 * that were computed from it, since a fit asks for the same ones again and again.
 */
public final class Dynamics {
  /** What turns. */
  public enum Mechanism {
    /** The moment within a fixed core. Its measure is the barrier KV/kT. */
    NEEL,
    /** The whole particle in a fluid. Its measure is the time 3ηV/kT, in µs. */
    BROWN
  }

  private final Mechanism mechanism;
  private final double measure;
  private final Supplier<Wells> wells;
  private final Map<Drive, Departure> known = new ConcurrentHashMap<>();

  public Dynamics(Mechanism mechanism, double measure) {
    if (!(measure > 0 && measure <= largest(mechanism))) {
      throw new BadInputException(
          "%s must lie above 0 and up to %s; this one is %s."
              .formatted(
                  mechanism == Mechanism.NEEL
                      ? "A core's barrier, in kT,"
                      : "A Brownian time, in µs,",
                  Numbers.brief(largest(mechanism)),
                  Numbers.brief(measure)));
    }
    this.mechanism = mechanism;
    this.measure = measure;
    wells = Lazy.of(() -> new Wells(measure));
  }

  /** Beyond this a particle is blocked at any drive frequency that is in use. */
  public static double largest(Mechanism mechanism) {
    return mechanism == Mechanism.NEEL ? 25 : 1e4;
  }

  public Mechanism mechanism() {
    return mechanism;
  }

  public double measure() {
    return measure;
  }

  /** How particles in some drive depart from equilibrium. */
  public Departure in(Drive drive) {
    Departure found = known.get(drive);
    if (found == null) {
      found =
          new Departure(
              drive,
              mechanism == Mechanism.NEEL
                  ? new NeelCycle(wells.get(), drive)
                  : new BrownCycle(measure, drive));
      known.put(drive, found);
    }
    return found;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Dynamics same && mechanism == same.mechanism && measure == same.measure;
  }

  @Override
  public int hashCode() {
    return 31 * mechanism.name().hashCode() + Double.hashCode(measure);
  }

  @Override
  public String toString() {
    return mechanism + " " + measure;
  }
}
