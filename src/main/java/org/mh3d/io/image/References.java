package org.mh3d.io.image;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Affine;
import org.mh3d.base.Numbers;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Noise;
import org.mh3d.measure.Scale;
import org.mh3d.reconstruction.Uncertainty;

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
    Hyperstack image = checked.image();
    Scale scale =
        Scale.of(
            image.meanOverFrames(),
            checked.sources(OptionalDouble.empty()),
            onGrid(vials, checked));
    Hyperstack scaled =
        image.map(values -> values.times(scale.factor())).inUnit(Hyperstack.MICROGRAMS);
    return checked
        .with(scaled, scale, checked.noise().map(noise -> noise.levelled(scale.factor())))
        .withWarnings(warnings(scale, image.title()));
  }

  /** A scaled image with a record that holds for its new values, so that it can be saved. */
  public static CheckedIron recorded(CheckedIron scaled) {
    Scale scale = scaled.scale();
    if (scale.factors().isEmpty()) {
      return scaled;
    }
    Hyperstack image = scaled.image();
    ImageRecord record = image.record().holdsAmounts() ? image.record() : ImageRecord.of("iron");
    for (String key : List.of("total_iron", "detection_limit_ug", CheckedIron.LEFT_OUT_KEY)) {
      if (record.get(key).isPresent()) {
        record =
            record.with(
                key,
                ImageRecord.exact(
                    Arrays.stream(record.numbers(key)).map(value -> value * scale.factor())));
      }
    }
    if (scaled.isForeign()) {
      record = record.with(CheckedIron.FOREIGN_KEY, "true");
    }
    List<Uncertainty> known =
        scaled.uncertainties().stream()
            .map(
                frame -> frame.scaled(scale.factor(), scale.error(Uncertainty.UNKNOWN_CALIBRATION)))
            .toList();
    record =
        scaled
            .placement()
            .addTo(record)
            .with(UncertaintyJson.KEY, known.isEmpty() ? "" : UncertaintyJson.line(known));
    return scaled.with(
        image.withRecord(image.withRecord(record).fullRecord()), Scale.NONE, scaled.noise());
  }

  /** Vials in an image's own coordinates, on its grid. */
  public static List<Scale.Vial> onGrid(List<Scale.Vial> vials, CheckedIron image) {
    Affine toGrid = image.placement().toShown().inverse();
    return vials.stream()
        .map(vial -> new Scale.Vial(vial.name(), toGrid.apply(vial.positionMm()), vial.ironUg()))
        .toList();
  }

  /** Of vials that disagree. */
  public static List<String> warnings(Scale scale, String title) {
    double least = Collections.min(scale.factors());
    double most = Collections.max(scale.factors());
    return most > DISAGREEMENT * least
        ? List.of(
            "The references disagree in %s: vial %s gives a scale %s times that of vial %s. Check their iron and their order."
                .formatted(
                    title,
                    scale.factors().indexOf(most) + 1,
                    Numbers.brief(most / least),
                    scale.factors().indexOf(least) + 1))
        : List.of();
  }

  /** A sentence for the log. */
  public static String describe(Scale scale) {
    return "Its values were multiplied by %s to match %s."
        .formatted(Numbers.brief(scale.factor()), vials(scale));
  }

  /** Their number and their scatter, in words. */
  public static String vials(Scale scale) {
    return scale.factors().size()
        + " reference vial(s)"
        + (scale.relativeError().isPresent()
            ? ", with a standard error of " + Numbers.percent(scale.relativeError().getAsDouble())
            : "; one vial cannot show its own error");
  }
}
