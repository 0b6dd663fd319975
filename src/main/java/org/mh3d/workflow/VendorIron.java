package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.Look;
import org.mh3d.io.image.References;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Scale;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.report.Findings;
import org.mh3d.report.Methods;
import org.mh3d.report.StandardWords;
import org.mh3d.vendor.ScannerBlur;
import org.mh3d.vendor.Sharpened;
import org.mh3d.vendor.Standard;
import org.mh3d.vendor.VialFit;

/**
 * A vendor's image with the iron behind each of its frames.
 *
 * @param given with NaN for padding
 * @param basis what its blur and its scale come from, in words
 */
record VendorIron(CheckedIron given, List<Sharpened> frames, String basis, List<String> warnings) {
  static VendorIron byStandard(CheckedIron given, Standard standard, Progress progress) {
    Hyperstack image = given.image();
    List<Sharpened> frames = eachFrame(image, frame -> standard.sharpen(frame, progress));
    double largest =
        frames.stream()
            .flatMap(frame -> frame.uncertainty().sites().stream())
            .mapToDouble(Uncertainty.Site::iron)
            .max()
            .orElse(0);
    return new VendorIron(
        given,
        frames,
        "%s standard(s), with a standard error of %s"
            .formatted(standard.vials(), Numbers.percent(standard.slopeError())),
        standard.warnings(image.title(), image.grid(), frames.get(0).noiseDensity(), largest));
  }

  /** A series takes its blur and its scale from its mean. Empty if the vials show no blur. */
  static Optional<VendorIron> byVials(
      CheckedIron given, List<Scale.Vial> vials, Progress progress) {
    Hyperstack image = given.image();
    return VialFit.of(image.meanOverFrames(), References.onGrid(vials, given), progress)
        .map(
            fit -> {
              Sharpened mean = fit.sharpened();
              return new VendorIron(
                  given,
                  image.frames() == 1
                      ? List.of(mean)
                      : eachFrame(
                          image,
                          frame ->
                              Sharpened.of(
                                  frame, mean.blur(), mean.uncertainty().calibration(), progress)),
                  References.vials(fit.scale()),
                  References.warnings(fit.scale(), image.title()));
            });
  }

  private static List<Sharpened> eachFrame(Hyperstack image, Function<Volume, Sharpened> solve) {
    return IntStream.range(0, image.frames()).mapToObj(image::volume).map(solve).toList();
  }

  /** With the scale that some vials give in place of its own. */
  VendorIron scaledBy(List<Scale.Vial> vials) {
    Volume mean = sharp().image().meanOverFrames();
    Scale scale = frames.get(0).scaleOf(mean, References.onGrid(vials, given));
    return new VendorIron(
        given,
        frames.stream().map(frame -> frame.scaledBy(scale, vials)).toList(),
        "the standards, and scaled to " + References.vials(scale),
        Stream.concat(warnings.stream(), References.warnings(scale, given.image().title()).stream())
            .toList());
  }

  /** An iron image like any that a raw scan gives. */
  CheckedIron sharp() {
    List<Uncertainty> known = frames.stream().map(Sharpened::uncertainty).toList();
    ScannerBlur blur = frames.get(0).blur();
    return image(
        frame -> frames.get(frame).iron().values(),
        ImageRecord.of(IronImage.CONTENT)
            .with(UncertaintyJson.KEY, UncertaintyJson.line(known))
            .with(
                Findings.DETECTION_LIMIT_KEY,
                ImageRecord.exact(known.stream().mapToDouble(Uncertainty::detectionLimit)))
            .with(
                Methods.CONVERSION_KEY,
                "The scanner's own image was deconvolved with its blur, %s wide at half maximum. Blur and scale were fitted to %s."
                    .formatted(StandardWords.width(blur), basis)));
  }

  /** In µg a voxel, such that a source in the middle of the view sums to its iron. */
  CheckedIron blurred() {
    Hyperstack image = given.image();
    double perUg = frames.get(0).blur().sumOver(image.grid());
    return image(
        frame ->
            image.layers().get(frame).values().minus(frames.get(frame).level()).times(1 / perUg),
        ImageRecord.of(IronImage.CONTENT)
            .with(CheckedIron.FOREIGN_KEY, "true")
            .with(
                Methods.CONVERSION_KEY,
                "The scanner's own image was scaled to µg, less its background and with its blur. The scale was fitted to %s."
                    .formatted(basis)));
  }

  private CheckedIron image(IntFunction<Planes> values, ImageRecord record) {
    Hyperstack image = given.image();
    List<Hyperstack.Layer> layers =
        IntStream.range(0, frames.size())
            .mapToObj(
                frame ->
                    new Hyperstack.Layer(image.layers().get(frame).label(), values.apply(frame)))
            .toList();
    List<String> said = new ArrayList<>(given.warnings());
    said.addAll(warnings);
    if (!frames.stream().allMatch(Sharpened::fits)) {
      said.add(
          "The blur does not fit %s: it leaves %s of a source's signal, so amounts may be wrong, and their intervals are widened. The likely causes are other scanner settings, another tracer or state of it, vials that are larger than the sources, or a saturated signal."
              .formatted(
                  image.title(),
                  Numbers.percent(
                      frames.stream()
                          .mapToDouble(frame -> frame.uncertainty().misfit())
                          .max()
                          .orElseThrow())));
    }
    Hyperstack iron =
        new Hyperstack(
            image.title(),
            image.grid(),
            image.sliceAxis(),
            layers,
            layers.size(),
            List.of(),
            Hyperstack.MICROGRAMS,
            Look.AMOUNT,
            given
                .placement()
                .addTo(record)
                .with(IronImage.FRAME_COUNT_KEY, Integer.toString(layers.size()))
                .with(
                    "total_iron",
                    ImageRecord.exact(
                        layers.stream().mapToDouble(layer -> layer.values().withoutGaps().sum())))
                .with("warnings", String.join(" ", said)));
    return CheckedIron.untouched(iron.withRecord(iron.fullRecord())).withWarnings(said);
  }
}
