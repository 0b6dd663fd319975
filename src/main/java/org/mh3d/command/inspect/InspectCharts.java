package org.mh3d.command.inspect;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Panel;
import org.mh3d.inspection.Spectrum;
import org.mh3d.inspection.Strength;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.Window;
import org.mh3d.portrait.filter.HarmonicFilter;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;

/** The plots of the inspect command. */
public final class InspectCharts {
  private static final int MOST_POINTS = 20_000;
  private static final int MOST_CURVES = 6;
  private static final int MOST_CROSSINGS = 60;

  /** How far below its top a filter's window is drawn. */
  private static final double WINDOW_FLOOR = 1e-4;

  private static final int WINDOW_POINTS = 80;

  private InspectCharts() {}

  /** The path, seen along the axis on which the focus moves least often. */
  public static Panel.Chart path(Trajectory trajectory) {
    List<Axis> busiest =
        Axis.ALL.stream()
            .sorted(Comparator.comparingDouble(axis -> -travel(trajectory.along(axis))))
            .limit(2)
            .sorted()
            .toList();
    // Thinning would alias the sweeps, so only what repeats a position is dropped.
    float[] across = trajectory.along(busiest.get(0));
    float[] up = trajectory.along(busiest.get(1));
    int[] shown =
        IntStream.range(0, trajectory.periods())
            .filter(i -> i == 0 || across[i] != across[i - 1] || up[i] != up[i - 1])
            .limit(MOST_POINTS)
            .toArray();
    return new Panel.Chart(
        "Path of the focus",
        linear(busiest.get(0) + " (mm)"),
        linear(busiest.get(1) + " (mm)"),
        List.of(new Panel.Curve("", at(across, shown), at(up, shown), true)));
  }

  private static double travel(float[] positions) {
    return IntStream.range(1, positions.length)
        .mapToDouble(i -> Math.abs(positions[i] - positions[i - 1]))
        .sum();
  }

  private static double[] at(float[] values, int[] places) {
    return Arrays.stream(places).mapToDouble(i -> values[i]).toArray();
  }

  public static Panel.Chart focusOverTime(Trajectory trajectory) {
    int stride = trajectory.periods() / MOST_POINTS + 1;
    int[] shown = IntStream.iterate(0, i -> i < trajectory.periods(), i -> i + stride).toArray();
    double[] periods = Arrays.stream(shown).mapToDouble(i -> i + 1).toArray();

    return new Panel.Chart(
        "Focus over time",
        linear("period"),
        linear("mm"),
        Axis.ALL.stream()
            .filter(axis -> !isSolid(trajectory.along(axis)))
            .map(
                axis ->
                    new Panel.Curve(axis.toString(), periods, at(trajectory.along(axis), shown)))
            .toList());
  }

  /** The window is empty for a stepped focus, which is not filtered. */
  public static Panel.Chart spectrum(
      Spectrum spectrum, List<Integer> harmonics, Optional<Window> window) {
    double top = 2 * Arrays.stream(spectrum.volts()).max().orElse(0);
    List<Panel.Curve> curves = new ArrayList<>();
    window.ifPresent(
        kind -> {
          double[] offsets =
              IntStream.rangeClosed(0, WINDOW_POINTS)
                  .mapToDouble(i -> 2.0 * i / WINDOW_POINTS - 1)
                  .toArray();
          double[] gains =
              Arrays.stream(offsets)
                  .map(
                      offset ->
                          top
                              * Math.max(
                                  WINDOW_FLOOR, Math.abs(HarmonicFilter.response(kind, offset))))
                  .toArray();
          for (int harmonic : harmonics) {
            curves.add(
                new Panel.Curve(
                    "",
                    Arrays.stream(offsets).map(offset -> harmonic + offset).toArray(),
                    gains,
                    true));
          }
        });
    curves.add(
        new Panel.Curve(
            "",
            spectrum.orders(),
            Arrays.stream(spectrum.volts()).map(volts -> Math.max(volts, 1e-7 * top)).toArray()));
    return new Panel.Chart(
        curves.size() > 1 ? "Spectrum, and the filter windows in grey" : "Spectrum",
        linear("frequency / drive frequency"),
        new Panel.Scale("V", true),
        curves);
  }

  /** The strongest channels in each slab; with one slab, all channels by harmonic. */
  public static Panel.Chart strengths(List<Strength> strengths, Portraits portraits) {
    PortraitGrid grid = portraits.grid();
    boolean noiseKnown = strengths.stream().allMatch(strength -> strength.noiseVolts() > 0);
    String what = noiseKnown ? "SNR" : "Peak (V)";
    ToDoubleFunction<Strength> unit = strength -> noiseKnown ? strength.noiseVolts() : 1;
    if (portraits.scanner().isTurning()) {
      return new Panel.Chart(
          what + " at each angle",
          linear("angle (°)"),
          new Panel.Scale(what, true),
          overAngles(strengths, portraits.scanner(), unit));
    }
    if (grid.slabCount() == 1) {
      Map<String, List<Strength>> lines =
          strengths.stream()
              .collect(
                  Collectors.groupingBy(
                      strength ->
                          strength.channel().label(portraits.scanner()).replaceFirst("h\\d+ ?", ""),
                      LinkedHashMap::new,
                      Collectors.toList()));
      return new Panel.Chart(
          what + " of each harmonic",
          linear("harmonic"),
          new Panel.Scale(what, true),
          lines.entrySet().stream()
              .map(
                  line ->
                      new Panel.Curve(
                          line.getKey(),
                          line.getValue().stream()
                              .mapToDouble(strength -> strength.channel().harmonic())
                              .toArray(),
                          line.getValue().stream()
                              .mapToDouble(
                                  strength -> strength.peakVolts() / unit.applyAsDouble(strength))
                              .toArray()))
              .toList());
    }
    return new Panel.Chart(
        what + " in each slab",
        linear("slab " + grid.slabAxis() + " (mm)"),
        new Panel.Scale(what, true),
        strongest(strengths, MOST_CURVES).stream()
            .map(
                strength ->
                    new Panel.Curve(
                        strength.channel().label(portraits.scanner()),
                        grid.along(grid.slabAxis()),
                        Arrays.stream(strength.slabPeaksVolts())
                            .map(peak -> peak / unit.applyAsDouble(strength))
                            .toArray()))
            .toList());
  }

  private static List<Panel.Curve> overAngles(
      List<Strength> strengths, Scanner scanner, ToDoubleFunction<Strength> unit) {
    ToDoubleFunction<Strength> degrees =
        strength -> scanner.passes().get(strength.channel().pass()).turn().degrees();
    return Strength.byAngle(
            scanner, strengths.stream().sorted(Comparator.comparingDouble(degrees)).toList())
        .entrySet()
        .stream()
        .sorted(Comparator.comparingInt(line -> line.getKey().harmonic()))
        .limit(MOST_CURVES)
        .map(
            line ->
                new Panel.Curve(
                    line.getKey().label(scanner.unturned()),
                    line.getValue().stream().mapToDouble(degrees).toArray(),
                    line.getValue().stream()
                        .mapToDouble(
                            strength -> strength.peakVolts() / unit.applyAsDouble(strength))
                        .toArray()))
        .toList();
  }

  /** So many of the channels with the highest peaks, in their own order. */
  static List<Strength> strongest(List<Strength> strengths, int count) {
    List<Strength> top =
        strengths.stream()
            .sorted(Comparator.comparingDouble(strength -> -strength.peakVolts()))
            .limit(count)
            .toList();
    return strengths.stream().filter(top::contains).toList();
  }

  private static Panel.Scale linear(String label) {
    return new Panel.Scale(label, false);
  }

  /** Whether the sweeps are so many that their curve would fill the plot. */
  private static boolean isSolid(float[] positions) {
    DoubleSummaryStatistics range =
        IntStream.range(0, positions.length).mapToDouble(i -> positions[i]).summaryStatistics();
    double span = range.getMax() - range.getMin();
    double travel = 0;
    float held = positions[0];
    for (float position : positions) {
      if (Math.abs(position - held) > span / 2) {
        travel += Math.abs(position - held);
        held = position;
      }
    }
    return span > 1 && travel > MOST_CROSSINGS * span;
  }
}
