package org.mh3d.io.table;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mh3d.scan.Channel;

/**
 * The columns of a lock-in table that give harmonics: h2_re and h2_im, or h2_mag and h2_phase_deg.
 */
final class HarmonicColumns {
  static final int HIGHEST = 63;
  private static final Pattern HARMONIC = Pattern.compile("h([0-9]{1,4})");
  private static final Pattern RECEIVER = Pattern.compile("rx([123])");
  private static final Map<String, Double> VOLTS =
      Map.of("", 1.0, "v", 1.0, "mv", 1e-3, "uv", 1e-6, "nv", 1e-9);
  private static final Map<String, Double> RADIANS =
      Map.of("rad", 1.0, "radians", 1.0, "deg", Math.PI / 180, "degrees", Math.PI / 180);

  private enum Part {
    REAL,
    IMAGINARY,
    MAGNITUDE,
    PHASE
  }

  private record Column(Heading heading, double factor) {}

  private final TextTable table;
  private final Map<Channel, Map<Part, Column>> channels = new LinkedHashMap<>();
  private final SortedSet<Integer> harmonics = new TreeSet<>();
  private int receivers;

  HarmonicColumns(TextTable table) {
    this.table = table;
    table.headings().stream().filter(heading -> harmonicOf(heading) >= 2).forEach(this::add);
    if (channels.isEmpty()) {
      throw table.headerRefusal(
          "no column gives a harmonic above the first. Call them h2_re, h2_im, h3_re and so on.");
    }
    for (int receiver = 0; receiver < receivers; receiver++) {
      for (int harmonic : harmonics) {
        Set<Part> parts = parts(receiver, harmonic).keySet();
        if (!isCartesian(parts) && !parts.containsAll(Set.of(Part.MAGNITUDE, Part.PHASE))) {
          String name = "h" + harmonic + (receivers > 1 ? "_rx" + (receiver + 1) : "");
          throw table.headerRefusal(
              name
                  + " lacks a column. Give "
                  + name
                  + "_re and "
                  + name
                  + "_im, or "
                  + name
                  + "_mag and "
                  + name
                  + "_phase_deg.");
        }
        parts.removeAll(
            isCartesian(parts)
                ? Set.of(Part.MAGNITUDE, Part.PHASE)
                : Set.of(Part.REAL, Part.IMAGINARY));
      }
    }
  }

  /** The harmonic that a column is named for; 0 if none. */
  static int harmonicOf(Heading heading) {
    Matcher name = HARMONIC.matcher(heading.word(0));
    return name.matches() ? Integer.parseInt(name.group(1)) : 0;
  }

  private void add(Heading heading) {
    String name = "column " + TextTable.quoted(heading.text());
    int harmonic = harmonicOf(heading);
    if (harmonic > HIGHEST) {
      throw table.headerRefusal(
          name + " is beyond the limit of harmonic " + HIGHEST + ". Delete it.");
    }
    Matcher named = RECEIVER.matcher(heading.word(1));
    int receiver = named.matches() ? Integer.parseInt(named.group(1)) - 1 : 0;
    int place = named.matches() ? 2 : 1;
    Part part =
        switch (heading.word(place)) {
          case "re", "real", "x" -> Part.REAL;
          case "im", "imag", "imaginary", "y" -> Part.IMAGINARY;
          case "mag", "magnitude", "amp", "amplitude", "abs", "r" -> Part.MAGNITUDE;
          case "phase", "theta", "angle", "deg", "rad" -> Part.PHASE;
          default ->
              throw table.headerRefusal(
                  name
                      + " is not understood. End its name in _re, _im, _mag, _phase_deg or _phase_rad.");
        };
    String unit = heading.from(RADIANS.containsKey(heading.word(place)) ? place : place + 1);
    Double factor = (part == Part.PHASE ? RADIANS : VOLTS).get(unit);
    if (factor == null) {
      throw table.headerRefusal(
          name
              + (part == Part.PHASE
                  ? " may be in degrees or radians. End its name in _deg or _rad."
                  : " has an unknown unit. Give V, mV, uV, nV or none."));
    }
    if (parts(receiver, harmonic).put(part, new Column(heading, factor)) != null) {
      throw table.headerRefusal(name + " repeats an earlier column. Keep one.");
    }
    harmonics.add(harmonic);
    receivers = Math.max(receivers, receiver + 1);
  }

  private Map<Part, Column> parts(int receiver, int harmonic) {
    return channels.computeIfAbsent(
        new Channel(0, receiver, harmonic), channel -> new EnumMap<>(Part.class));
  }

  private static boolean isCartesian(Set<Part> parts) {
    return parts.containsAll(Set.of(Part.REAL, Part.IMAGINARY));
  }

  List<Heading> headings() {
    return channels.values().stream()
        .flatMap(parts -> parts.values().stream())
        .map(Column::heading)
        .toList();
  }

  List<Integer> harmonics() {
    return List.copyOf(harmonics);
  }

  int receivers() {
    return receivers;
  }

  /** The real parts of a harmonic in each row, then the imaginary parts. */
  double[][] volts(NumberColumns columns, int receiver, int harmonic) {
    Map<Part, Column> parts = parts(receiver, harmonic);
    double[][] pair =
        parts.values().stream()
            .map(column -> columns.scaled(column.heading, column.factor))
            .toArray(double[][]::new);
    for (int row = 0; row < columns.rows(); row++) {
      if (Math.abs(pair[0][row]) + Math.abs(pair[1][row]) > Float.MAX_VALUE / HIGHEST / HIGHEST) {
        throw columns.refusal(
            row,
            "harmonic "
                + harmonic
                + " is too large for a voltage. Mend the cell or delete the line.");
      }
      if (parts.containsKey(Part.PHASE)) {
        double magnitude = pair[0][row];
        pair[0][row] = magnitude * Math.cos(pair[1][row]);
        pair[1][row] = magnitude * Math.sin(pair[1][row]);
      }
    }
    return pair;
  }
}
