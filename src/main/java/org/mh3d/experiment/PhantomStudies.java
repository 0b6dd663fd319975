package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Panel;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.calibration.Calibration;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Score;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.simulation.NamedPhantom;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.PhantomGrid;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.mhad.Mhad;
import org.mh3d.reconstruction.mhad.MhadKernel;
import org.mh3d.reconstruction.mhad.MhadSettings;
import org.mh3d.reconstruction.mhad.NativeResponse;

/** The paper's phantoms, by each method that it shows them with. */
final class PhantomStudies {
  private static final double ROUGH_NOISE_VOLTS = 20 * Lab.NOISE_VOLTS;

  private PhantomStudies() {}

  static void vials(Lab lab, Outcome outcome) {
    Simulation setup = lab.head();
    Phantom vials = NamedPhantom.VIALS.in(setup.raster());
    Comparison scan = lab.scan(setup, vials, lab.calibrate(setup));
    for (String solver : Lab.SOLVERS) {
      Volume image = lab.solve(scan, Method.MH3D, lab.settings(solver)).iron();
      Score score = Score.of(image, vials.apart(), Lab.REACH_MM);
      double[] amounts = score.found().stream().mapToDouble(Measurement::iron).toArray();
      double mean = org.apache.commons.math3.stat.StatUtils.mean(amounts);
      outcome.note(solver, score);
      outcome.note(solver, "mean_ug", mean);
      outcome.note(
          solver,
          "variation_percent",
          100 * Math.sqrt(org.apache.commons.math3.stat.StatUtils.variance(amounts)) / mean);
      Axis.ALL.forEach(axis -> outcome.note(solver, "fwhm_" + axis + "_mm", score.fwhmMm(axis)));
      showBothWays(solver, image, outcome);
    }
  }

  static void shapes(Lab lab, Outcome outcome) {
    Optional<CoilMap> coil = Optional.of(Lab.coil(at -> new Vec3(1, 1, 1)));
    Simulation setup = lab.head().coil(coil.get());
    Phantom shapes = NamedPhantom.SHAPES.in(setup.raster());
    Comparison scan = lab.scan(setup, shapes, lab.calibrate(setup, coil), coil);
    int each = shapes.sources().size() / 3;
    List<Phantom> parts =
        IntStream.range(0, 3)
            .mapToObj(i -> new Phantom("", shapes.sources().subList(i * each, (i + 1) * each)))
            .toList();
    showBothWays("phantom", shapes.render(PhantomGrid.of(setup)), outcome);
    compare(lab, lab::forShapes, scan, List.of(Method.MH3D, Method.MODEL), parts, outcome)
        .forEach((name, image) -> showBothWays(name, image, outcome));
  }

  static void helix(Lab lab, Outcome outcome) {
    Simulation setup = lab.head();
    Phantom helix = NamedPhantom.HELIX.in(setup.raster());
    Calibration calibration = lab.calibrate(setup);
    Comparison scan = lab.scan(setup, helix, calibration);
    List<Map.Entry<String, Volume>> images =
        List.copyOf(
            compare(lab, lab::forShapes, scan, List.of(Method.values()), List.of(helix), outcome)
                .entrySet());
    for (int i = 0; i < images.size(); i++) {
      outcome.show(
          i / Method.values().length,
          new Panel.Projection(images.get(i).getKey(), images.get(i).getValue(), Axis.X));
    }
    for (MhadKernel kernel : List.of(MhadKernel.FOURIER, MhadKernel.EXACT)) {
      Volume image =
          Mhad.nativeImage(
              calibration.correct(scan.portraits()),
              calibration,
              MhadSettings.DEFAULT.withKernel(kernel),
              lab.progress());
      String name = "mhad, " + kernel.name().toLowerCase(Locale.ROOT);
      outcome.note(
          name,
          "error_percent",
          100 * Agreement.error(image.values(), nativeImage(helix, setup, image.grid())));
      outcome.show(kernel == MhadKernel.FOURIER ? 0 : 1, new Panel.Projection(name, image, Axis.X));
    }
    if (!lab.quick()) {
      roughHelix(lab, setup, helix, outcome);
    }
  }

  /** The paper's helix is a real scan, so it is repeated with more noise and an imperfect model. */
  private static void roughHelix(Lab lab, Simulation setup, Phantom helix, Outcome outcome) {
    Simulation rough =
        setup
            .relaxationLaw(MismatchStudy::otherRelaxationUs)
            .unevenDrive(at -> MismatchStudy.unevenDrive(at.times(0.5)));
    Comparison real = lab.scan(rough.noise(ROUGH_NOISE_VOLTS, 1), helix, lab.calibrate(rough));
    for (String solver : Lab.SOLVERS) {
      for (Method method : List.of(Method.MH3D, Method.THIRD)) {
        String name = "rough: " + method + ", " + solver;
        Reconstruction result = lab.solve(real, method, lab.settings(solver));
        outcome.note(name, Score.of(result.iron(), List.of(helix), Lab.REACH_MM));
        outcome.note(name, "misfit_percent", 100 * result.misfit());
        outcome.show(2, new Panel.Projection(name, result.iron(), Axis.X));
      }
    }
  }

  static void nodes(Lab lab, Outcome outcome) {
    Simulation setup = lab.head();
    Phantom all = NamedPhantom.NODES.in(setup.raster());
    // The last four sources are the three nodes and the reference.
    int site = all.sources().size() - 4;
    List<Phantom> parts = new ArrayList<>(all.apart().subList(site, site + 4));
    parts.add(new Phantom("site", all.sources().subList(0, site)));
    Comparison scan = lab.scan(setup, all, lab.calibrate(setup));
    compare(lab, lab::settings, scan, List.of(Method.MH3D, Method.MODEL), parts, outcome)
        .forEach(
            (name, image) -> {
              List<Measurement> found = Score.of(image, parts, Lab.REACH_MM).found();
              List<String> names =
                  List.of("node_1_ug", "node_2_ug", "node_3_ug", "reference_ug", "site_ug");
              for (int i = 0; i < names.size(); i++) {
                outcome.note(name, names.get(i), found.get(i).iron());
              }
              outcome.show(0, new Panel.Projection(name, image, Axis.Z, 4));
              outcome.show(1, new Panel.Projection("", image, Axis.Y, 4));
            });
  }

  /** Scores each method under both solvers, and says how far its image is from MH3D's. */
  private static Map<String, Volume> compare(
      Lab lab,
      Function<String, Settings> settings,
      Comparison scan,
      List<Method> methods,
      List<Phantom> parts,
      Outcome outcome) {
    Map<String, Volume> images = new LinkedHashMap<>();
    for (String solver : Lab.SOLVERS) {
      Volume first = null;
      for (Method method : methods) {
        String name = method + ", " + solver;
        Volume image = lab.solve(scan, method, settings.apply(solver)).iron();
        first = first == null ? image : first;
        images.put(name, image);
        outcome.note(name, Score.of(image, parts, Lab.REACH_MM));
        if (method != Method.MH3D) {
          outcome.note(
              name,
              "difference_from_mh3d_percent",
              100 * Agreement.error(image.values(), first.values()));
        }
      }
    }
    return images;
  }

  private static void showBothWays(String title, Volume image, Outcome outcome) {
    outcome.show(0, new Panel.Projection(title, image, Axis.Z));
    outcome.show(1, new Panel.Projection("", image, Axis.Y));
  }

  /** The closed form that MHAD aims at. */
  private static Planes nativeImage(Phantom phantom, Simulation setup, Grid grid) {
    Planes image = Planes.zeros(grid.shape());
    NativeResponse response =
        new NativeResponse(setup.tracer(), setup.scanner().gradientTeslaPerM(), Axis.Z);
    Parallel.forEach(
        grid.z().size(),
        z -> {
          for (int i = 0; i < grid.shape().planeSize(); i++) {
            Vec3 at = grid.at(i % grid.x().size(), i / grid.x().size(), z);
            for (Phantom.Source source : phantom.sources()) {
              image.data()[z][i] +=
                  (float) (source.ironUg() * response.at(at.minus(source.positionMm())));
            }
          }
        });
    return image;
  }
}
