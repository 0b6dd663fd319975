package org.mh3d.scan;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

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

  /** The same samples, told with other passes or positions. */
  public Scan with(Scanner otherScanner, Trajectory otherTrajectory) {
    return new Scan(name, otherScanner, otherTrajectory, signal, chain, ironUg, warnings);
  }

  /** With these warnings after its own. */
  public Scan withWarnings(List<String> more) {
    return new Scan(
        name,
        scanner,
        trajectory,
        signal,
        chain,
        ironUg,
        Stream.concat(warnings.stream(), more.stream()).toList());
  }
}
