package org.mh3d.workflow;

import ij.ImagePlus;
import ij.gui.Roi;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Progress;
import org.mh3d.io.json.StandardJson;
import org.mh3d.io.table.PointTable;
import org.mh3d.vendor.OutlineRule;

/**
 * How an image becomes µg, and where it is summed: by a published rule, in labels, in outlines, or
 * else in the sources that are found.
 *
 * @param throughStack whether outlines hold on all slices
 * @param minimumUg the least iron of a source that is found
 */
public record MeasureSetup(
    Quantifier quantifier,
    Optional<OutlineRule> rule,
    Optional<ImagePlus> labels,
    List<Roi> outlines,
    boolean throughStack,
    OptionalDouble minimumUg,
    Progress progress) {
  /** The sources of an image as it is. */
  public static final MeasureSetup DEFAULT =
      new MeasureSetup(
          Quantifier.NONE,
          Optional.empty(),
          Optional.empty(),
          List.of(),
          true,
          OptionalDouble.empty(),
          Progress.NONE);

  /** For a commercial scanner's image: the file that {@code standards} saved. */
  public MeasureSetup withStandard(Path json) {
    return with(new Quantifier(Optional.of(StandardJson.read(json)), quantifier.vials()));
  }

  /** A table of vials of known iron in the image. */
  public MeasureSetup withReferences(Path table) {
    return with(new Quantifier(quantifier.standard(), PointTable.vials(table)));
  }

  /** A region for each label but 0. */
  public MeasureSetup withLabels(ImagePlus organs) {
    return new MeasureSetup(
        quantifier, rule, Optional.of(organs), outlines, throughStack, minimumUg, progress);
  }

  private MeasureSetup with(Quantifier other) {
    return new MeasureSetup(other, rule, labels, outlines, throughStack, minimumUg, progress);
  }
}
