package org.mh3d.io.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.mh3d.physics.Discrepancy;

/** A tracer's {@link Discrepancy}, within a calibration. */
final class DiscrepancyJson {
  /** More than any scan's slabs give. */
  private static final int MOST_BUMPS = 1000;

  private DiscrepancyJson() {}

  static JsonElement of(Discrepancy discrepancy) {
    JsonObject json = new JsonObject();
    json.addProperty("step_mt", discrepancy.bumps().stepMt());
    json.addProperty("columns", discrepancy.bumps().columns());
    json.addProperty("knee_mt", discrepancy.bumps().kneeMt());
    json.addProperty("rows", discrepancy.bumps().rows());
    json.add(
        "harmonics",
        JsonValue.array(
            List.copyOf(new TreeMap<>(discrepancy.weights()).entrySet()),
            DiscrepancyJson::harmonic));
    return json;
  }

  private static JsonElement harmonic(Map.Entry<Integer, List<Double>> weights) {
    JsonObject json = new JsonObject();
    json.addProperty("harmonic", weights.getKey());
    json.add("weights", JsonValue.array(weights.getValue(), JsonPrimitive::new));
    return json;
  }

  static Discrepancy parse(JsonValue json) {
    Discrepancy.Bumps bumps =
        new Discrepancy.Bumps(
            json.get("step_mt").positive(),
            json.get("columns").integer(1, MOST_BUMPS),
            json.get("knee_mt").positive(),
            json.get("rows").integer(1, MOST_BUMPS));
    Map<Integer, List<Double>> weights = new TreeMap<>();
    for (JsonValue harmonic : json.get("harmonics").list(each -> each)) {
      List<Double> own = harmonic.get("weights").list(JsonValue::number);
      if (own.size() != 2 * bumps.count()) {
        throw harmonic.get("weights").expected(2 * bumps.count() + " numbers");
      }
      weights.put(harmonic.get("harmonic").integer(1, Integer.MAX_VALUE), own);
    }
    return new Discrepancy(bumps, weights);
  }
}
