package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.awt.Dimension;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Volume;
import org.mh3d.io.Samples;

class ProjectionTest {
  @Test
  void eachProjectionHoldsTheLargestValueAlongItsAxis() {
    List<Projection> views = Projection.allOf(Samples.iron());
    assertThat(views).extracting(Projection::along).containsExactly(Axis.Z, Axis.Y, Axis.X);
    assertThat(views.get(0).values()).hasSize(20).startsWith(200, 201, 202, 203, 204, 210);
    assertThat(views.get(1).values()).hasSize(15).startsWith(30, 31, 32, 33, 34, 130);
    assertThat(views.get(2).values()).hasSize(12).startsWith(4, 14, 24, 34, 104);
  }

  private static Hyperstack plane(float faint) {
    Volume volume =
        Volume.zeros(
            new Grid(new GridAxis(0, 1, 30), new GridAxis(0, 1, 1), new GridAxis(0, 3, 10)));
    volume.values().set(3, 0, 2, 1000);
    volume.values().set(20, 0, 7, faint);
    return Hyperstack.of("", volume, "", ImageRecord.NONE);
  }

  /** The size of the box around the pixels in which two figures differ. */
  private static Dimension difference(boolean logarithmic, float faint) {
    ColourScale scale = logarithmic ? ColourScale.fourDecades(1000) : ColourScale.linear(1000);
    BufferedImage with = ProjectionFigure.draw(plane(faint), scale);
    BufferedImage without = ProjectionFigure.draw(plane(0), scale);
    Rectangle box = new Rectangle(0, 0, -1, -1);
    for (int y = 0; y < with.getHeight(); y++) {
      for (int x = 0; x < with.getWidth(); x++) {
        if (with.getRGB(x, y) != without.getRGB(x, y)) {
          box.add(new Rectangle(x, y, 1, 1));
        }
      }
    }
    return box.getSize();
  }

  @Test
  void aVoxelIsDrawnAtItsTrueAspect() {
    Dimension voxel = difference(false, 500);
    assertThat(voxel.getHeight() / voxel.getWidth()).isCloseTo(3, within(0.1));
  }

  @Test
  void onlyTheLogScaleShowsASourceAThousandTimesFainter() {
    assertThat(difference(false, 1).width).isNegative();
    assertThat(difference(true, 1).width).isPositive();
  }
}
