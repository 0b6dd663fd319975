package org.mh3d.registration;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;

/**
 * Markers in the anatomy, which are matched to the sources of an iron image by their distances from
 * each other. Every triple of sources is tried for the markers' widest triangle.
 */
public final class Markers {
  private static final int MOST_MARKERS = 50;
  private static final int MOST_SOURCES = 100;

  /** Gradients are rarely known better, so a marker may be off by this share of their span too. */
  private static final double DISTORTION = 0.02;

  /**
   * A match is beaten by one with half its error, unless its own is under this share of the limit.
   */
  private static final double AS_GOOD_AS_EXACT = 1 / 3.0;

  private final List<Vec3> markers;
  private final double limitMm;
  private final int[] triangle;

  /**
   * Refuses markers that cannot fix a turn.
   *
   * @param voxelMm the longest side of a voxel in either image
   */
  public Markers(List<Vec3> markers, double voxelMm) {
    if (markers.size() < 3 || markers.size() > MOST_MARKERS) {
      throw new BadInputException(
          "landmarks has %s marker(s); give 3 to %s.".formatted(markers.size(), MOST_MARKERS));
    }
    this.markers = List.copyOf(markers);
    int first = 0;
    int second = 1;
    for (int a = 0; a < markers.size(); a++) {
      for (int b = a + 1; b < markers.size(); b++) {
        if (distance(markers, a, b) < voxelMm) {
          throw new BadInputException(
              "Markers %s and %s are at one place. Give each marker once.".formatted(a + 1, b + 1));
        }
        if (distance(markers, a, b) > distance(markers, first, second)) {
          first = a;
          second = b;
        }
      }
    }
    limitMm = voxelMm + DISTORTION * distance(markers, first, second);
    triangle = new int[] {first, second, 0};
    for (int third = 0; third < markers.size(); third++) {
      triangle[2] = offLineMm(third) > offLineMm(triangle[2]) ? third : triangle[2];
    }
    if (offLineMm(triangle[2]) < limitMm) {
      throw new BadInputException(
          "The markers lie within %s mm of one line, which leaves the turn about it open. Add a marker well off that line."
              .formatted(mm(limitMm)));
    }
  }

  private static double distance(List<Vec3> points, int a, int b) {
    return points.get(a).minus(points.get(b)).length();
  }

  private Vec3 fromFirst(int marker) {
    return markers.get(marker).minus(markers.get(triangle[0]));
  }

  private double offLineMm(int marker) {
    return fromFirst(marker).cross(fromFirst(triangle[1])).length()
        / fromFirst(triangle[1]).length();
  }

  /** Whether they lie in one plane, and so would fit a mirrored image as well. */
  public boolean areFlat() {
    Vec3 normal = fromFirst(triangle[1]).cross(fromFirst(triangle[2]));
    return IntStream.range(0, markers.size())
        .allMatch(marker -> Math.abs(fromFirst(marker).dot(normal)) < limitMm * normal.length());
  }

  /**
   * The one match, or a refusal that says why there is none.
   *
   * @param found the sources' centres, largest first
   */
  public Match match(List<Vec3> found) {
    if (found.size() < markers.size()) {
      throw new BadInputException(
          "The iron image has %s source(s), and there are %s markers. Give only markers that hold tracer; if one is faint, lower minimum_ug."
              .formatted(found.size(), markers.size()));
    }
    List<Vec3> sources = found.subList(0, Math.min(MOST_SOURCES, found.size()));
    List<Match> matches = matches(sources);
    List<Match> mirrored =
        matches(sources.stream().map(at -> new Vec3(-at.x(), at.y(), at.z())).toList());
    boolean fits = !matches.isEmpty() && isWithinLimit(matches.get(0));
    if (!mirrored.isEmpty()
        && isWithinLimit(mirrored.get(0))
        && (!fits || beats(mirrored.get(0), matches.get(0)))) {
      throw new BadInputException(
          "The markers fit the iron image only as its mirror image (to %s mm). Check the signs of the gradient, the order of the anatomy's slices, and the signs of the markers' coordinates."
              .formatted(mm(mirrored.get(0).rmsMm())));
    }
    if (!fits) {
      throw noMatch(matches);
    }
    if (matches.size() > 1 && !beats(matches.get(0), matches.get(1))) {
      throw new BadInputException(
          "The match is ambiguous: the markers fit %s, and also %s. Add a marker, place them at clearly unequal distances, or leave faint sources out with minimum_ug."
              .formatted(describe(matches.get(0)), describe(matches.get(1))));
    }
    return matches.get(0);
  }

  private boolean isWithinLimit(Match match) {
    return match.errorsMm().get(match.worst()) <= limitMm;
  }

  private boolean beats(Match match, Match other) {
    return other.rmsMm() > Math.max(2 * match.rmsMm(), AS_GOOD_AS_EXACT * limitMm);
  }

  private BadInputException noMatch(List<Match> matches) {
    String nearest =
        matches.isEmpty()
            ? "no three sources are as far apart as markers %s, %s and %s"
                .formatted(triangle[0] + 1, triangle[1] + 1, triangle[2] + 1)
            : "at best, marker %s is %s mm from its source, and the limit is %s mm"
                .formatted(
                    matches.get(0).worst() + 1,
                    mm(matches.get(0).errorsMm().get(matches.get(0).worst())),
                    mm(limitMm));
    return new BadInputException(
        "The markers match no sources of the iron image: "
            + nearest
            + ". Check that each marker holds tracer, and that its position is in mm.");
  }

  private static String mm(double length) {
    return Numbers.brief(Math.round(100 * length) / 100.0);
  }

  private static String describe(Match match) {
    return "sources %s to %s mm"
        .formatted(
            match.sources().stream()
                .map(i -> String.valueOf(i + 1))
                .collect(Collectors.joining(", ")),
            mm(match.rmsMm()));
  }

  /** Every match whose triangle fits, the best first. */
  private List<Match> matches(List<Vec3> sources) {
    Map<List<Integer>, Match> found = new HashMap<>();
    for (int a = 0; a < sources.size(); a++) {
      for (int b = 0; b < sources.size(); b++) {
        for (int c = 0; c < sources.size() && isSide(sources, a, b, 0); c++) {
          if (isSide(sources, b, c, 1) && isSide(sources, c, a, 2)) {
            Match match = completed(sources, List.of(a, b, c));
            found.put(match.sources(), match);
          }
        }
      }
    }
    return found.values().stream().sorted(Comparator.comparingDouble(Match::rmsMm)).toList();
  }

  private boolean isSide(List<Vec3> sources, int from, int to, int corner) {
    double side = distance(markers, triangle[corner], triangle[(corner + 1) % 3]);
    return from != to && Math.abs(distance(sources, from, to) - side) <= 2 * limitMm;
  }

  /** Gives each other marker the nearest source that is still free. */
  private Match completed(List<Vec3> sources, List<Integer> corners) {
    Affine back =
        RigidFit.of(
            IntStream.of(triangle).mapToObj(markers::get).toList(),
            corners.stream().map(sources::get).toList());
    List<Integer> chosen = new ArrayList<>();
    for (int marker = 0; marker < markers.size(); marker++) {
      Vec3 expected = back.apply(markers.get(marker));
      int corner = IntStream.of(triangle).boxed().toList().indexOf(marker);
      chosen.add(
          corner >= 0
              ? corners.get(corner)
              : IntStream.range(0, sources.size())
                  .boxed()
                  .filter(source -> !corners.contains(source) && !chosen.contains(source))
                  .min(Comparator.comparingDouble(i -> sources.get(i).minus(expected).length()))
                  .orElseThrow());
    }
    List<Vec3> partners = chosen.stream().map(sources::get).toList();
    Affine motion = RigidFit.of(partners, markers);
    return new Match(
        chosen,
        motion,
        IntStream.range(0, markers.size())
            .mapToObj(i -> motion.apply(partners.get(i)).minus(markers.get(i)).length())
            .toList());
  }
}
