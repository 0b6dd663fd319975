package org.mh3d.experiment;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Contrast;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Panel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.physics.simulation.Subject;
import org.mh3d.segmentation.Voxels;

/** Each subject of tissue beside its truth, by default and by the paper's solver. */
final class TissueStudy {
  /** The deviations of a Gaussian that leaves what the scanner resolves: about 0.6ℓ. */
  private static final Vec3 BLUR_MM = new Vec3(3.5, 3.5, 1.75);

  /** The share of that blur under which false specks still show. */
  private static final double FINE = 1 / 3.0;

  private TissueStudy() {}

  static void run(Lab lab, Outcome outcome) {
    Simulation setup = lab.small();
    Calibration calibration = lab.calibrate(setup);
    for (Subject subject : lab.quick() ? List.of(Subject.VESSELS) : List.of(Subject.values())) {
      List<Phantom> parts = subject.parts(setup);
      Phantom phantom = Lab.joined(parts);
      Comparison scan = lab.scan(setup, phantom, calibration);
      Map<String, Volume> images = new LinkedHashMap<>();
      for (String solver : List.of(Lab.DEFAULT, Lab.PAPER)) {
        Volume image = lab.solve(scan, Method.MH3D, lab.forShapes(solver)).iron();
        images.put(solver, image);
        note(subject + ", " + solver, image, phantom, outcome);
      }
      show(subject, parts, images, outcome);
    }
  }

  static void note(String name, Volume image, Phantom phantom, Outcome outcome) {
    Volume truth = phantom.render(image.grid());
    outcome.note(name, "total_error_percent", 100 * (image.values().sum() / phantom.totalUg() - 1));
    outcome.note(name, "picture_error_percent", 100 * error(image, truth, BLUR_MM));
    outcome.note(name, "fine_error_percent", 100 * error(image, truth, BLUR_MM.times(FINE)));
  }

  private static double error(Volume image, Volume truth, Vec3 blurMm) {
    return Agreement.error(blurred(image, blurMm), blurred(truth, blurMm));
  }

  /** In one row, and to no scale: only ratios are taken. */
  private static Planes blurred(Volume image, Vec3 deviationsMm) {
    Voxels voxels = Voxels.of(image);
    for (Axis axis : Axis.ALL) {
      double deviation = deviationsMm.get(axis) / image.grid().get(axis).stepMm();
      int reach = (int) Math.round(4 * deviation);
      voxels =
          voxels.convolved(
              axis,
              IntStream.rangeClosed(-reach, reach)
                  .mapToDouble(offset -> Math.exp(-Math.pow(offset / deviation, 2) / 2))
                  .toArray());
    }
    return new Planes(new Shape(voxels.values().length, 1, 1), new float[][] {voxels.values()});
  }

  /** One row, in the colours that show each part of the truth. */
  private static void show(
      Subject subject, List<Phantom> parts, Map<String, Volume> images, Outcome outcome) {
    Volume first = images.values().iterator().next();
    Volume truth = Lab.joined(parts).render(first.grid());
    // A vial that a solver blurs is a hundred times fainter than its truth.
    ColourScale colours =
        subject == Subject.RACK
            ? ColourScale.fourDecades(truth.values().largestSize())
            : Contrast.showing(
                truth.values(),
                parts.stream().map(part -> part.render(truth.grid()).values().positive()).toList(),
                false);
    Map<String, Volume> all = new LinkedHashMap<>(Map.of("truth", truth));
    all.putAll(images);
    int row = outcome.rows().size();
    // A projection would fill in a rim.
    boolean hollow = subject == Subject.TUMOUR || subject == Subject.BRAIN;
    for (Axis along : List.of(Axis.Z, Axis.Y)) {
      boolean cut = hollow && along == Axis.Z;
      all.forEach(
          (name, image) -> {
            Volume shown = cut ? middleSlice(image) : image;
            String title = subject + ", " + name + (cut ? ", middle slice" : "");
            double voxels = image.grid().voxelMm3() / truth.grid().voxelMm3();
            outcome.show(row, new Panel.Projection(title, shown, along, colours.times(voxels)));
          });
    }
  }

  private static Volume middleSlice(Volume image) {
    Grid grid = image.grid();
    int middle = grid.z().size() / 2;
    Grid slice = new Grid(grid.x(), grid.y(), new GridAxis(grid.z().at(middle), 1, 1));
    return new Volume(slice, image.values().crop(new int[] {0, 0, middle}, slice.shape()));
  }
}
