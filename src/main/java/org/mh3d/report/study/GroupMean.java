package org.mh3d.report.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** One region of one group's animals, on one day and in one frame. */
public record GroupMean(String group, double day, String region, int frame, List<Entry> entries) {
  public static final String KIND = "study-groups";
  public static final int VERSION = 1;
  public static final List<String> COLUMNS =
      List.of(
          """
          group day region n mean_ug sd_ug mean_ug_per_ml sd_ug_per_ml
          mean_percent_dose sd_percent_dose mean_cells sd_cells frame"""
              .split("\\s", -1));

  /** One animal's part. */
  record Entry(Visit visit, Amount amount) {}

  /** Over animals. NaN stands for no value, as for the SD of one. */
  record Spread(int count, double mean, double sd) {}

  /** By group, in the order of the sheet, and by day. */
  public static List<GroupMean> of(List<Visit> visits) {
    Map<List<?>, GroupMean> means = new LinkedHashMap<>();
    for (Visit visit : visits) {
      String group = visit.row().group();
      double day = visit.row().day();
      for (Amount amount : visit.amounts()) {
        if (!Double.isNaN(amount.ironUg())) {
          means
              .computeIfAbsent(
                  List.of(group, day, amount.region(), amount.frame()),
                  any ->
                      new GroupMean(group, day, amount.region(), amount.frame(), new ArrayList<>()))
              .entries
              .add(new Entry(visit, amount));
        }
      }
    }
    List<String> groups = visits.stream().map(visit -> visit.row().group()).distinct().toList();
    return means.values().stream()
        .sorted(
            Comparator.comparingInt((GroupMean mean) -> groups.indexOf(mean.group))
                .thenComparingDouble(GroupMean::day))
        .toList();
  }

  Spread iron() {
    return spread(entry -> entry.amount.ironUg());
  }

  /** Of a figure of {@link OrganTable#factors}. It has no value unless every animal has one. */
  Spread derived(int factor) {
    return spread(
        entry ->
            entry.amount.ironUg() * OrganTable.factors(entry.visit.row(), entry.amount)[factor]);
  }

  /** An animal that was scanned twice on a day counts once, with its mean. */
  private Spread spread(ToDoubleFunction<Entry> figure) {
    List<Double> values =
        List.copyOf(
            entries.stream()
                .collect(
                    Collectors.groupingBy(
                        entry -> entry.visit.row().animal(),
                        LinkedHashMap::new,
                        Collectors.averagingDouble(figure)))
                .values());
    double mean = values.stream().mapToDouble(value -> value).average().orElseThrow();
    double squares = values.stream().mapToDouble(value -> (value - mean) * (value - mean)).sum();
    return new Spread(values.size(), mean, Math.sqrt(squares / (values.size() - 1)));
  }

  /** In the order of {@link #COLUMNS}. */
  public List<Object> cells() {
    List<Object> cells = new ArrayList<>(List.of(group, day, region, iron().count));
    for (Spread spread : List.of(iron(), derived(0), derived(1), derived(2))) {
      cells.addAll(List.of(spread.mean, spread.sd));
    }
    cells.add(frame + 1);
    return cells;
  }
}
