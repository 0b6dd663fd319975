package org.mh3d.command.support;

import java.util.List;
import java.util.stream.Stream;
import org.mh3d.base.Vec3;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.Landmarks;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.Points;

/** What the option {@code landmarks} names. */
public final class MarkerChoice {
  private MarkerChoice() {}

  /** The markers of a file, or positions typed as x,y,z;x,y,z;x,y,z, on an anatomy's grid. */
  public static List<Vec3> typed(String text, Anatomy anatomy) {
    if (!text.matches("[^\\p{L}]*;[^\\p{L}]*")) {
      return Landmarks.read(Values.path("landmarks", text), anatomy);
    }
    List<Vec3> places =
        Stream.of(text.strip().split(";")).map(place -> Values.vector("landmarks", place)).toList();
    return Landmarks.of(new Points(places, Coordinates.OWN), "landmarks", anatomy);
  }
}
