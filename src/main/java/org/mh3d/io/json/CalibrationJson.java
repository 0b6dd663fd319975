package org.mh3d.io.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.io.Texts;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Dynamics;
import org.mh3d.scan.Scanner;

/** A calibration as versioned JSON. Numbers read back exactly. */
public final class CalibrationJson {
  private static final String FORMAT = "mh3d-calibration";
  private static final String DISCREPANCY = "discrepancy";
  private static final String SIGNAL = "signal_share";
  private static final String DRIVE = "drive_at_sample_mt";
  private static final int FORMAT_VERSION = 3;

  private static final int OPENING_BYTES = 256;
  private static final double SHARE_ROUNDING = 1e-3;

  private CalibrationJson() {}

  /** Whether a file is meant as JSON, by its start or by its name. */
  public static boolean isJson(Path file) {
    String opening = Texts.opening(file, OPENING_BYTES);
    return opening.stripLeading().startsWith("{")
        || opening.contains('"' + FORMAT + '"')
        || file.toString().toLowerCase(Locale.ROOT).endsWith(".json");
  }

  public static Calibration read(Path file) {
    return parse(Texts.read(file), file.toString());
  }

  /** The file's text, with the record of how the calibration was made. */
  public static String document(Calibration calibration, Map<String, String> record) {
    JsonObject json = tree(calibration);
    json.add("record", JsonValue.of(record));
    return JsonValue.document(json);
  }

  /** The calibration on one line, for an image's record. */
  public static String line(Calibration calibration) {
    return tree(calibration).toString();
  }

  private static JsonObject tree(Calibration calibration) {
    JsonObject json = new JsonObject();
    json.addProperty("format", FORMAT);
    json.addProperty("format_version", FORMAT_VERSION);
    json.addProperty("misfit", calibration.misfit());
    json.add("fit_error", JsonValue.of(calibration.fitError()));
    json.add("iron_error", JsonValue.of(calibration.ironError()));
    json.add("iron_ug", JsonValue.of(calibration.ironUg()));
    json.add(
        "sample_position_mm",
        calibration.samplePositionMm().map(JsonValue::of).orElse(JsonNull.INSTANCE));
    json.add("scanner", ScannerJson.of(calibration.scanner()));
    json.add("receive_chain", ScannerJson.of(calibration.chain()));
    json.addProperty("with_coil_map", calibration.withCoilMap());
    if (!calibration.driveAtSampleMt().isEmpty()) {
      json.add(
          DRIVE,
          JsonValue.of(Vec3.of(axis -> calibration.driveAtSampleMt().getOrDefault(axis, 0.0))));
    }
    JsonObject tracer = new JsonObject();
    tracer.add("cores", JsonValue.array(calibration.tracer().cores(), CalibrationJson::coreJson));
    tracer.addProperty("relaxation_us", calibration.tracer().relaxationUs());
    tracer.addProperty("relaxation_factor", calibration.tracer().law().factor());
    tracer.addProperty("relaxation_power", calibration.tracer().law().power());
    calibration
        .tracer()
        .discrepancy()
        .ifPresent(known -> tracer.add(DISCREPANCY, DiscrepancyJson.of(known)));
    json.add("tracer", tracer);
    json.add("gains", JsonValue.array(calibration.gains(), CalibrationJson::gainJson));
    json.add("warnings", JsonValue.array(calibration.warnings(), JsonPrimitive::new));
    return json;
  }

  private static JsonElement coreJson(Tracer.Core core) {
    JsonObject json = new JsonObject();
    json.addProperty("diameter_nm", core.diameterNm());
    json.addProperty("share", core.share());
    core.dynamics().ifPresent(own -> json.addProperty(key(own.mechanism()), own.measure()));
    core.signal().ifPresent(share -> json.addProperty(SIGNAL, share));
    return json;
  }

  private static JsonElement gainJson(Gain gain) {
    JsonObject json = ScannerJson.of(gain.channel());
    json.addProperty("volts", gain.volts());
    json.addProperty("phase_rad", gain.phaseRad());
    json.addProperty("lag_rad", gain.lagRad());
    json.add("misfit", JsonValue.of(OptionalDouble.of(gain.misfit())));
    return json;
  }

  /** Reads a document or a line. The source is what messages call it. */
  public static Calibration parse(String text, String source) {
    JsonValue json = JsonValue.parse(text, source);
    int version =
        json.requireFormat(
            FORMAT,
            FORMAT_VERSION,
            "calibration. Give the file that calibrate saved, or a scan of a small sample",
            "calibrate again");
    Scanner scanner = ScannerJson.scanner(json.get("scanner"));
    List<Gain> gains = json.get("gains").nonEmptyList(gain -> gain(gain, scanner));
    if (gains.stream().map(Gain::channel).distinct().count() < gains.size()) {
      throw json.get("gains").expected("a list with each channel once");
    }
    return new Calibration(
        source,
        scanner,
        ScannerJson.chain(json.get("receive_chain")),
        tracer(json.get("tracer"), version),
        gains,
        json.positiveOrNull("iron_ug"),
        json.nullable("sample_position_mm").map(JsonValue::vector),
        json.get("misfit").number(),
        json.get("warnings").list(JsonValue::text),
        json.get("with_coil_map").flag(),
        version < 2 ? OptionalDouble.empty() : error(json, "fit_error"),
        version < 2 ? OptionalDouble.empty() : error(json, "iron_error"),
        drives(json, scanner));
  }

  private static Map<Axis, Double> drives(JsonValue json, Scanner scanner) {
    Map<Axis, Double> drives = new EnumMap<>(Axis.class);
    Optional<JsonValue> given = json.optional(DRIVE);
    if (given.isPresent()) {
      Vec3 shown = given.get().vector();
      scanner.passes().forEach(pass -> drives.put(pass.driveAxis(), shown.get(pass.driveAxis())));
      if (drives.values().stream().anyMatch(mt -> !(mt > 0))) {
        throw given.get().expected("positive on each drive's axis");
      }
    }
    return drives;
  }

  private static OptionalDouble error(JsonValue json, String name) {
    return json.nullable(name).stream().mapToDouble(CalibrationJson::notNegative).findFirst();
  }

  private static double notNegative(JsonValue json) {
    if (json.number() < 0) {
      throw json.expected("0 or more");
    }
    return json.number();
  }

  private static Tracer tracer(JsonValue json, int version) {
    List<Tracer.Core> cores = json.get("cores").nonEmptyList(CalibrationJson::core);
    if (Math.abs(cores.stream().mapToDouble(Tracer.Core::share).sum() - 1) > SHARE_ROUNDING) {
      throw json.get("cores").expected("sizes whose shares add up to 1");
    }
    return new Tracer(
        cores,
        json.get("relaxation_us").number(),
        version < 2
            ? Tracer.Law.USUAL
            : new Tracer.Law(
                notNegative(json.get("relaxation_factor")),
                json.get("relaxation_power").positive()),
        json.optional(DISCREPANCY).map(DiscrepancyJson::parse));
  }

  private static String key(Dynamics.Mechanism mechanism) {
    return mechanism == Dynamics.Mechanism.NEEL ? "neel_barrier_kt" : "brown_time_us";
  }

  private static Tracer.Core core(JsonValue json) {
    List<Dynamics> dynamics = new ArrayList<>();
    for (Dynamics.Mechanism mechanism : Dynamics.Mechanism.values()) {
      json.optional(key(mechanism))
          .ifPresent(
              value -> {
                if (value.positive() > Dynamics.largest(mechanism)) {
                  throw value.expected("at most " + Numbers.brief(Dynamics.largest(mechanism)));
                }
                dynamics.add(new Dynamics(mechanism, value.positive()));
              });
    }
    if (dynamics.size() > 1) {
      throw json.expected("a population with a barrier or a Brownian time, not both");
    }
    return new Tracer.Core(
        json.get("diameter_nm").positive(),
        json.get("share").number(),
        dynamics.stream().findFirst(),
        json.optional(SIGNAL).stream().mapToDouble(JsonValue::positive).findFirst());
  }

  private static Gain gain(JsonValue json, Scanner scanner) {
    return new Gain(
        ScannerJson.channel(json, scanner),
        notNegative(json.get("volts")),
        json.get("phase_rad").number(),
        json.get("lag_rad").number(),
        json.nullable("misfit").map(JsonValue::number).orElse(Double.NaN));
  }
}
