package org.mh3d.io.image;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Affine;
import org.mh3d.base.Numbers;
import org.mh3d.measure.Noise;
import org.mh3d.measure.Scale;

/** Scales an image by vials of known iron that were scanned with the subject. */
public final class References {
  /** More than pipetting and noise explain. */
  private static final double DISAGREEMENT = 1.25;

  private References() {}

  /** The image in µg. The vials' positions are in the image's own coordinates. */
  public static CheckedIron scaled(CheckedIron given, List<Scale.Vial> vials) {
    CheckedIron checked =
        given.isForeign() || given.image().record().entries().isEmpty()
            ? Backgrounds.without(Noise.levelOf(given.image().meanOverFrames().values()), given)
            : given;
    List<String> warnings = new ArrayList<>();
    Hyperstack image = checked.image();
    Affine toGrid = checked.placement().toShown().inverse();
    Scale scale =
        Scale.of(
            image.meanOverFrames(),
            checked.sources(OptionalDouble.empty()),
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
    return checked
        .with(scaled, scale, checked.noise().map(noise -> noise.levelled(scale.factor())))
        .withWarnings(warnings);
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
