package org.mh3d.io.image;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Numbers;
import org.mh3d.measure.Noise;

/** What another program's image holds besides iron: padding, a level, and noise. */
public final class Backgrounds {
  private Backgrounds() {}

  /** With NaN for the padding, and with the noise judged. An image of our own stays as it is. */
  public static CheckedIron judged(CheckedIron checked) {
    if (!checked.isForeign()) {
      return checked;
    }
    Hyperstack image = checked.image().map(values -> Padding.leftOut(values).orElse(values));
    double padding = gaps(image) - gaps(checked.image());
    // An overlay's padding is our own.
    List<String> warnings =
        padding > 0 && image.record().entries().isEmpty()
            ? List.of(
                "%s of %s is one flat value around the rest, as a scanner's padding outside its bore is, and is left out."
                    .formatted(Numbers.percent(padding), image.title()))
            : List.of();
    return checked
        .with(image, checked.scale(), Noise.of(image.meanOverFrames()))
        .withWarnings(warnings);
  }

  /** The share of the voxels that are NaN. */
  private static double gaps(Hyperstack image) {
    long count =
        image.layers().stream()
            .flatMap(layer -> Arrays.stream(layer.values().data()))
            .mapToLong(
                plane ->
                    IntStream.range(0, plane.length).filter(i -> Float.isNaN(plane[i])).count())
            .sum();
    return count / ((double) image.layers().size() * image.grid().shape().voxels());
  }

  /** Without the level that its noise lies on, if it has noise. */
  public static CheckedIron levelled(CheckedIron checked) {
    return checked.noise().map(noise -> without(noise.level(), checked)).orElse(checked);
  }

  static CheckedIron without(double level, CheckedIron checked) {
    if (level == 0) {
      return checked;
    }
    Hyperstack image = checked.image().map(values -> values.minus(level));
    Optional<Noise> noise = checked.noise().map(known -> known.levelled(1));
    return checked
        .with(image, checked.scale(), noise)
        .withWarnings(
            List.of(
                "%s lies on a background of %s, its median, which is subtracted. That is too much if iron fills half the image."
                    .formatted(image.title(), Numbers.brief(level))));
  }
}
