package org.mh3d.reconstruction.mhad;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.Tracer;

/**
 * The constant that each line along the drive loses with the first harmonic. A native image's tails
 * are long, so it is not zero at a line's ends. Point sources are taken off the image one at a time
 * (Högbom's CLEAN), and their tails give the ends' values. Sources of both signs are taken, or
 * noise would add tails.
 */
final class Tails {
  /** The tails are smooth, so a few points along each axis place the iron well enough. */
  private static final int POINTS_PER_AXIS = 32;

  private static final int MOST_SOURCES = 300;
  private static final double LOOP_GAIN = 0.25;
  private static final double STOP_AT_SHARE = 0.01;

  private final Grid grid;
  private final Axis drive;
  private final NativeResponse response;
  private final List<Vec3> places = new ArrayList<>();
  private final List<Double> amounts = new ArrayList<>();

  private Tails(Grid grid, Axis drive, Vec3 gradient, Tracer tracer) {
    this.grid = grid;
    this.drive = drive;
    response = new NativeResponse(tracer, gradient, drive);
  }

  /** Adds the constants to an image whose lines' ends average zero. */
  static void restore(Volume image, Axis drive, Vec3 gradient, Tracer tracer) {
    Tails tails = new Tails(image.grid(), drive, gradient, tracer);
    tails.findSources(image.values());
    tails.addTo(image.values());
  }

  private void findSources(Planes image) {
    List<int[]> lines = lines(POINTS_PER_AXIS);
    int[] along = spread(drive, POINTS_PER_AXIS);
    Vec3[][] points = new Vec3[lines.size()][along.length];
    double[][] rest = new double[lines.size()][along.length];
    for (int line = 0; line < rest.length; line++) {
      int[] at = lines.get(line);
      for (int i = 0; i < along.length; i++) {
        at[drive.index()] = along[i];
        points[line][i] = grid.at(at[0], at[1], at[2]);
        rest[line][i] = image.get(at[0], at[1], at[2]);
      }
    }
    while (places.size() < MOST_SOURCES) {
      int top = largest(rest);
      Vec3 place = points[top / along.length][top % along.length];
      double amount = LOOP_GAIN * rest[top / along.length][top % along.length];
      if (!(Math.abs(amount)
          > (amounts.isEmpty() ? 0 : STOP_AT_SHARE * Math.abs(amounts.get(0))))) {
        return;
      }
      places.add(place);
      amounts.add(amount);
      Parallel.forEach(
          rest.length,
          line -> {
            double ends = meanAtEnds(points[line][0], place);
            for (int i = 0; i < along.length; i++) {
              rest[line][i] -= amount * (response.at(points[line][i].minus(place)) - ends);
            }
          });
    }
  }

  private void addTo(Planes image) {
    List<int[]> lines = lines(Integer.MAX_VALUE);
    Parallel.forEach(
        lines.size(),
        line -> {
          int[] at = lines.get(line);
          Vec3 start = grid.at(at[0], at[1], at[2]);
          double constant = 0;
          for (int s = 0; s < places.size(); s++) {
            constant += amounts.get(s) * meanAtEnds(start, places.get(s));
          }
          for (int i = 0; i < grid.get(drive).size(); i++) {
            at[drive.index()] = i;
            image.set(at[0], at[1], at[2], image.get(at[0], at[1], at[2]) + (float) constant);
          }
        });
  }

  private static int largest(double[][] values) {
    int top = 0;
    double highest = 0;
    for (int line = 0; line < values.length; line++) {
      for (int i = 0; i < values[line].length; i++) {
        if (Math.abs(values[line][i]) > highest) {
          highest = Math.abs(values[line][i]);
          top = line * values[line].length + i;
        }
      }
    }
    return top;
  }

  /** The first voxel of each line, at most so many across each axis. */
  private List<int[]> lines(int most) {
    List<Axis> across = drive.others();
    List<int[]> lines = new ArrayList<>();
    for (int outer : spread(across.get(1), most)) {
      for (int inner : spread(across.get(0), most)) {
        int[] at = new int[3];
        at[across.get(0).index()] = inner;
        at[across.get(1).index()] = outer;
        lines.add(at);
      }
    }
    return lines;
  }

  private int[] spread(Axis axis, int most) {
    int size = grid.get(axis).size();
    int count = Math.min(size, most);
    return IntStream.range(0, count).map(i -> (int) ((i + 0.5) * size / count)).toArray();
  }

  private double meanAtEnds(Vec3 onLine, Vec3 source) {
    GridAxis line = grid.get(drive);
    Vec3 first = Vec3.of(axis -> axis == drive ? line.firstMm() : onLine.get(axis));
    Vec3 last = Vec3.of(axis -> axis == drive ? line.lastMm() : onLine.get(axis));
    return (response.at(first.minus(source)) + response.at(last.minus(source))) / 2;
  }
}
