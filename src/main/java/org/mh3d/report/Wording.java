package org.mh3d.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.io.image.Tracers;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Noise;
import org.mh3d.measure.Portion;
import org.mh3d.measure.Region;

/** Findings in the words that the result window, the report and the log share. */
public record Wording(Findings findings) {
  /** The headings of the sources' table. A column that no source fills is left out. */
  public List<String> headings() {
    return List.copyOf(columns().keySet());
  }

  /** A row for each source. */
  public List<List<String>> rows() {
    List<Function<Source, String>> cells = List.copyOf(columns().values());
    return findings.sources().stream()
        .map(source -> cells.stream().map(cell -> cell.apply(source)).toList())
        .toList();
  }

  private Map<String, Function<Source, String>> columns() {
    Map<String, Function<Source, String>> columns = new LinkedHashMap<>();
    columns.put("No.", source -> Integer.toString(source.region() + 1));
    if (findings.drawn()) {
      columns.put("Region", source -> source.measurement().name());
    }
    if (findings.image().frames() > 1) {
      columns.put("Frame", source -> Integer.toString(source.frame() + 1));
    }
    columns.put("Iron", this::amount);
    if (findings.sources().stream().anyMatch(source -> source.interval().isPresent())) {
      columns.put("95% interval", source -> source.interval().map(this::range).orElse(""));
    }
    if (findings.sources().stream().anyMatch(source -> !source.portions().isEmpty())) {
      List<String> names = findings.tracers();
      for (int i = 0; i < names.size(); i++) {
        int tracer = i;
        columns.put(Tracers.title(i, names.get(i)), source -> share(source, tracer));
      }
    }
    if (findings.sources().stream().anyMatch(source -> source.relaxationUs().isPresent())) {
      columns.put("Relaxation (µs)", source -> tenths(source.relaxationUs().orElse(Double.NaN)));
    }
    for (Axis axis : Axis.ALL) {
      columns.put(axis + " (mm)", source -> tenths(findings.centreMm(source).get(axis)));
    }
    return columns;
  }

  /** Such as "38.2 µg", "0.31 µg, doubtful" or, for a drawn region, "under 0.4 µg here". */
  String amount(Source source) {
    if (source.mayBeNothing() && findings.drawn()) {
      double high = source.interval().orElseThrow().high();
      return "under " + withUnit(atMost(high)) + " here";
    }
    return withUnit(digits(source.measurement().iron(), 3, RoundingMode.HALF_UP))
        + (source.mayBeNothing() ? ", doubtful" : "");
  }

  /** Such as "62% (55 to 69)", with the ends rounded outwards. */
  private static String share(Source source, int tracer) {
    if (source.portions().isEmpty() || Double.isNaN(source.portions().get(tracer).share())) {
      return "";
    }
    Portion portion = source.portions().get(tracer);
    return "%s%% (%s to %s)"
        .formatted(
            Math.round(100 * portion.share()),
            (int) Math.floor(100 * portion.shareRange().low()),
            (int) Math.ceil(100 * portion.shareRange().high()));
  }

  /** Rounded outwards, so that it claims no more than was computed. */
  private String range(Interval interval) {
    return digits(interval.low(), 3, RoundingMode.DOWN)
        + " to "
        + withUnit(digits(interval.high(), 3, RoundingMode.UP));
  }

  /** A line for each source that may be nothing, which a table of figures shows only as a 0. */
  public List<String> doubts() {
    return findings.sources().stream()
        .filter(Source::mayBeNothing)
        .map(
            source ->
                source.measurement().name()
                    + (findings.image().frames() > 1 ? ", frame " + (source.frame() + 1) : "")
                    + ": "
                    + amount(source))
        .toList();
  }

  /** What labels leave out, and how to do better if they did not guide the solve. */
  public List<String> ofLabels() {
    BitSet labelled = new BitSet();
    findings.regions().forEach(region -> Arrays.stream(region.voxels()).forEach(labelled::set));
    Planes mean = findings.image().meanOverFrames().values().withoutGaps();
    double outside = mean.sum() - labelled.stream().mapToDouble(mean::get).sum();
    List<String> lines = new ArrayList<>();
    lines.add(
        "Outside all labels: "
            + withUnit(digits(outside, 3, RoundingMode.HALF_UP))
            + (findings.image().frames() > 1 ? " on average." : "."));
    if (findings.regions().stream().noneMatch(Region::guided)
        && findings.sources().stream().anyMatch(source -> source.interval().isPresent())) {
      lines.add(
          "Blur moves iron across the labels' borders, so small organs read low; the intervals allow for that. To do better, give these labels to reconstruct.");
    }
    return lines;
  }

  /** How sources were told from the noise of another program's image. */
  public Optional<String> noise() {
    return findings
        .checked()
        .noise()
        .filter(any -> !findings.drawn())
        .map(
            noise ->
                "A source's peak must stand %s standard deviations above the noise, which noise alone does in one image of %s."
                    .formatted(
                        tenths(noise.threshold() / noise.deviation()),
                        Math.round(1 / Noise.FALSE_ALARM)));
  }

  /** The whole image's iron; of a series, that of its first and last frames. */
  public String total() {
    int frames = findings.image().frames();
    return IntStream.of(0, frames - 1)
        .distinct()
        .mapToObj(
            frame ->
                withUnit(digits(findings.total(frame), 3, RoundingMode.HALF_UP))
                    + (frames > 1 ? " in frame " + (frame + 1) : ""))
        .collect(Collectors.joining(", "));
  }

  /** The total, the number of sources and the detection limit, in a sentence or two. */
  public String headline() {
    int count = findings.regions().size();
    List<String> parts = new ArrayList<>();
    parts.add(
        (count == 0 ? "No" : Integer.toString(count))
            + (findings.drawn() ? " region" : " source")
            + (count > 1 ? "s." : "."));
    parts.add("Total iron: " + total() + ".");
    detectionLimit().ifPresent(parts::add);
    evenness(Arrays.stream(findings.image().record().numbers(Findings.EVEN_KEY)).max().orElse(0))
        .ifPresent(parts::add);
    return String.join(" ", parts);
  }

  private Optional<String> detectionLimit() {
    return findings.detectionLimitUg().stream()
        .mapToObj(limit -> "Detection limit: " + atMost(limit) + " µg.")
        .findFirst();
  }

  /** What the scan could not see, if that is a tenth of the iron or more. */
  public static Optional<String> evenness(double share) {
    return share >= 0.1
        ? Optional.of(
            "About %d%% of the iron is even along the drive, and is known mainly from its ends; the detection limit is higher in and beside tissue."
                .formatted(Math.round(20 * share) * 5))
        : Optional.empty();
  }

  /** A limit in two digits, rounded up. */
  public static String atMost(double limit) {
    return digits(limit, 2, RoundingMode.UP);
  }

  private String withUnit(String number) {
    return number + " " + findings.image().unit();
  }

  private static String digits(double value, int count, RoundingMode mode) {
    return Double.isFinite(value)
        ? Numbers.brief(BigDecimal.valueOf(value).round(new MathContext(count, mode)).doubleValue())
        : "";
  }

  private static String tenths(double value) {
    return Double.isFinite(value)
        ? String.format(Locale.ROOT, "%.1f", Math.round(value * 10) / 10.0)
        : "";
  }
}
