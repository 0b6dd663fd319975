package org.mh3d.workflow;

import ij.ImagePlus;
import java.util.List;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.Anatomy;

/**
 * Organs that are to guide a solve.
 *
 * @param markersMm on the labels' grid; none if the labels are in the scanner's coordinates
 */
public record LabelRequest(InputImage labels, List<Vec3> markersMm) {
  /** Labels are often cropped to the organs, and markers may lie this far outside them. */
  private static final double MARGIN_MM = 300;

  /** The labels as an anatomy on which markers can be placed. */
  public static Anatomy anatomy(ImagePlus labels) {
    Anatomy own = Anatomy.of(labels);
    Grid wide =
        Grid.of(
            axis -> {
              GridAxis along = own.grid().get(axis);
              return GridAxis.centred(
                  along.centreMm(),
                  along.stepMm(),
                  along.size() + 2 * (int) (MARGIN_MM / along.stepMm()));
            });
    return new Anatomy(own.image(), wide, own.placement());
  }
}
