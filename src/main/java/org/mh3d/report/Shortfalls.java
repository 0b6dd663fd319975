package org.mh3d.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Volume;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.measure.Cut;
import org.mh3d.measure.Noise;
import org.mh3d.measure.Region;
import org.mh3d.measure.SourceFinder;

/** Warns of regions that the image's edge or its noise makes wrong. */
final class Shortfalls {
  /** A smaller share of a source's or an image's iron is its faint rim, or rounding. */
  private static final double NOTABLE = 0.005;

  /** An outline that ends at this share of the peak leaves out as much of a Gaussian, or more. */
  private static final double HIGH_OUTLINE = 0.02;

  private static final int MOST_NAMED = 6;

  private final CheckedIron checked;
  private final List<Region> regions;

  /** By region, the most that it lacks in any frame. */
  private final Map<Integer, Double> missing = new TreeMap<>();

  private boolean budgeted;

  Shortfalls(CheckedIron checked, List<Region> regions) {
    this.checked = checked;
    this.regions = regions;
  }

  /** Notes what a region with this much iron may lack. */
  void note(int region, double iron, double lacking) {
    budgeted = true;
    if (lacking > NOTABLE * iron) {
      missing.merge(region, lacking, Math::max);
    }
  }

  List<String> warnings(boolean drawn) {
    List<String> warnings = new ArrayList<>();
    String title = checked.image().title();
    List<String> cut = budgeted ? cutByAmount() : cutByLook(drawn);
    if (!cut.isEmpty()) {
      warnings.add(
          "The edge of %s cuts %s. Such an amount is too low%s; measure an image that holds all of it."
              .formatted(title, listed(cut), budgeted ? ", and its interval is widened" : ""));
    }
    List<String> faint = checked.noise().filter(any -> !drawn).map(this::faint).orElse(List.of());
    if (!faint.isEmpty()) {
      warnings.add(
          "The noise of %s hides the tails of %s. Such an amount is too low; draw a wide region for it."
              .formatted(title, listed(faint)));
    }
    if (!drawn && !regions.isEmpty() && isUnjudged()) {
      warnings.add(
          "The noise of %s is too coarse or too faint to be judged, so a faint source may be noise. Compare an empty bed, and give minimum_ug."
              .formatted(title));
    }
    return warnings;
  }

  /** An image with padding is a scanner's, and so has noise. */
  private boolean isUnjudged() {
    return checked.isForeign()
        && checked.noise().isEmpty()
        && Double.isNaN(checked.image().volume(0).values().sum());
  }

  private List<String> cutByAmount() {
    return missing.entrySet().stream()
        .map(
            each ->
                "%s (by up to %s %s)"
                    .formatted(
                        regions.get(each.getKey()).name(),
                        Wording.atMost(each.getValue()),
                        checked.image().unit()))
        .toList();
  }

  /** A drawn region may hold only background, which is as bright at the edge as anywhere. */
  private List<String> cutByLook(boolean drawn) {
    double lost = checked.leftOut(0).orElse(0);
    if (checked.isForeign()
        ? drawn
        : !(lost > NOTABLE * checked.image().volume(0).values().sum())) {
      return List.of();
    }
    Predicate<Region> isCut = Cut.brightAtEdge(checked.image().meanOverFrames());
    return regions.stream().filter(isCut).map(Region::name).toList();
  }

  private List<String> faint(Noise noise) {
    Volume mean = checked.image().meanOverFrames();
    double[] shares = SourceFinder.outlineShares(mean, regions, noise);
    return IntStream.range(0, shares.length)
        .filter(region -> shares[region] > HIGH_OUTLINE)
        .mapToObj(region -> regions.get(region).name())
        .toList();
  }

  private static String listed(List<String> names) {
    return names.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
        + (names.size() > MOST_NAMED ? " and " + (names.size() - MOST_NAMED) + " more" : "");
  }
}
