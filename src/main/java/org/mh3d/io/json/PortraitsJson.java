package org.mh3d.io.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.portrait.Disturbances;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scanner;

/** All that portraits hold apart from their pixels, as one line of JSON. */
public final class PortraitsJson {
  private PortraitsJson() {}

  public static String line(Portraits portraits) {
    JsonObject json = new JsonObject();
    json.add("scanner", ScannerJson.of(portraits.scanner()));
    json.add("receive_chain", ScannerJson.of(portraits.chain()));
    json.add("iron_ug", JsonValue.of(portraits.ironUg()));
    json.add("channels", JsonValue.array(portraits.channels(), PortraitsJson::channelJson));
    json.add("warnings", JsonValue.array(portraits.warnings(), JsonPrimitive::new));
    json.addProperty("removed_offset", portraits.removedOffset().name().toLowerCase(Locale.ROOT));
    json.add("disturbances", disturbancesJson(portraits.disturbances()));
    PortraitGrid grid = portraits.grid();
    json.addProperty("slab_axis", grid.slabAxis().toString());
    json.add("rim_mm", JsonValue.of(grid.rimMm()));
    for (Axis axis : Axis.ALL) {
      json.add(
          axis + "_mm",
          JsonValue.array(Arrays.stream(grid.along(axis)).boxed().toList(), JsonPrimitive::new));
    }
    return json.toString();
  }

  private static JsonElement channelJson(Portrait portrait) {
    JsonObject json = ScannerJson.of(portrait.channel());
    json.addProperty("rotation_rad", portrait.rotationRad());
    json.addProperty("noise_volts", portrait.noiseVolts());
    return json;
  }

  /** The portraits that a line describes, with no pixels in their channels. */
  public static Portraits outline(String line, String source) {
    JsonValue json = JsonValue.parse(line, "The record of " + source);
    Scanner scanner = ScannerJson.scanner(json.get("scanner"));
    Planes none = Planes.zeros(new Shape(0, 0, 0));
    return new Portraits(
        source,
        scanner,
        ScannerJson.chain(json.get("receive_chain")),
        new PortraitGrid(
            positions(json.get("x_mm")),
            positions(json.get("y_mm")),
            positions(json.get("z_mm")),
            json.get("slab_axis").axis(),
            json.get("rim_mm").vector()),
        json.get("channels")
            .nonEmptyList(
                channel ->
                    new Portrait(
                        ScannerJson.channel(channel, scanner),
                        none,
                        null,
                        channel.get("rotation_rad").number(),
                        channel.get("noise_volts").number())),
        json.positiveOrNull("iron_ug"),
        json.get("warnings").list(JsonValue::text),
        removedOffset(json.get("removed_offset")),
        json.optional("disturbances").map(PortraitsJson::disturbances).orElse(Disturbances.NONE));
  }

  private static JsonElement disturbancesJson(Disturbances found) {
    JsonObject json = new JsonObject();
    json.addProperty("bursts", found.bursts());
    json.addProperty("bad_repeats", found.badRepeats());
    json.addProperty("wander_axis", found.wanderAxis().map(Axis::toString).orElse(null));
    json.addProperty("wander_volts", found.wanderVolts());
    json.addProperty("noise_factor", found.noiseFactor());
    json.addProperty("focus_lag_periods", found.focusLagPeriods());
    return json;
  }

  private static Disturbances disturbances(JsonValue json) {
    return new Disturbances(
        json.get("bursts").integer(0, Integer.MAX_VALUE),
        json.get("bad_repeats").integer(0, Integer.MAX_VALUE),
        json.nullable("wander_axis").map(JsonValue::axis),
        json.get("wander_volts").number(),
        json.get("noise_factor").positive(),
        json.get("focus_lag_periods").number());
  }

  private static double[] positions(JsonValue json) {
    double[] positions =
        json.nonEmptyList(JsonValue::number).stream().mapToDouble(Double::doubleValue).toArray();
    if (IntStream.range(1, positions.length).anyMatch(i -> positions[i] <= positions[i - 1])) {
      throw json.expected("ascending");
    }
    return positions;
  }

  private static PortraitSettings.Offset removedOffset(JsonValue json) {
    return json.element().isJsonNull()
        ? PortraitSettings.Offset.NONE
        : Arrays.stream(PortraitSettings.Offset.values())
            .filter(kind -> kind.name().equalsIgnoreCase(json.text()))
            .findFirst()
            .orElseThrow(() -> json.expected("none, constant or drift"));
  }
}
