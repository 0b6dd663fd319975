package org.mh3d.io.image;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.mh3d.base.Affine;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.math.Robust;
import org.mh3d.measure.Scale;

/** Scales an image by vials of known iron that were scanned with the subject. */
public final class References {
  /** More than pipetting and noise explain. */
  private static final double DISAGREEMENT = 1.25;

  private References() {}

  /** The image in µg. The vials' positions are in the image's own coordinates. */
  public static CheckedIron scaled(CheckedIron checked, List<Scale.Vial> vials) {
    List<String> warnings = new ArrayList<>(checked.warnings());
    Hyperstack image = checked.image();
    if (image.record().entries().isEmpty()) {
      image = withoutBackground(image, warnings);
    }
    Affine toGrid = checked.placement().toShown().inverse();
    Scale scale =
        Scale.of(
            image.meanOverFrames(),
            vials.stream()
                .map(
                    vial ->
                        new Scale.Vial(vial.name(), toGrid.apply(vial.positionMm()), vial.ironUg()))
                .toList());
    double least = Collections.min(scale.factors());
    double most = Collections.max(scale.factors());
    if (most > DISAGREEMENT * least) {
      warnings.add(
          "The references disagree in %s: vial %s gives a scale %s times that of vial %s. Check their iron and their order."
              .formatted(
                  image.title(),
                  scale.factors().indexOf(most) + 1,
                  Numbers.brief(most / least),
                  scale.factors().indexOf(least) + 1));
    }
    Hyperstack scaled =
        image.map(values -> values.times(scale.factor())).inUnit(Hyperstack.MICROGRAMS);
    return new CheckedIron(
        scaled, warnings, checked.edited(), checked.flattened(), checked.placement(), scale);
  }

  /**
   * Other programs' images often lie on a level. Most of an MPI image is empty, so it is the
   * median.
   */
  private static Hyperstack withoutBackground(Hyperstack image, List<String> warnings) {
    float[] all = image.meanOverFrames().values().withoutGaps().flat();
    float level = (float) Robust.median(all.length, voxel -> all[voxel]);
    if (level == 0) {
      return image;
    }
    warnings.add(
        "%s lies on a background of %s, its median, which is subtracted. That is too much if iron fills half the image."
            .formatted(image.title(), Numbers.brief(level)));
    return image.map(
        values ->
            Planes.of(
                values.shape(),
                z -> {
                  float[] plane = values.data()[z].clone();
                  for (int i = 0; i < plane.length; i++) {
                    plane[i] -= level;
                  }
                  return plane;
                }));
  }

  /** A sentence for the log. */
  public static String describe(Scale scale) {
    return "Its values were multiplied by %s to match %s reference vial(s)%s."
        .formatted(
            Numbers.brief(scale.factor()),
            scale.factors().size(),
            scale.relativeError().isPresent()
                ? ", with a standard error of "
                    + Numbers.percent(scale.relativeError().getAsDouble())
                : "; one vial cannot show its own error");
  }
}
