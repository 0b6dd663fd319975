package org.mh3d.experiment;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Panel;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.measure.ErrorBudget;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;
import org.mh3d.measure.Scale;
import org.mh3d.measure.SourceFinder;
import org.mh3d.physics.simulation.ImageScanner;
import org.mh3d.physics.simulation.ImageScanner.Blob;
import org.mh3d.vendor.CalibrationLine;
import org.mh3d.vendor.DilutionSeries;
import org.mh3d.vendor.OutlineRule;
import org.mh3d.vendor.Sharpened;
import org.mh3d.vendor.Standard;
import org.mh3d.vendor.VendorImage;
import org.mh3d.vendor.VialFit;

/** A mouse in a commercial scanner's images, by its standards, by its vials and by a threshold. */
final class CommercialStudy {
  /** A listed source stands for a true one within this distance. */
  private static final double NEAR_MM = 1.5;

  private CommercialStudy() {}

  static void run(Lab lab, Outcome outcome) {
    ImageScanner usual = ImageScanner.USUAL;
    Map<String, ImageScanner> scanners = new LinkedHashMap<>();
    scanners.put("usual", lab.quick() ? usual.on(grid(0.5, 120, 1)) : usual);
    if (!lab.quick()) {
      scanners.put("1/r tails", usual.blurring(new Vec3(0.8, 0.8, 1), 0.5));
      scanners.put("unequal axes", usual.blurring(new Vec3(1.3, 2.4, 1), 2.5));
      scanners.put("white noise", usual.noisy(0.08, 0));
      scanners.put("coarse noise", usual.noisy(0.02, 1.5));
      scanners.put(
          "3D", usual.on(grid(0.75, 80, 32)).blurring(new Vec3(2, 2, 2.8), 2).noisy(0.004, 0.7));
    }
    scanners.forEach((name, scanner) -> run(name, scanner, lab.progress(), outcome));
  }

  private static Grid grid(double stepMm, int side, int slices) {
    return Grid.of(axis -> GridAxis.centred(0, stepMm, axis == Axis.Z ? slices : side));
  }

  private static void run(String name, ImageScanner scanner, Progress progress, Outcome outcome) {
    Standard standard =
        DilutionSeries.of(
                ImageScanner.STANDARDS_UG.stream()
                    .map(
                        ug ->
                            new DilutionSeries.Entry(
                                "", ug, () -> scanner.standard(ug, Math.round(ug))))
                    .toList(),
                progress)
            .standard();
    Volume image =
        scanner.image(
            Stream.concat(ImageScanner.MOUSE.stream(), ImageScanner.VIALS.stream()).toList(), 100);
    Sharpened byStandard = standard.sharpen(image, progress);
    note(name + ", standard", byStandard, outcome);
    List<Scale.Vial> vials =
        ImageScanner.VIALS.stream()
            .map(vial -> new Scale.Vial(vial.name(), vial.centreMm(), vial.ironUg()))
            .toList();
    note(name + ", vials", VialFit.of(image, vials, progress).orElseThrow().sharpened(), outcome);
    VendorImage raw = VendorImage.of(name, image);
    OutlineRule half = new OutlineRule(OutlineRule.Kind.MAX, 0.5);
    CalibrationLine line = standard.line(half);
    double liver =
        Measurement.of(raw.image(), half.outlines(raw, 0)).stream()
            .mapToDouble(Measurement::iron)
            .max()
            .orElseThrow();
    outcome.note(
        name + ", max:0.5",
        "liver_error_percent",
        100
            * ((liver * Standard.perUnit(line, image.grid()) + line.ironOf(0))
                    / ImageScanner.MOUSE.get(0).ironUg()
                - 1));
    outcome.show(
        0,
        new Panel.Projection(
            name, new Volume(image.grid(), raw.image().values().withoutGaps()), Axis.Z));
    outcome.show(1, new Panel.Projection("sharpened", byStandard.iron(), Axis.Z, 3));
  }

  private static void note(String name, Sharpened result, Outcome outcome) {
    Volume iron = result.iron();
    List<Region> regions =
        SourceFinder.find(iron, result.uncertainty().lengthsMm(), OptionalDouble.empty());
    List<Measurement> sums = Measurement.of(iron, regions);
    ErrorBudget budget = new ErrorBudget(iron, result.uncertainty(), 1, Affine.IDENTITY);
    Map<String, Integer> counts = new TreeMap<>(Map.of("covered", 0, "false_sources", 0));
    for (int s = 0; s < sums.size(); s++) {
      Measurement own = sums.get(s);
      Interval interval =
          budget
              .ofSource(regions.get(s))
              .orElseThrow()
              .interval(result.uncertainty().calibration());
      Predicate<Blob> near =
          blob ->
              Math.hypot(
                      blob.centreMm().x() - own.centreMm().x(),
                      blob.centreMm().y() - own.centreMm().y())
                  < NEAR_MM;
      Optional<Blob> organ = ImageScanner.MOUSE.stream().filter(near).findFirst();
      if (organ.isPresent()) {
        double truth = organ.get().ironUg();
        outcome.note(name, organ.get().name() + "_error_percent", 100 * (own.iron() / truth - 1));
        outcome.note(
            name,
            organ.get().name() + "_half_width_percent",
            50 * (interval.high() - interval.low()) / truth);
        counts.merge(
            "covered", interval.low() <= truth && truth <= interval.high() ? 1 : 0, Integer::sum);
      } else if (!interval.mayBeNothing() && ImageScanner.VIALS.stream().noneMatch(near)) {
        counts.merge("false_sources", 1, Integer::sum);
      }
    }
    counts.forEach((quantity, count) -> outcome.note(name, quantity, count));
  }
}
