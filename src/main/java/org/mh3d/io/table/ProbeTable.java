package org.mh3d.io.table;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.physics.field.Probes;

/** A field at probe points: x_mm, y_mm, z_mm and bx_mt, by_mt, bz_mt, as far as present. */
public final class ProbeTable {
  private static final Map<String, Double> MT_PER_UNIT =
      Map.of("mt", 1.0, "t", 1e3, "tesla", 1e3, "ut", 1e-3, "g", 0.1, "gauss", 0.1);

  private static final Pattern NAME = Pattern.compile("b_?([xyz])(?:_(.*))?");

  /** Spreadsheets count, so that their refusal says how to save them. */
  private static final Pattern TABLE_FILE =
      Pattern.compile("(?is).*\\.(csv|tsv|txt|dat|tab|xlsx?|ods)");

  private ProbeTable() {}

  public static boolean isNamedAsOne(String file) {
    return TABLE_FILE.matcher(file).matches();
  }

  /**
   * Reads the points.
   *
   * @param anyUnit whether only the field's shape matters, so that all columns need just the same
   *     unit
   */
  public static Probes read(Path path, boolean anyUnit) {
    TextTable table =
        TextTable.require(
            path,
            heading -> Positions.isPosition(heading) || NAME.matcher(heading.from(0)).matches(),
            "is no table of a field: no line names a position. Give it the header x_mm,y_mm,z_mm,bx_mt,by_mt,bz_mt.");
    Positions positions = new Positions(table);
    Map<Axis, Heading> components = new EnumMap<>(Axis.class);
    Map<Axis, String> units = new EnumMap<>(Axis.class);
    for (Heading heading : table.headings()) {
      Matcher name = NAME.matcher(heading.from(0));
      if (name.matches()) {
        Axis axis = Axis.ALL.get(name.group(1).charAt(0) - 'x');
        if (components.put(axis, heading) != null) {
          throw table.headerRefusal("two columns give b" + axis + ". Keep one.");
        }
        units.put(axis, Objects.requireNonNullElse(name.group(2), ""));
      }
    }
    if (components.isEmpty()) {
      throw table.headerRefusal("no column gives a field. Call them bx_mt, by_mt and bz_mt.");
    }
    boolean unitless = anyUnit && Set.copyOf(units.values()).size() == 1;
    components.forEach(
        (axis, heading) -> {
          if (!unitless && !MT_PER_UNIT.containsKey(units.get(axis))) {
            throw table.headerRefusal(
                "column "
                    + TextTable.quoted(heading.text())
                    + " names no unit of field. Call it b"
                    + axis
                    + "_mt (or _t, _ut, _gauss).");
          }
        });
    List<Heading> used =
        Stream.concat(positions.headings().stream(), components.values().stream()).toList();
    NumberColumns columns = table.read(used);
    double[][] mt = new double[3][columns.rows()];
    components.forEach(
        (axis, heading) ->
            mt[axis.index()] =
                columns.scaled(heading, MT_PER_UNIT.getOrDefault(units.get(axis), 1.0)));
    double[][] mm =
        Axis.ALL.stream().map(axis -> positions.mm(columns, axis)).toArray(double[][]::new);
    return new Probes(
        table.name(),
        IntStream.range(0, columns.rows())
            .mapToObj(
                row ->
                    new Probes.Reading(
                        Vec3.of(axis -> mm[axis.index()][row]),
                        Vec3.of(axis -> mt[axis.index()][row])))
            .toList(),
        components.keySet(),
        used.size() < 6 ? table.unusedBeside(used).stream().toList() : List.of());
  }
}
