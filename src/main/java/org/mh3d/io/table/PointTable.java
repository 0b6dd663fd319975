package org.mh3d.io.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.Points;
import org.mh3d.measure.Scale;

/** Tables with a row for each marker or vial. */
public final class PointTable {

  private PointTable() {}

  /** From x_mm, y_mm and z_mm; or from l, p, s or r, a, s, as 3D Slicer names them. */
  public static Points markers(Path path) {
    TextTable table =
        TextTable.require(
            path,
            heading -> Positions.isPosition(heading) || heading.from(0).matches("[lpsra]"),
            "is no table of markers. Give it the header x_mm,y_mm,z_mm, or give 3D Slicer's markups file.");
    for (Coordinates named : List.of(Coordinates.LPS, Coordinates.RAS)) {
      List<Heading> axes =
          named
              .name()
              .chars()
              .boxed()
              .flatMap(
                  letter ->
                      table.headings().stream()
                          .filter(
                              heading ->
                                  heading.text().equalsIgnoreCase(Character.toString(letter)))
                          .limit(1))
              .toList();
      if (axes.size() == 3) {
        NumberColumns columns = table.read(axes, cells -> isPlaced(table, cells));
        return new Points(rows(axes.stream().map(axis -> columns.scaled(axis, 1)).toList()), named);
      }
    }
    Positions positions = new Positions(table);
    if (!Axis.ALL.stream().allMatch(positions::has)) {
      throw table.headerRefusal("a marker needs all of x_mm, y_mm and z_mm.");
    }
    return new Points(rows(positions, table.read(positions.headings())), Coordinates.OWN);
  }

  /** Slicer lists a point that was never placed too, with 0 under "defined". */
  private static boolean isPlaced(TextTable table, List<String> cells) {
    return table.headings().stream()
        .filter(heading -> heading.text().equalsIgnoreCase("defined"))
        .filter(heading -> heading.index() < cells.size())
        .noneMatch(heading -> cells.get(heading.index()).matches("0([.,]0*)?|(?i:false)"));
  }

  /** From x_mm, y_mm, z_mm and iron_ug. An axis with no column is 0. */
  public static List<Scale.Vial> vials(Path path) {
    String header = "Give it the header x_mm,y_mm,z_mm,iron_ug.";
    TextTable table =
        TextTable.require(
            path,
            heading -> Positions.isPosition(heading) || heading.word(0).equals("iron"),
            "is no table of vials. " + header);
    Positions positions = new Positions(table);
    List<Heading> used = new ArrayList<>(positions.headings());
    IronColumn iron = IronColumn.of(table, header);
    used.add(iron.heading());
    NumberColumns columns = table.read(used);
    double[] ug = iron.micrograms(columns);
    List<Scale.Vial> vials = new ArrayList<>();
    for (Vec3 position : rows(positions, columns)) {
      int row = vials.size();
      if (ug[row] <= 0) {
        throw columns.refusal(row, "a vial with no iron sets no scale. Delete the line.");
      }
      vials.add(new Scale.Vial("Vial " + (row + 1) + " of " + path, position, ug[row]));
    }
    return vials;
  }

  private static List<Vec3> rows(Positions positions, NumberColumns columns) {
    return rows(Axis.ALL.stream().map(axis -> positions.mm(columns, axis)).toList());
  }

  private static List<Vec3> rows(List<double[]> axes) {
    return IntStream.range(0, axes.get(0).length)
        .mapToObj(row -> Vec3.of(axis -> axes.get(axis.index())[row]))
        .toList();
  }
}
