package org.mh3d.comparison;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.mh3d.base.Numbers;
import org.mh3d.base.Panel;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.measure.Quality;
import org.mh3d.measure.Region;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

/** One scan over a range of λ, by several methods. */
public record Sweep(List<Step> steps) {
  /** The background begins so many of the tracer's length scales from a source. */
  private static final double MARGIN_SCALES = 2;

  /** One method at one λ. */
  public record Step(
      Method method,
      double lambda,
      Volume iron,
      Quality quality,
      double misfit,
      int iterations,
      List<String> warnings) {
    public String label() {
      return Sweep.label(method, lambda);
    }
  }

  private static String label(Method method, double lambda) {
    return method + ", lambda " + Numbers.brief(lambda);
  }

  public Sweep {
    steps = List.copyOf(steps);
  }

  /**
   * Each method runs from the largest λ down, so that it starts from a smoother image than it
   * seeks. Steps are listed with λ ascending.
   *
   * @param sources where the sources are, on the images' grid
   */
  public static Sweep run(
      Comparison scan,
      List<Method> methods,
      List<Double> lambdas,
      Settings settings,
      List<Region> sources,
      Progress progress) {
    List<Double> descending =
        lambdas.stream().distinct().sorted(Comparator.reverseOrder()).toList();
    List<Step> steps = new ArrayList<>();
    for (Method method : methods) {
      Comparison own = scan.afresh();
      int first = steps.size();
      for (double lambda : descending) {
        int done = steps.size();
        String stage = label(method, lambda);
        Reconstruction result =
            own.reconstruct(
                method,
                settings.withLambda(lambda),
                (part, fraction) ->
                    progress.report(
                        stage, (done + fraction) / (methods.size() * descending.size())));
        steps.add(
            first,
            new Step(
                method,
                lambda,
                result.iron(),
                Quality.of(result.iron(), sources, scan.lengthsMm().times(MARGIN_SCALES)),
                result.misfit(),
                result.iterations(),
                result.warnings()));
      }
    }
    return new Sweep(steps);
  }

  public List<Step> of(Method method) {
    return steps.stream().filter(step -> step.method == method).toList();
  }

  /** The paper's three curves. */
  public List<Panel.Chart> charts() {
    return List.of(
        chart("Width", Panel.Scale.linear("FWHM (mm)"), Quality::fwhmMm),
        chart("Mean peak / background deviation", Panel.Scale.log("snr_mean"), Quality::snrMean),
        chart("Peak / background peak", Panel.Scale.log("snr_peak"), Quality::snrPeak));
  }

  private Panel.Chart chart(String title, Panel.Scale scale, ToDoubleFunction<Quality> figure) {
    return new Panel.Chart(
        title,
        Panel.Scale.log("lambda"),
        scale,
        steps.stream()
            .map(Step::method)
            .distinct()
            .map(
                method ->
                    new Panel.Curve(
                        method.toString(),
                        of(method).stream().mapToDouble(Step::lambda).toArray(),
                        of(method).stream().map(Step::quality).mapToDouble(figure).toArray()))
            .toList());
  }
}
