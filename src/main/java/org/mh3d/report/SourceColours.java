package org.mh3d.report;

import ij.ImagePlus;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Contrast;
import org.mh3d.io.image.Backgrounds;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;

/** The {@link Contrast} that shows an image's certain sources, each in its brightest frame. */
public final class SourceColours {
  private SourceColours() {}

  public static ColourScale of(Findings findings) {
    return of(findings.image(), findings);
  }

  /** Of an image that has just been made. */
  public static ColourScale of(Hyperstack image) {
    return image.record().holdsAmounts()
        ? orLinear(image, () -> Findings.of(image))
        : ColourScale.linear(image.peak(0));
  }

  public static ColourScale of(CheckedIron checked) {
    return orLinear(checked.image(), () -> Findings.found(checked, OptionalDouble.empty()));
  }

  /** Of the values that were read from any image. */
  public static ColourScale of(Hyperstack values, ImagePlus shown) {
    return orLinear(
        values,
        () -> Findings.found(Backgrounds.judged(CheckedIron.read(shown)), OptionalDouble.empty()));
  }

  /** An image that holds no iron, or is too large to search for sources, can still be shown. */
  private static ColourScale orLinear(Hyperstack image, Supplier<Findings> findings) {
    try {
      return of(image, findings.get());
    } catch (BadInputException e) {
      return ColourScale.linear(image.peak(0));
    }
  }

  private static ColourScale of(Hyperstack image, Findings findings) {
    List<int[]> certain =
        findings.sources().stream()
            .filter(source -> !source.mayBeNothing())
            .map(Source::region)
            .distinct()
            .map(region -> findings.regions().get(region).voxels())
            .toList();
    return Contrast.showing(
        image.largestOverFrames(), certain, findings.checked().noise().isPresent());
  }
}
