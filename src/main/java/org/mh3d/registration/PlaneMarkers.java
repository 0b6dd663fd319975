package org.mh3d.registration;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;

/** Finds the size, turn and place of a photograph from markers that show on it. All z are 0. */
public final class PlaneMarkers {
  /** With a free scale, more sources than these would offer matches by chance. */
  private static final int MOST_SOURCES = 12;

  /** A camera's perspective moves a marker by about this share of their span. */
  private static final double SLACK = 0.03;

  /**
   * A match.
   *
   * @param toMm from a pixel's column and row; it may mirror
   * @param errorMm the farthest that a marker lands from its source
   */
  public record Fit(Affine toMm, double errorMm, List<Integer> sources) {}

  private PlaneMarkers() {}

  /** Takes the sources from the largest on, and the size of the pixels in which they were found. */
  public static Fit match(List<Vec3> pixels, List<Vec3> sourcesMm, double pixelMm) {
    if (Set.copyOf(pixels).size() < Math.max(3, pixels.size())) {
      throw new BadInputException("A photograph needs three or more markers, each given once.");
    }
    List<Vec3> sources = sourcesMm.subList(0, Math.min(MOST_SOURCES, sourcesMm.size()));
    Vec3 first = farthest(pixels, pixels.get(0));
    Vec3 second = farthest(pixels, first);
    List<Fit> fits = new ArrayList<>();
    for (int i = 0; i < sources.size() * sources.size(); i++) {
      List<Vec3> pair = List.of(sources.get(i / sources.size()), sources.get(i % sources.size()));
      double span = pair.get(0).minus(pair.get(1)).length();
      for (int hand = -1; hand <= 1 && span > 4 * pixelMm; hand += 2) {
        Fit fit = refined(similarity(List.of(first, second), pair, hand), pixels, sources, hand);
        if (Set.copyOf(fit.sources).size() == pixels.size()
            && fit.errorMm < pixelMm / 2 + SLACK * span) {
          fits.add(fit);
        }
      }
    }
    Fit best =
        fits.stream()
            .min(Comparator.comparingDouble(Fit::errorMm))
            .orElseThrow(
                () ->
                    new BadInputException(
                        "The markers on the photograph match none of the iron image's %s source(s). Give only markers that hold tracer, and check the option along."
                            .formatted(sources.size())));
    for (Fit other : fits) {
      if (other.errorMm < Math.max(2 * best.errorMm, pixelMm / 4)
          && !other.toMm.isNear(best.toMm, 1e-9)) {
        throw new BadInputException(
            "The markers on the photograph match the sources in more than one way. Add a marker, at unequal distances and off their line.");
      }
    }
    return best;
  }

  private static Vec3 farthest(List<Vec3> points, Vec3 from) {
    return points.stream()
        .max(Comparator.comparingDouble(point -> point.minus(from).length()))
        .orElseThrow();
  }

  private static Fit refined(Affine guess, List<Vec3> pixels, List<Vec3> sources, int hand) {
    List<Integer> nearest =
        pixels.stream()
            .map(guess::apply)
            .map(
                at ->
                    IntStream.range(0, sources.size())
                        .boxed()
                        .min(Comparator.comparingDouble(i -> sources.get(i).minus(at).length()))
                        .orElseThrow())
            .toList();
    List<Vec3> targets = nearest.stream().map(sources::get).toList();
    Affine map = similarity(pixels, targets, hand);
    return new Fit(
        map,
        IntStream.range(0, pixels.size())
            .mapToDouble(i -> map.apply(pixels.get(i)).minus(targets.get(i)).length())
            .max()
            .orElseThrow(),
        nearest);
  }

  /** By least squares; a hand of -1 mirrors. */
  private static Affine similarity(List<Vec3> from, List<Vec3> to, int hand) {
    Vec3 fromMean = from.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / from.size());
    Vec3 toMean = to.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / to.size());
    double cos = 0;
    double sin = 0;
    double norm = 0;
    for (int i = 0; i < from.size(); i++) {
      Vec3 plain = from.get(i).minus(fromMean);
      Vec3 own = new Vec3(plain.x(), hand * plain.y(), 0);
      cos += own.dot(to.get(i).minus(toMean));
      sin += own.cross(to.get(i).minus(toMean)).z();
      norm += own.dot(own);
    }
    Vec3 x = new Vec3(cos, sin, 0).times(1 / norm);
    Vec3 y = new Vec3(-sin, cos, 0).times(hand / norm);
    return new Affine(
        x, y, new Vec3(0, 0, 1), toMean.minus(x.times(fromMean.x())).minus(y.times(fromMean.y())));
  }
}
