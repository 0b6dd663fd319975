package org.mh3d.scan;

import java.util.List;
import java.util.OptionalDouble;

/**
 * One recording.
 *
 * @param name what messages call it
 * @param ironUg the iron in the sample, where the source says
 * @param warnings what the reader noticed and the user should hear
 */
public record Scan(
    String name,
    Scanner scanner,
    Trajectory trajectory,
    Signal signal,
    ReceiveChain chain,
    OptionalDouble ironUg,
    List<String> warnings) {
  public Scan {
    warnings = List.copyOf(warnings);
  }

  public Scan withSignal(Signal other) {
    return new Scan(name, scanner, trajectory, other, chain, ironUg, warnings);
  }
}
