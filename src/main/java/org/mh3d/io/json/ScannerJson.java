package org.mh3d.io.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

/** A scanner, its receive chain and its channels as JSON. Passes and receivers count from 1. */
final class ScannerJson {
  private static final int HIGHEST_HARMONIC = 10_000;

  private ScannerJson() {}

  static JsonObject of(Scanner scanner) {
    JsonObject json = new JsonObject();
    json.add("gradient_t_per_m", JsonValue.of(scanner.gradientTeslaPerM()));
    json.add("drive_frequency_hz", JsonValue.of(scanner.driveFrequencyHz()));
    json.add("passes", JsonValue.array(scanner.passes(), ScannerJson::passJson));
    return json;
  }

  static JsonObject of(ReceiveChain chain) {
    JsonObject json = new JsonObject();
    json.addProperty("corrected", chain.corrected());
    json.add(
        "transfer",
        JsonValue.array(
            chain.transfer(),
            receiver ->
                JsonValue.array(new TreeMap<>(receiver).entrySet(), ScannerJson::responseJson)));
    if (!chain.unit().isEmpty()) {
      json.addProperty("unit", chain.unit());
    }
    if (!chain.induction().isEmpty()) {
      json.add("induction", JsonValue.array(chain.induction(), JsonPrimitive::new));
    }
    if (chain.backgroundSubtracted()) {
      json.addProperty("background_subtracted", true);
    }
    return json;
  }

  static JsonObject of(Channel channel) {
    JsonObject json = new JsonObject();
    json.addProperty("pass", channel.pass() + 1);
    json.addProperty("receiver", channel.receiver() + 1);
    json.addProperty("harmonic", channel.harmonic());
    return json;
  }

  private static JsonElement passJson(Pass pass) {
    JsonObject json = new JsonObject();
    json.addProperty("drive_axis", pass.driveAxis().toString());
    json.addProperty("drive_amplitude_mt", pass.amplitudeMt());
    json.add(
        "receive_axes",
        JsonValue.array(pass.receiveAxes(), axis -> new JsonPrimitive(axis.toString())));
    if (!pass.turn().equals(Turn.NONE)) {
      json.addProperty("bore", pass.turn().bore().toString());
      json.addProperty("angle_deg", pass.turn().degrees());
    }
    return json;
  }

  private static JsonElement responseJson(Map.Entry<Integer, Complex> response) {
    JsonObject json = new JsonObject();
    json.addProperty("harmonic", response.getKey());
    json.addProperty("re", response.getValue().getReal());
    json.addProperty("im", response.getValue().getImaginary());
    return json;
  }

  static Scanner scanner(JsonValue json) {
    List<Pass> passes =
        json.get("passes")
            .nonEmptyList(
                pass ->
                    new Pass(
                        pass.get("drive_axis").axis(),
                        pass.get("drive_amplitude_mt").positive(),
                        pass.get("receive_axes").nonEmptyList(JsonValue::axis),
                        pass.optional("angle_deg")
                            .map(angle -> new Turn(pass.get("bore").axis(), angle.number()))
                            .orElse(Turn.NONE)));
    if (passes.stream().map(pass -> pass.receiveAxes().size()).distinct().count() > 1) {
      throw json.get("passes").expected("passes with as many receive_axes each");
    }
    return new Scanner(
        json.get("gradient_t_per_m").vector(), json.positiveOrNull("drive_frequency_hz"), passes);
  }

  static ReceiveChain chain(JsonValue json) {
    return new ReceiveChain(
        json.get("corrected").flag(),
        json.get("transfer").list(ScannerJson::responses),
        json.optional("unit").map(JsonValue::text).orElse(""),
        json.optional("induction").map(all -> all.list(ScannerJson::factor)).orElse(List.of()),
        json.optional("background_subtracted").map(JsonValue::flag).orElse(false));
  }

  private static double factor(JsonValue json) {
    if (json.number() == 0) {
      throw json.expected("a factor other than 0");
    }
    return json.number();
  }

  private static Map<Integer, Complex> responses(JsonValue receiver) {
    Map<Integer, Complex> responses = new HashMap<>();
    for (JsonValue response : receiver.list(item -> item)) {
      responses.put(
          response.get("harmonic").integer(0, Integer.MAX_VALUE),
          new Complex(response.get("re").number(), response.get("im").number()));
    }
    return responses;
  }

  static Channel channel(JsonValue json, Scanner scanner) {
    return new Channel(
        json.get("pass").integer(1, scanner.passes().size()) - 1,
        json.get("receiver").integer(1, scanner.receiverCount()) - 1,
        json.get("harmonic").integer(2, HIGHEST_HARMONIC));
  }
}
