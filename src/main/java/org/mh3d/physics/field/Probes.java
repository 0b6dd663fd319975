package org.mh3d.physics.field;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/**
 * A field as it was measured, at points anywhere.
 *
 * @param name what messages call it
 * @param components those that were measured; the others are zero in the readings
 * @param warnings what the reader noticed and the user should hear
 */
public record Probes(
    String name, List<Reading> readings, Set<Axis> components, List<String> warnings) {
  /** More points than this determine a smooth field no better. */
  public static final int ENOUGH = 4000;

  /** The field at one point. */
  public record Reading(Vec3 positionMm, Vec3 value) {}

  /** Keeps a fixed, scattered choice of the readings where they are many. */
  public Probes {
    List<Reading> all = new ArrayList<>(readings);
    if (all.size() > ENOUGH) {
      Collections.shuffle(all, new Random(0));
    }
    readings = List.copyOf(all.subList(0, Math.min(ENOUGH, all.size())));
    components = Set.copyOf(components);
    warnings = List.copyOf(warnings);
  }
}
