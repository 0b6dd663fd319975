package org.mh3d.workflow;

import ij.ImagePlus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Backgrounds;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.References;
import org.mh3d.io.json.StandardJson;
import org.mh3d.io.table.DilutionTable;
import org.mh3d.io.table.PointTable;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;
import org.mh3d.measure.Scale;
import org.mh3d.report.Findings;
import org.mh3d.vendor.CalibrationLine;
import org.mh3d.vendor.DilutionSeries;
import org.mh3d.vendor.OutlineRule;
import org.mh3d.vendor.Standard;
import org.mh3d.vendor.VendorImage;

/**
 * Turns an image into µg by standards, by vials of known iron in it, or by both: the standards then
 * give the blur, and the vials the scale. With neither, an image stays as it is.
 */
public record Quantifier(Optional<Standard> standard, List<Scale.Vial> vials) {
  public static final Quantifier NONE = new Quantifier(Optional.empty(), List.of());

  public static Quantifier of(Optional<Path> standard, Optional<Path> references) {
    return new Quantifier(
        standard.map(StandardJson::read), references.map(PointTable::vials).orElse(List.of()));
  }

  /** Fits the dilution series that a table lists. */
  public static DilutionSeries.Result fit(
      Path table, Function<String, ImagePlus> open, Progress progress) {
    return DilutionSeries.of(
        DilutionTable.read(table).stream()
            .map(
                row ->
                    new DilutionSeries.Entry(
                        row.name(),
                        row.ironUg(),
                        () -> standardImage(open.apply(row.image().toString()))))
            .toList(),
        progress);
  }

  private static Volume standardImage(ImagePlus shown) {
    CheckedIron checked = CheckedIron.read(shown);
    if (!isVendors(checked)) {
      throw new BadInputException(
          "%s was made or converted by MH3D, and standards are a scanner's own images. For raw scans, use calibrate."
              .formatted(shown.getTitle()));
    }
    return Backgrounds.judged(checked).image().meanOverFrames();
  }

  /** Whether an image is another program's own, and so still has its blur. */
  public static boolean isVendors(CheckedIron checked) {
    return checked.isForeign() && checked.image().record().entries().isEmpty();
  }

  /** An image whose sums are iron, with the blur of a vendor's image undone. */
  public CheckedIron sharpened(CheckedIron read, Progress progress) {
    return converted(read, true, progress);
  }

  /** The same with that blur left in it. */
  public CheckedIron blurred(CheckedIron read, Progress progress) {
    return converted(read, false, progress);
  }

  private CheckedIron converted(CheckedIron read, boolean sharp, Progress progress) {
    CheckedIron checked = Backgrounds.judged(read);
    if (standard.isPresent()) {
      requireVendors(checked);
      VendorIron iron = VendorIron.byStandard(checked, standard.get(), progress);
      iron = vials.isEmpty() ? iron : iron.scaledBy(vials);
      return sharp ? iron.sharp() : iron.blurred();
    } else if (vials.isEmpty()) {
      return checked;
    } else if (!isVendors(checked)) {
      return References.scaled(checked, vials);
    }
    return VendorIron.byVials(checked, vials, progress)
        .map(iron -> sharp ? iron.sharp() : iron.blurred())
        .orElseGet(
            () ->
                References.scaled(checked, vials)
                    .withWarnings(
                        List.of(
                            "No blur fits the vials of %s: they are too sharp, too large or too unlike each other. So it is only scaled; neighbours spill into each other, and there are no intervals."
                                .formatted(checked.image().title()))));
  }

  private void requireVendors(CheckedIron checked) {
    if (!isVendors(checked)) {
      throw new BadInputException(
          "%s was made or converted by MH3D, and standard is for a scanner's own image. Leave it out, or give that image."
              .formatted(checked.image().title()));
    }
    standard.orElseThrow().requireAlike(checked.image().title(), checked.image().grid());
  }

  /** The sources of an image as it is, outlined by the same rule as the standards or the vials. */
  public Findings outlined(CheckedIron read, OutlineRule rule) {
    CheckedIron checked = Backgrounds.judged(read);
    Hyperstack image = checked.image();
    standard.ifPresent(any -> requireVendors(checked));
    VendorImage raw = VendorImage.of(image.title(), image.meanOverFrames());
    List<Region> regions =
        rule.outlines(raw, standard.map(Standard::deviation).orElseGet(raw::deviation));
    String words = "Each source was outlined by " + rule.words() + ", above the image's median";
    List<String> warnings = new ArrayList<>();
    double factor = 1;
    double offsetUg = 0;
    if (!vials.isEmpty()) {
      Scale scale = Scale.of(raw.image(), regions, References.onGrid(vials, checked));
      factor = scale.factor();
      words += ", and scaled to " + References.vials(scale) + "; they were outlined alike";
      warnings.addAll(References.warnings(scale, image.title()));
    } else if (standard.isPresent()) {
      CalibrationLine line = standard.get().line(rule);
      factor = Standard.perUnit(line, image.grid());
      offsetUg = line.ironOf(0);
      words += ", and read from the line of standards that were outlined alike";
      double largest =
          Measurement.of(raw.image(), regions).stream()
              .mapToDouble(Measurement::iron)
              .max()
              .orElse(0);
      warnings.addAll(
          standard
              .get()
              .warnings(image.title(), image.grid(), Double.NaN, factor * largest + offsetUg));
    }
    double each = factor;
    Hyperstack scaled = image.map(values -> values.minus(raw.level()).times(each));
    return Findings.byRule(
        checked
            .withValues(equals(NONE) ? scaled : scaled.inUnit(Hyperstack.MICROGRAMS))
            .withWarnings(warnings),
        regions,
        offsetUg,
        words);
  }
}
