package org.mh3d.report;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.mh3d.base.Affine;
import org.mh3d.base.Volume;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.measure.Cut;
import org.mh3d.measure.ErrorBudget;
import org.mh3d.measure.Scale;
import org.mh3d.reconstruction.Uncertainty;

/** From an image's record to the error budget of each of its frames. */
final class Budgets {
  private final CheckedIron checked;
  private final List<Uncertainty> frames;

  Budgets(CheckedIron checked) {
    this.checked = checked;
    frames = checked.uncertainties();
  }

  /** A frame's budget, what its edges cut off, and the relative standard error of its scale. */
  record Budget(ErrorBudget regions, Cut cut, double scaleError) {}

  /** Empty if the record does not allow one. */
  Optional<Budget> of(int frame) {
    OptionalInt recorded = checked.recordedFrame(frame, frames.size());
    if (recorded.isEmpty()) {
      return Optional.empty();
    }
    Uncertainty known = frames.get(recorded.getAsInt());
    Volume image = checked.image().volume(frame);
    Scale scale = checked.scale();
    Affine motion = checked.motion();
    ErrorBudget budget = new ErrorBudget(image, known, scale.factor(), motion);
    Cut cut = new Cut(image, known, scale.factor(), motion, checked.leftOut(frame));
    return Optional.of(
        new Budget(
            budget,
            cut,
            scale.factors().isEmpty() ? known.calibration() : scale.error(budget, cut)));
  }
}
