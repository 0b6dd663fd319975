package org.mh3d.report;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mh3d.base.Affine;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.ErrorBudget;
import org.mh3d.measure.Scale;
import org.mh3d.reconstruction.Uncertainty;

/** From an image's record to the error budget of each of its frames. */
final class Budgets {
  private static final Pattern FRAME = Pattern.compile("frame (\\d{1,9})");

  private final CheckedIron checked;
  private final List<Uncertainty> frames;

  Budgets(CheckedIron checked) {
    this.checked = checked;
    Hyperstack image = checked.image();
    frames =
        image
            .record()
            .get(UncertaintyJson.KEY)
            .filter(line -> !checked.edited() && !line.isBlank())
            .map(line -> UncertaintyJson.parse(line, image.title()))
            .orElse(List.of());
  }

  /** A frame's budget, and the relative standard error of its scale. */
  record Budget(ErrorBudget regions, double scaleError) {}

  /** Empty if the record does not allow one. */
  Optional<Budget> of(int frame) {
    Hyperstack image = checked.image();
    // A substack keeps the whole record, and only its labels say which frames it holds.
    Matcher label = FRAME.matcher(image.layers().get(frame).label());
    int recorded =
        label.matches()
            ? Integer.parseInt(label.group(1)) - 1
            : frames.size() == image.frames() ? frame : -1;
    if (recorded < 0 || recorded >= frames.size()) {
      return Optional.empty();
    }
    Uncertainty known = frames.get(recorded);
    Scale scale = checked.scale();
    double[] motion = image.record().numbers(FusedView.MOTION_KEY);
    ErrorBudget budget =
        new ErrorBudget(
            image.volume(frame),
            known,
            scale.factor(),
            motion.length == 12 ? Affine.ofRows(motion) : Affine.IDENTITY);
    return Optional.of(
        new Budget(budget, scale.factors().isEmpty() ? known.calibration() : scale.error(budget)));
  }
}
