package org.mh3d.io.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.io.Texts;
import org.mh3d.vendor.GrowthCurves;
import org.mh3d.vendor.ScannerBlur;
import org.mh3d.vendor.Standard;

/** A {@link Standard} as versioned JSON. */
public final class StandardJson {
  private static final String FORMAT = "mh3d-standard";
  private static final int FORMAT_VERSION = 1;

  /** A blur has about a hundred Gaussians. */
  private static final int MOST_TERMS = 500;

  private StandardJson() {}

  /** The file's text, with the record of how it was made. The results are for people to read. */
  public static String document(Standard standard, Map<String, String> record) {
    JsonObject json = new JsonObject();
    json.addProperty("format", FORMAT);
    json.addProperty("format_version", FORMAT_VERSION);
    json.add("results", results(standard));
    json.add("record", JsonValue.of(record));
    json.add("voxel_mm", JsonValue.of(standard.stepsMm()));
    json.addProperty("noise", standard.deviation());
    json.addProperty("noise_density", standard.noiseDensity());
    json.addProperty("signal_error", standard.signalError());
    json.add("standards", JsonValue.array(standard.samples(), StandardJson::sample));
    JsonObject blur = new JsonObject();
    blur.addProperty("misfit", standard.blur().misfit());
    blur.add(
        "deviations_mm", JsonValue.array(standard.blur().deviationsMm(), StandardJson::widths));
    blur.add("heights", numbers(standard.blur().heights()));
    blur.add("errors", JsonValue.array(standard.blur().errors(), StandardJson::numbers));
    json.add("blur", blur);
    return JsonValue.document(json);
  }

  private static JsonElement results(Standard standard) {
    JsonObject json = new JsonObject();
    json.addProperty("slope_per_ug", standard.line().slope());
    json.addProperty("slope_error", standard.slopeError());
    json.addProperty("intercept", standard.line().intercept());
    json.add("r_squared", JsonValue.of(OptionalDouble.of(standard.line().rSquared())));
    json.addProperty("detection_limit_ug", standard.detectionLimitUg());
    json.addProperty("quantification_limit_ug", standard.quantificationLimitUg());
    json.add("fwhm_mm", widths(standard.blur().fwhmMm()));
    return json;
  }

  private static JsonElement sample(Standard.Sample sample) {
    JsonObject json = new JsonObject();
    json.addProperty("image", sample.name());
    json.addProperty("iron_ug", sample.ironUg());
    json.addProperty("signal", sample.signal());
    json.addProperty("used", sample.used());
    sample
        .curves()
        .ifPresent(
            curves -> {
              JsonObject growth = new JsonObject();
              growth.addProperty("peak", curves.peak());
              growth.add("fwhm_mm", JsonValue.of(OptionalDouble.of(curves.fwhmMm())));
              growth.add("above", numbers(curves.above()));
              growth.add("within", numbers(curves.within()));
              json.add("growth", growth);
            });
    return json;
  }

  /** A projection has no width across it, which is written as 0. */
  private static JsonElement widths(Vec3 mm) {
    return JsonValue.of(Vec3.of(axis -> Double.isFinite(mm.get(axis)) ? mm.get(axis) : 0));
  }

  private static JsonElement numbers(double[] values) {
    return JsonValue.array(Arrays.stream(values).boxed().toList(), JsonPrimitive::new);
  }

  public static Standard read(Path file) {
    if (!CalibrationJson.isJson(file)) {
      throw new BadInputException(
          file + " is no standard. Give the JSON file that standards (Fit Iron Standards) saved.");
    }
    JsonValue json = JsonValue.parse(Texts.read(file), file.toString());
    json.requireFormat(
        FORMAT,
        FORMAT_VERSION,
        "standard. Give the file that standards (Fit Iron Standards) saved",
        "fit the standards again");
    Standard standard =
        new Standard(
            blur(json.get("blur")),
            json.get("standards").nonEmptyList(StandardJson::sample),
            json.get("voxel_mm").vector(),
            json.get("noise").number(),
            json.get("noise_density").number(),
            json.get("signal_error").number());
    if (!standard.isRising()) {
      throw json.get("standards").expected("a list whose signal rises with its iron");
    }
    return standard;
  }

  private static ScannerBlur blur(JsonValue json) {
    List<Vec3> deviations =
        json.get("deviations_mm").nonEmptyList(JsonValue::vector).stream()
            .map(mm -> Vec3.of(axis -> mm.get(axis) > 0 ? mm.get(axis) : Double.POSITIVE_INFINITY))
            .toList();
    ScannerBlur blur =
        new ScannerBlur(
            deviations,
            numbers(json.get("heights"), deviations.size()),
            json.get("errors").list(draw -> numbers(draw, deviations.size())),
            json.get("misfit").number());
    if (deviations.size() > MOST_TERMS
        || blur.axes().isEmpty()
        || Math.abs(blur.peak() - 1) > 1e-3
        || deviations.stream()
            .anyMatch(
                mm ->
                    Axis.ALL.stream()
                        .anyMatch(
                            axis -> Double.isFinite(mm.get(axis)) != blur.axes().contains(axis)))) {
      throw json.expected("Gaussians with widths along the same axes, and a peak of 1");
    }
    return blur;
  }

  private static Standard.Sample sample(JsonValue json) {
    return new Standard.Sample(
        json.get("image").text(),
        json.get("iron_ug").number(),
        json.get("signal").number(),
        json.get("used").flag(),
        json.optional("growth")
            .map(
                growth ->
                    new GrowthCurves(
                        growth.get("peak").positive(),
                        growth.positiveOrNull("fwhm_mm").orElse(Double.NaN),
                        numbers(growth.get("above"), GrowthCurves.THRESHOLDS),
                        growth.get("within").nonEmptyList(JsonValue::number).stream()
                            .mapToDouble(sum -> sum)
                            .toArray())));
  }

  private static double[] numbers(JsonValue json, int count) {
    List<Double> values = json.list(JsonValue::number);
    if (values.size() != count) {
      throw json.expected(count + " numbers");
    }
    return values.stream().mapToDouble(value -> value).toArray();
  }
}
