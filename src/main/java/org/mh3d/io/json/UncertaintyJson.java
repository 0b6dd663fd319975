package org.mh3d.io.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.reconstruction.Uncertainty;

/** What an image's intervals are made from, as one line of its record. */
public final class UncertaintyJson {
  /** The record's key. */
  public static final String KEY = "uncertainty_json";

  /** Version 1 had no leftovers. */
  private static final int FORMAT_VERSION = 2;

  private UncertaintyJson() {}

  /** Takes one for each frame. */
  public static String line(List<Uncertainty> frames) {
    JsonObject json = new JsonObject();
    json.addProperty("format_version", FORMAT_VERSION);
    json.add("frames", JsonValue.array(frames, UncertaintyJson::tree));
    return json.toString();
  }

  private static JsonElement tree(Uncertainty frame) {
    JsonObject json = new JsonObject();
    json.add("calibration_error", brief(frame.calibration()));
    json.add("misfit", brief(frame.misfit()));
    // JSON has no infinity, which ℓ is along a field-free line.
    json.add("lengths_per_mm", brief(inverse(frame.lengthsMm())));
    json.add("sparsity", brief(frame.sparsity()));
    json.add("centre_mm", JsonValue.of(frame.centreMm()));
    json.add("reach_mm", JsonValue.of(frame.reachMm()));
    json.add("noises", JsonValue.array(frame.noises(), UncertaintyJson::brief));
    json.add("sites", JsonValue.array(frame.sites(), UncertaintyJson::tree));
    json.add("leftovers", JsonValue.array(frame.leftovers(), UncertaintyJson::tree));
    return json;
  }

  private static JsonElement tree(Uncertainty.Leftover leftover) {
    JsonObject json = new JsonObject();
    json.add("centre_mm", brief(leftover.centreMm()));
    json.add("signal", brief(leftover.signal()));
    return json;
  }

  private static JsonElement tree(Uncertainty.Site site) {
    JsonObject json = new JsonObject();
    json.add("centre_mm", brief(site.centreMm()));
    json.add("reach_mm", brief(site.reachMm()));
    json.add("iron", brief(site.iron()));
    json.add("cropped", brief(site.cropped()));
    json.add("relaxation_us", brief(site.relaxationUs()));
    json.add("state_error", brief(site.stateError()));
    json.add("misfit", brief(site.misfit()));
    json.add("noise", brief(site.noise()));
    return json;
  }

  static JsonElement brief(double value) {
    return JsonValue.of(OptionalDouble.of(Numbers.rounded(value)));
  }

  static JsonElement brief(Vec3 vector) {
    return JsonValue.array(Axis.ALL, axis -> brief(vector.get(axis)));
  }

  private static Vec3 inverse(Vec3 vector) {
    return Vec3.of(axis -> 1 / Math.abs(vector.get(axis)));
  }

  /** One for each frame; none if a later release wrote the line. */
  public static List<Uncertainty> parse(String line, String imageName) {
    JsonValue json = JsonValue.parse(line, "The " + KEY + " of " + imageName);
    double version = json.get("format_version").number();
    return version == 1 || version == FORMAT_VERSION
        ? json.get("frames").list(frame -> frame(frame, version > 1))
        : List.of();
  }

  private static Uncertainty frame(JsonValue json, boolean hasLeftovers) {
    List<Double> noises = json.get("noises").list(JsonValue::positive);
    if (noises.size() != Uncertainty.PLACES.voxels()) {
      throw json.get("noises").expected(Uncertainty.PLACES.voxels() + " numbers");
    }
    Vec3 reach = json.get("reach_mm").vector();
    if (Axis.ALL.stream().anyMatch(axis -> reach.get(axis) <= 0)) {
      throw json.get("reach_mm").expected("three numbers above 0");
    }
    return new Uncertainty(
        size(json.get("calibration_error")),
        size(json.get("misfit")),
        inverse(json.get("lengths_per_mm").vector()),
        json.get("sparsity").positive(),
        json.get("centre_mm").vector(),
        reach,
        noises,
        json.get("sites").list(UncertaintyJson::site),
        hasLeftovers ? json.get("leftovers").list(UncertaintyJson::leftover) : List.of());
  }

  private static Uncertainty.Leftover leftover(JsonValue json) {
    return new Uncertainty.Leftover(json.get("centre_mm").vector(), size(json.get("signal")));
  }

  private static Uncertainty.Site site(JsonValue json) {
    return new Uncertainty.Site(
        json.get("centre_mm").vector(),
        json.get("reach_mm").vector(),
        json.get("iron").positive(),
        size(json.get("cropped")),
        json.nullable("relaxation_us").map(UncertaintyJson::size).orElse(Double.NaN),
        size(json.get("state_error")),
        size(json.get("misfit")),
        size(json.get("noise")));
  }

  private static double size(JsonValue json) {
    if (json.number() < 0) {
      throw json.expected("0 or more");
    }
    return json.number();
  }
}
