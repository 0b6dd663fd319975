package org.mh3d.experiment;

import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Panel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.physics.simulation.NamedPhantom;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.PortraitSignal;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;

/**
 * The round trip through the portraits, and the null space that the missing first harmonic leaves.
 */
final class SignalStudy {
  private static final double[] ROD_LENGTHS_MM = {10, 20, 40, 80, 160, 320};

  private SignalStudy() {}

  static void run(Lab lab, Outcome outcome) {
    Simulation head = lab.head().noise(0, 0);
    Simulation line = lab.fieldFreeLine().noise(0, 0);
    outcome.show(
        0,
        new Panel.Chart(
            "Round trip through the portraits",
            Panel.Scale.linear("highest harmonic kept"),
            Panel.Scale.log("signal lost (%)"),
            List.of(
                roundTrip(
                    "helix",
                    head.scan(NamedPhantom.HELIX.in(head.raster()), lab.progress()),
                    lab,
                    outcome),
                roundTrip(
                    "ffl spiral",
                    line.scan(NamedPhantom.SPIRAL.in(line.raster()), lab.progress()),
                    lab,
                    outcome))));
    double[][] seen = new double[4][ROD_LENGTHS_MM.length];
    Simulation middle = Simulation.head().fieldOfView(0, 0).sweeps(1, 1).stepped(1).slabs(5, 2);
    Portraits slice = lab.portraits(middle.scan(Phantom.point(0, 0, 0, 1)));
    for (int i = 0; i < ROD_LENGTHS_MM.length; i++) {
      double length = ROD_LENGTHS_MM[i];
      Portraits rod =
          PortraitBuilder.build(
              middle.scan(
                  Phantom.sharing(
                      "rod",
                      Shapes.curve((int) length, t -> new Vec3(0, 0, length * (t - 0.5))),
                      length)),
              PortraitSettings.DEFAULT,
              lab.progress());
      for (int h = 0; h < seen.length; h++) {
        seen[h][i] = size(rod.channels().get(h)) / size(slice.channels().get(h));
        outcome.note(
            "rod of " + Numbers.brief(length) + " mm, h" + (h + 2),
            "signal_over_one_mm",
            seen[h][i]);
      }
    }
    outcome.show(
        0,
        new Panel.Chart(
            "The middle of an even rod along the drive",
            Panel.Scale.log("length (mm)"),
            Panel.Scale.log("signal over that of 1 mm"),
            IntStream.range(0, seen.length)
                .mapToObj(h -> new Panel.Curve("h" + (h + 2), ROD_LENGTHS_MM, seen[h]))
                .toList()));
  }

  private static double size(Portrait portrait) {
    return portrait.rotatedTo(-Math.PI / 2).inPhase().norm();
  }

  private static Panel.Curve roundTrip(String name, Scan scan, Lab lab, Outcome outcome) {
    List<Integer> held = scan.signal().harmonics();
    Portraits all =
        PortraitBuilder.build(scan, PortraitSettings.DEFAULT.withHarmonics(held), lab.progress());
    double[] lost = new double[held.size()];
    for (int h = 0; h < lost.length; h++) {
      lab.progress().report("Back to the time signal", h / (double) lost.length);
      lost[h] =
          100
              * Agreement.error(
                  volts(PortraitSignal.along(scan, all.select(held.subList(0, h + 1)))),
                  volts(scan));
      outcome.note(name + ", h2-" + held.get(h), "lost_percent", lost[h]);
    }
    return new Panel.Curve(name, held.stream().mapToDouble(k -> k).toArray(), lost);
  }

  private static Planes volts(Scan scan) {
    float[][] volts = scan.signal().read(0, scan.trajectory().periods());
    return new Planes(new Shape(volts[0].length, 1, volts.length), volts);
  }
}
