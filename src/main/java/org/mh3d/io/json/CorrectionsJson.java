package org.mh3d.io.json;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.Function;
import org.mh3d.base.Vec3;
import org.mh3d.reconstruction.Corrections;

/** What was found to differ from place to place in a scan, as one line of its image's record. */
public final class CorrectionsJson {
  /** The record's key. */
  public static final String KEY = "corrections_json";

  private CorrectionsJson() {}

  /** A list with an entry for each change in each frame. */
  public static String line(List<Corrections> frames, Function<Vec3, OptionalInt> sourceAt) {
    JsonArray all = new JsonArray();
    for (int frame = 0; frame < frames.size(); frame++) {
      for (Corrections.Change change : frames.get(frame).changes()) {
        JsonObject json = new JsonObject();
        json.addProperty("frame", frame + 1);
        sourceAt.apply(change.centreMm()).ifPresent(source -> json.addProperty("source", source));
        json.add("centre_mm", UncertaintyJson.brief(change.centreMm()));
        change.drive().ifPresent(axis -> json.addProperty("drive_axis", axis.toString()));
        json.add(
            change.quantity().name().toLowerCase(Locale.ROOT),
            UncertaintyJson.brief(change.value()));
        all.add(json);
      }
    }
    return all.toString();
  }
}
