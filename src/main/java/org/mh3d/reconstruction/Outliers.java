package org.mh3d.reconstruction;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mh3d.portrait.Missing;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.forward.PortraitModel;

/** Leaves out the slabs or angles for whose sake a fit fails. */
final class Outliers {
  private Outliers() {}

  /**
   * The fit of a model, or of the rest of its data. Some parts stay out only if the rest then fits
   * twice as well: a residual may be large where the signal is, whatever its cause.
   *
   * @param allowed whether anything may be left out
   */
  static Fit without(PortraitModel model, Function<PortraitModel, Fit> fitter, boolean allowed) {
    Fit best = fitter.apply(model);
    Set<Integer> left = new TreeSet<>();
    for (boolean going = allowed;
        going && best.goodness().filter(GoodnessOfFit::fails).isPresent(); ) {
      GoodnessOfFit test = best.goodness().orElseThrow();
      List<Integer> outliers = test.outliers();
      going = false;
      // A bad part spoils its neighbours, so the worst is tried alone first.
      for (int count : IntStream.of(1, outliers.size()).distinct().toArray()) {
        Set<Integer> more = new TreeSet<>(left);
        outliers.stream().limit(count).forEach(more::add);
        if (!going
            && !more.equals(left)
            && 4 * more.size() <= model.portraits().grid().along(test.partAxis()).length) {
          Fit again = fitter.apply(without(model, test, more));
          going =
              again
                  .goodness()
                  .filter(own -> own.unexplained() < test.unexplained() / 2)
                  .isPresent();
          best = going ? again : best;
          left = going ? more : left;
        }
      }
    }
    return best;
  }

  private static PortraitModel without(
      PortraitModel model, GoodnessOfFit test, Set<Integer> parts) {
    Portraits rest = Missing.along(model.portraits(), test.partAxis(), parts);
    String warning =
        "In %s, %s %s left out. Look at the portraits for a receiver that dropped out, or a subject that moved."
            .formatted(
                rest.name(),
                test.named(List.copyOf(parts)),
                parts.size() > 1
                    ? "disagree with the rest and are"
                    : "disagrees with the rest and is");
    return model.with(rest.withWarning(warning), model.psfs());
  }
}
