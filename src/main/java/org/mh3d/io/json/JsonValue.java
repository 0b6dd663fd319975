package org.mh3d.io.json;

import com.google.gson.FormattingStyle;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.stream.JsonReader;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;

/** A place in a JSON document. Its getters refuse a wrong type by naming the file and the place. */
record JsonValue(String source, String place, JsonElement element) {
  static JsonValue parse(String text, String source) {
    try (JsonReader reader = new JsonReader(new StringReader(text))) {
      JsonElement whole = read(reader, source);
      if (reader.peek() != com.google.gson.stream.JsonToken.END_DOCUMENT) {
        throw new IOException("More text follows " + reader);
      }
      return new JsonValue(source, "", whole);
    } catch (IOException | NumberFormatException e) {
      java.util.regex.Matcher line =
          java.util.regex.Pattern.compile("line \\d+").matcher(String.valueOf(e.getMessage()));
      throw new BadInputException(
          source
              + " is damaged or cut short: it is not valid JSON"
              + (line.find() ? " at " + line.group() : "")
              + ". Make it again.",
          e);
    }
  }

  /** Gson's own tree lets the last of two members with one name win, in silence. */
  private static JsonElement read(JsonReader reader, String source) throws IOException {
    switch (reader.peek()) {
      case BEGIN_ARRAY -> {
        JsonArray array = new JsonArray();
        reader.beginArray();
        while (reader.hasNext()) {
          array.add(read(reader, source));
        }
        reader.endArray();
        return array;
      }
      case BEGIN_OBJECT -> {
        JsonObject object = new JsonObject();
        reader.beginObject();
        while (reader.hasNext()) {
          String name = reader.nextName();
          if (object.has(name)) {
            throw new BadInputException(source + " gives " + name + " twice; keep one.");
          }
          object.add(name, read(reader, source));
        }
        reader.endObject();
        return object;
      }
      case NULL -> {
        reader.nextNull();
        return JsonNull.INSTANCE;
      }
      default -> {
        return switch (reader.peek()) {
          case NUMBER -> new JsonPrimitive(Double.parseDouble(reader.nextString()));
          case BOOLEAN -> new JsonPrimitive(reader.nextBoolean());
          default -> new JsonPrimitive(reader.nextString());
        };
      }
    }
  }

  static <T> JsonArray array(Collection<T> items, Function<T, JsonElement> toJson) {
    JsonArray array = new JsonArray();
    items.forEach(item -> array.add(toJson.apply(item)));
    return array;
  }

  static JsonElement of(OptionalDouble number) {
    return number.isPresent() && Double.isFinite(number.getAsDouble())
        ? new JsonPrimitive(number.getAsDouble())
        : JsonNull.INSTANCE;
  }

  static JsonElement of(Vec3 vector) {
    return array(Axis.ALL, axis -> new JsonPrimitive(vector.get(axis)));
  }

  static JsonElement of(Map<String, String> texts) {
    JsonObject json = new JsonObject();
    texts.forEach(json::addProperty);
    return json;
  }

  /** A file's text. */
  static String document(JsonObject json) {
    return new GsonBuilder()
            .setFormattingStyle(FormattingStyle.PRETTY)
            .serializeNulls()
            .disableHtmlEscaping()
            .create()
            .toJson(json)
        + "\n";
  }

  /**
   * The version of a document, which must have this format.
   *
   * @param wanted what it should be, and the cure if it is not
   * @param again how to make it anew
   */
  int requireFormat(String format, int newest, String wanted, String again) {
    if (!get("format").element.equals(new JsonPrimitive(format))) {
      throw new BadInputException("%s is JSON, but no MH3D %s.".formatted(source, wanted));
    }
    int version = get("format_version").integer(1, Integer.MAX_VALUE);
    if (version > newest) {
      throw new BadInputException(
          "%s has format version %s, and this MH3D reads up to version %s. Update MH3D, or %s."
              .formatted(source, version, newest, again));
    }
    return version;
  }

  JsonValue get(String name) {
    if (!element.isJsonObject()) {
      throw expected("an object");
    }
    JsonElement member =
        Objects.requireNonNullElse(element.getAsJsonObject().get(name), JsonNull.INSTANCE);
    return new JsonValue(source, place.isEmpty() ? name : place + "." + name, member);
  }

  /** Like {@link #get}, for a member that may be null but not left out. */
  Optional<JsonValue> nullable(String name) {
    JsonValue member = get(name);
    if (!element.getAsJsonObject().has(name)) {
      throw member.expected("a value or null");
    }
    return member.element.isJsonNull() ? Optional.empty() : Optional.of(member);
  }

  /** A member that may be left out. */
  Optional<JsonValue> optional(String name) {
    return Optional.of(get(name)).filter(member -> !member.element.isJsonNull());
  }

  <T> List<T> list(Function<JsonValue, T> read) {
    if (!element.isJsonArray()) {
      throw expected("a list");
    }
    List<T> items = new ArrayList<>();
    for (JsonElement item : element.getAsJsonArray()) {
      items.add(read.apply(new JsonValue(source, place + "[" + items.size() + "]", item)));
    }
    return items;
  }

  <T> List<T> nonEmptyList(Function<JsonValue, T> read) {
    List<T> items = list(read);
    if (items.isEmpty()) {
      throw expected("a list with at least one entry");
    }
    return items;
  }

  double number() {
    if (element instanceof JsonPrimitive value
        && value.isNumber()
        && Double.isFinite(value.getAsDouble())) {
      return value.getAsDouble();
    }
    throw expected("a number");
  }

  double positive() {
    if (number() <= 0) {
      throw expected("a number above 0");
    }
    return number();
  }

  OptionalDouble positiveOrNull(String name) {
    return nullable(name).stream().mapToDouble(JsonValue::positive).findFirst();
  }

  int integer(int lowest, int highest) {
    if (number() != Math.rint(number()) || number() < lowest || number() > highest) {
      throw expected("a whole number from " + lowest + " to " + highest);
    }
    return (int) number();
  }

  boolean flag() {
    if (element instanceof JsonPrimitive value && value.isBoolean()) {
      return value.getAsBoolean();
    }
    throw expected("true or false");
  }

  String text() {
    if (element instanceof JsonPrimitive value && value.isString()) {
      return value.getAsString();
    }
    throw expected("text");
  }

  Axis axis() {
    return Axis.ALL.stream()
        .filter(axis -> axis.toString().equals(text()))
        .findFirst()
        .orElseThrow(() -> expected("x, y or z"));
  }

  Vec3 vector() {
    List<Double> parts = list(JsonValue::number);
    if (parts.size() != 3) {
      throw expected("three numbers");
    }
    return new Vec3(parts.get(0), parts.get(1), parts.get(2));
  }

  BadInputException expected(String what) {
    return new BadInputException(
        source
            + " is damaged: "
            + (place.isEmpty() ? "the whole" : place)
            + " should be "
            + what
            + ". Make it again.");
  }
}
