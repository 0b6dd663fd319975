package org.mh3d.base;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Hears how long work is going, on the thread that started it, and may stop it. */
public interface Progress {
  /** Hears nothing and never cancels. */
  Progress NONE = (stage, fraction) -> {};

  /**
   * Called several times a second, with the share of this stage that is done.
   *
   * @throws CancelledException to stop the work
   */
  void report(String stage, double fraction);

  /** Offers the image so far. Calling the supplier costs a copy, and is valid only in this call. */
  default void preview(Supplier<Volume> image) {}

  /** The same for work that starts a stage again: the share that it reports never falls. */
  default Progress forwards() {
    Progress listener = this;
    return new Progress() {
      private final Map<String, Double> reached = new HashMap<>();

      @Override
      public void report(String stage, double fraction) {
        listener.report(stage, reached.merge(stage, fraction, Math::max));
      }

      @Override
      public void preview(Supplier<Volume> image) {
        listener.preview(image);
      }
    };
  }
}
