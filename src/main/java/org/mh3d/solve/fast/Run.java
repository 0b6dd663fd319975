package org.mh3d.solve.fast;

import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.mh3d.base.Planes;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.StopRule;

/** What one solve was asked for, and its steps so far. Copies of a solver share it. */
final class Run {
  final OptionalDouble lambda;
  final StopRule stop;
  private final Monitor monitor;
  private int done;

  Run(OptionalDouble lambda, StopRule stop, Monitor monitor) {
    this.lambda = lambda;
    this.stop = stop;
    this.monitor = monitor;
  }

  int done() {
    return done;
  }

  boolean isSpent() {
    return done >= stop.cap();
  }

  /**
   * Counts a step. A run to a tolerance has no known end, so its bar is half full after ten rounds.
   */
  void stepped(int round, Supplier<Planes> image) {
    double steps = ++done;
    monitor.stepped(
        Math.max(steps / stop.cap(), stop.tolerance() > 0 ? steps / (steps + 10 * round) : 0),
        image);
  }
}
