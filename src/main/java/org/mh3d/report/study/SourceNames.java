package org.mh3d.report.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.mh3d.base.Vec3;

/**
 * Gives the sources that were found one name for the whole study, by their places. Within one image
 * they are numbered by size, which changes from day to day.
 */
final class SourceNames {
  /** How far a source may be from where it was, once the animal's own shift is taken off. */
  private static final double REACH_MM = 6;

  /** How differently an animal may lie on the bed. */
  private static final double LARGEST_SHIFT_MM = 30;

  /** Only the largest sources, and the first names, propose a shift. */
  private static final int MOST_PROPOSING = 8;

  /** Where each name, by its number, was first seen. */
  private final List<Vec3> firstPlaces = new ArrayList<>();

  /** Where each animal last had each name. */
  private final Map<String, Map<Integer, Vec3>> lastPlaces = new HashMap<>();

  private record Pair(int source, int name, double distanceMm) {}

  private SourceNames() {}

  /** By animal and day. A source that an animal has on other days only is listed as not found. */
  static List<Visit> throughout(List<Visit> visits) {
    List<String> animals = visits.stream().map(visit -> visit.row().animal()).distinct().toList();
    SourceNames names = new SourceNames();
    List<Visit> named = new ArrayList<>();
    visits.stream()
        .sorted(
            Comparator.comparingInt((Visit visit) -> animals.indexOf(visit.row().animal()))
                .thenComparingDouble(visit -> visit.row().day()))
        .forEachOrdered(visit -> named.add(visit.labelled() ? visit : names.named(visit)));
    return named.stream().map(visit -> visit.labelled() ? visit : names.completed(visit)).toList();
  }

  private static String name(int number) {
    return "source " + (number + 1);
  }

  private Map<Integer, Vec3> placesOf(Visit visit) {
    return lastPlaces.computeIfAbsent(visit.row().animal(), any -> new TreeMap<>());
  }

  private Visit named(Visit visit) {
    Map<String, Vec3> found = new LinkedHashMap<>();
    visit.amounts().forEach(each -> each.placeMm().ifPresent(at -> found.put(each.region(), at)));
    List<Vec3> places = List.copyOf(found.values());
    Map<Integer, Vec3> own = placesOf(visit);
    Map<Integer, Vec3> ofOthers = new TreeMap<>();
    for (int number = 0; number < firstPlaces.size(); number++) {
      ofOthers.put(number, firstPlaces.get(number));
    }
    ofOthers.keySet().removeAll(own.keySet());
    Map<Integer, Vec3> guide = own.isEmpty() ? ofOthers : own;
    Vec3 shift = shift(places, guide);
    // The animal's own past counts before what other animals had.
    Map<Integer, Integer> numbers = new HashMap<>();
    match(places, guide, shift, numbers);
    if (!own.isEmpty()) {
      match(places, ofOthers, shift, numbers);
    }
    own.replaceAll((number, place) -> place.plus(shift));
    Map<String, String> names = new HashMap<>();
    for (String region : found.keySet()) {
      Vec3 place = places.get(names.size());
      int number = numbers.getOrDefault(names.size(), firstPlaces.size());
      if (number == firstPlaces.size()) {
        firstPlaces.add(place);
      }
      own.put(number, place);
      names.put(region, name(number));
    }
    return visit.with(
        visit.amounts().stream()
            .map(each -> each.named(names.getOrDefault(each.region(), each.region())))
            .toList());
  }

  /** One source alone cannot tell a shifted animal from iron that has gone elsewhere. */
  private static Vec3 shift(List<Vec3> places, Map<Integer, Vec3> known) {
    Vec3 best = Vec3.ZERO;
    double most = Math.max(1, match(places, known, best, new HashMap<>()));
    for (Vec3 place : places.stream().limit(MOST_PROPOSING).toList()) {
      for (Vec3 earlier : known.values().stream().limit(MOST_PROPOSING).toList()) {
        Vec3 shift = place.minus(earlier);
        double score =
            shift.length() > LARGEST_SHIFT_MM
                ? 0
                : match(places, known, shift, new HashMap<>()) - 0.5;
        if (score > most) {
          best = shift;
          most = score;
        }
      }
    }
    return best;
  }

  /** Pairs free sources with free names, the nearest first, and gives how well: 1 for each hit. */
  private static double match(
      List<Vec3> places, Map<Integer, Vec3> known, Vec3 shift, Map<Integer, Integer> numbers) {
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < places.size(); i++) {
      for (Map.Entry<Integer, Vec3> name : known.entrySet()) {
        double distance = places.get(i).minus(shift).minus(name.getValue()).length();
        if (distance <= REACH_MM) {
          pairs.add(new Pair(i, name.getKey(), distance));
        }
      }
    }
    pairs.sort(Comparator.comparingDouble(Pair::distanceMm));
    double score = 0;
    for (Pair pair : pairs) {
      if (!numbers.containsKey(pair.source) && !numbers.containsValue(pair.name)) {
        numbers.put(pair.source, pair.name);
        score += 1 - pair.distanceMm / REACH_MM / 2;
      }
    }
    return score;
  }

  /** Leaving out a source that has faded would raise its group's mean. */
  private Visit completed(Visit visit) {
    List<Amount> amounts = new ArrayList<>();
    for (Amount whole : visit.amounts()) {
      if (whole.region().equals(Amount.WHOLE)) {
        for (int number : placesOf(visit).keySet()) {
          amounts.add(
              visit.amounts().stream()
                  .filter(each -> each.frame() == whole.frame())
                  .filter(each -> each.region().equals(name(number)))
                  .findFirst()
                  .orElseGet(() -> whole.missing(name(number), visit.image().detectionLimitUg())));
        }
        amounts.add(whole);
      }
    }
    return visit.with(amounts);
  }
}
