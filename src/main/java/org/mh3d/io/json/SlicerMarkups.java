package org.mh3d.io.json;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.io.Texts;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.Points;

/** The points that 3D Slicer saves, as .mrk.json or as the older .fcsv. */
public final class SlicerMarkups {
  private static final int OPENING_BYTES = 256;
  private static final Pattern SYSTEM =
      Pattern.compile("(?m)^#\\s*CoordinateSystem\\s*=\\s*(\\w+)");

  /** In an .fcsv since Slicer 5, the last cell but one tells a placed point by a 2. */
  private static final Pattern UNPLACED = Pattern.compile("([^,]*,){14,}[013],[01]");

  private SlicerMarkups() {}

  /** Empty for a file of another kind. */
  public static Optional<Points> read(Path file) {
    String opening = Texts.opening(file, OPENING_BYTES).stripLeading();
    if (opening.startsWith("{")) {
      return Optional.of(ofJson(JsonValue.parse(Texts.read(file), file.toString())));
    }
    return opening.startsWith("# Markups fiducial") ? Optional.of(ofCsv(file)) : Optional.empty();
  }

  private static Points ofJson(JsonValue json) {
    List<Vec3> ras = new ArrayList<>();
    for (JsonValue markup : json.get("markups").list(item -> item)) {
      String system = markup.optional("coordinateSystem").map(JsonValue::text).orElse("LPS");
      if (!system.matches("LPS|RAS")) {
        throw markup.get("coordinateSystem").expected("LPS or RAS");
      }
      double mm = mmPerUnit(markup);
      for (JsonValue point :
          markup.optional("controlPoints").map(all -> all.list(item -> item)).orElse(List.of())) {
        if (point
            .optional("positionStatus")
            .map(JsonValue::text)
            .orElse("defined")
            .equals("defined")) {
          ras.add(
              Coordinates.valueOf(system).toRas().apply(point.get("position").vector().times(mm)));
        }
      }
    }
    return new Points(ras, Coordinates.RAS);
  }

  /** The unit is a word, or a code whose first part is that word. */
  private static double mmPerUnit(JsonValue markup) {
    String unit =
        markup
            .optional("coordinateUnits")
            .map(
                given ->
                    given.element().isJsonArray()
                        ? given.nonEmptyList(JsonValue::text).get(0)
                        : given.text())
            .orElse("mm");
    return switch (unit) {
      case "mm" -> 1;
      case "um" -> 1e-3;
      default -> throw markup.get("coordinateUnits").expected("mm or um");
    };
  }

  private static Points ofCsv(Path file) {
    String text = Texts.read(file);
    Matcher system = SYSTEM.matcher(text);
    String name = system.find() ? system.group(1) : "RAS";
    if (!name.matches("RAS|0|LPS|1")) {
      throw new BadInputException(
          file + " has the CoordinateSystem " + name + "; save it as LPS or RAS.");
    }
    List<Vec3> positions = new ArrayList<>();
    // Slicer keeps the carriage return of a file from Windows within a row's last text.
    List<String> lines = text.replaceAll("\r+(?=\"?,)", "").lines().map(String::strip).toList();
    for (int line = 0; line < lines.size(); line++) {
      String row = lines.get(line);
      if (row.isEmpty() || row.startsWith("#") || UNPLACED.matcher(row).matches()) {
        continue;
      }
      String[] cells = (row + ",,,").split(",", -1);
      Vec3 position = Vec3.of(axis -> ij.util.Tools.parseDouble(cells[1 + axis.index()]));
      if (!Double.isFinite(position.length())) {
        throw new BadInputException(
            file
                + ", line "
                + (line + 1)
                + ": cells 2 to 4 must be a position. Save the points again.");
      }
      positions.add(position);
    }
    return new Points(positions, name.matches("LPS|1") ? Coordinates.LPS : Coordinates.RAS);
  }
}
