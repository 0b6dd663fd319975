package org.mh3d.io.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.reconstruction.Uncertainty;

/** What an image's intervals are made from, as one line of its record. */
public final class UncertaintyJson {
  /** The record's key. */
  public static final String KEY = "uncertainty_json";

  /** Written only where there are shares, so that earlier releases read all other images. */
  private static final int WITH_SHARES = 4;

  /** Versions 1 and 2 held each site's errors apart, and no covariance. */
  private static final int WITH_COVARIANCE = 3;

  /** Their intervals took a site's errors so many times. */
  private static final double OLD_FACTOR = 1.5;

  private UncertaintyJson() {}

  /** Takes one for each frame. */
  public static String line(List<Uncertainty> frames) {
    JsonObject json = new JsonObject();
    boolean shared =
        frames.stream()
            .flatMap(frame -> frame.sites().stream())
            .anyMatch(site -> !site.shares().isEmpty());
    json.addProperty("format_version", shared ? WITH_SHARES : WITH_COVARIANCE);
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
    json.add("model_errors", JsonValue.array(frame.modelErrors(), UncertaintyJson::tree));
    return json;
  }

  private static JsonElement tree(Uncertainty.ModelError error) {
    JsonObject json = new JsonObject();
    json.add("centre_mm", brief(error.centreMm()));
    json.add("reach_mm", brief(error.reachMm()));
    json.add("signal", brief(error.signal()));
    return json;
  }

  private static JsonElement tree(Uncertainty.Site site) {
    JsonObject json = new JsonObject();
    json.add("centre_mm", brief(site.centreMm()));
    json.add("reach_mm", brief(site.reachMm()));
    json.add("iron", brief(site.iron()));
    json.add("cropped", brief(site.cropped()));
    json.add("relaxation_us", brief(site.relaxationUs()));
    json.add("noise", brief(site.noise()));
    json.add("covariances", JsonValue.array(site.covariances(), UncertaintyJson::brief));
    if (!site.shares().isEmpty()) {
      json.add("shares", JsonValue.array(site.shares(), UncertaintyJson::tree));
    }
    return json;
  }

  private static JsonElement tree(Uncertainty.Share share) {
    JsonObject json = new JsonObject();
    json.add("value", brief(share.value()));
    json.add("error", brief(share.error()));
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
    return version == 1 || version == 2 || version == WITH_COVARIANCE || version == WITH_SHARES
        ? json.get("frames").list(frame -> frame(frame, (int) version))
        : List.of();
  }

  private static Uncertainty frame(JsonValue json, int version) {
    List<Double> noises = json.get("noises").list(JsonValue::positive);
    if (noises.size() != Uncertainty.PLACES.voxels()) {
      throw json.get("noises").expected(Uncertainty.PLACES.voxels() + " numbers");
    }
    Vec3 reach = json.get("reach_mm").vector();
    if (Axis.ALL.stream().anyMatch(axis -> reach.get(axis) <= 0)) {
      throw json.get("reach_mm").expected("three numbers above 0");
    }
    boolean old = version < WITH_COVARIANCE;
    List<JsonValue> sites = json.get("sites").list(site -> site);
    return new Uncertainty(
        size(json.get("calibration_error")),
        size(json.get("misfit")),
        inverse(json.get("lengths_per_mm").vector()),
        json.get("sparsity").positive(),
        json.get("centre_mm").vector(),
        reach,
        noises,
        IntStream.range(0, sites.size())
            .mapToObj(
                s ->
                    site(
                        sites.get(s),
                        old ? oldCovariances(sites, s) : covariances(sites.get(s), s)))
            .toList(),
        old
            ? oldErrors(json, version)
            : json.get("model_errors")
                .list(error -> modelError(error, error.get("reach_mm").vector())));
  }

  private static List<Double> covariances(JsonValue site, int number) {
    List<Double> row = site.get("covariances").list(JsonValue::number);
    if (row.size() != number + 1 || row.get(number) < 0) {
      throw site.get("covariances").expected(number + 1 + " number(s), the last 0 or more");
    }
    return row;
  }

  /** The sites' errors were added as they are, which is a correlation of one. */
  private static List<Double> oldCovariances(List<JsonValue> sites, int number) {
    double own = OLD_FACTOR * size(sites.get(number).get("state_error"));
    return sites.subList(0, number + 1).stream()
        .map(other -> own * OLD_FACTOR * size(other.get("state_error")))
        .toList();
  }

  /** Each site's misfit, and from version 2 the peaks of the residual. */
  private static List<Uncertainty.ModelError> oldErrors(JsonValue json, int version) {
    List<Uncertainty.ModelError> errors =
        new ArrayList<>(
            json.get("sites")
                .list(
                    site ->
                        new Uncertainty.ModelError(
                            site.get("centre_mm").vector(),
                            site.get("reach_mm").vector(),
                            OLD_FACTOR
                                * Math.max(size(site.get("misfit")), size(json.get("misfit")))
                                * site.get("iron").positive()
                                / Math.max(Double.MIN_NORMAL, size(site.get("noise"))))));
    if (version > 1) {
      errors.addAll(json.get("leftovers").list(peak -> modelError(peak, Vec3.ZERO)));
    }
    return errors;
  }

  private static Uncertainty.ModelError modelError(JsonValue json, Vec3 reachMm) {
    return new Uncertainty.ModelError(
        json.get("centre_mm").vector(), reachMm, size(json.get("signal")));
  }

  private static Uncertainty.Site site(JsonValue json, List<Double> covariances) {
    return new Uncertainty.Site(
        json.get("centre_mm").vector(),
        json.get("reach_mm").vector(),
        json.get("iron").positive(),
        size(json.get("cropped")),
        json.nullable("relaxation_us").map(UncertaintyJson::size).orElse(Double.NaN),
        size(json.get("noise")),
        covariances,
        json.optional("shares").map(all -> all.list(UncertaintyJson::share)).orElse(List.of()));
  }

  private static Uncertainty.Share share(JsonValue json) {
    return new Uncertainty.Share(size(json.get("value")), size(json.get("error")));
  }

  private static double size(JsonValue json) {
    if (json.number() < 0) {
      throw json.expected("0 or more");
    }
    return json.number();
  }
}
