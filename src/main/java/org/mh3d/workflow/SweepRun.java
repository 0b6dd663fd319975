package org.mh3d.workflow;

import ij.gui.Roi;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.comparison.Comparison;
import org.mh3d.comparison.Method;
import org.mh3d.comparison.Sweep;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.RoiRegions;
import org.mh3d.measure.Region;
import org.mh3d.measure.SourceFinder;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Settings;

/**
 * One scan over a range of λ, by several methods.
 *
 * @param stack a frame for each step
 * @param sources where each step was measured
 */
public record SweepRun(Sweep sweep, Hyperstack stack, List<Region> sources, Calibrated data) {
  /**
   * What to sweep.
   *
   * @param outlines of the sources; none if they are to be found
   */
  public record Request(List<Method> methods, List<Double> lambdas, List<Roi> outlines) {}

  public static SweepRun of(
      Workflow workflow,
      ScanRequest scan,
      CalibrationRequest calibration,
      SolveRequest solve,
      Request request) {
    Progress progress = workflow.progress();
    Calibrated data =
        workflow.calibrated(workflow.portraits(scan).withoutMissing(solve), calibration);
    Portraits portraits = data.portraits();
    if (request.methods.contains(Method.THIRD) && !portraits.harmonics().contains(3)) {
      throw new BadInputException(
          "methods=%s cannot be used: third needs harmonic 3, and the harmonics in use are %s."
              .formatted(
                  RunRecord.joined(request.methods, String::valueOf), portraits.harmonics()));
    }
    Calibrated driven = data.asDriven();
    Comparison comparison =
        new Comparison(
            driven.portraits(),
            () -> PortraitStage.timeSignal(scan, scan.frames(), driven.portraits(), progress),
            driven.calibration(),
            workflow.fields(data, calibration).coil());
    Settings settings = forEachStep(solve.settings());
    Grid view =
        Mesh.of(portraits.scanner(), data.calibration().tracer(), portraits.grid(), settings)
            .view();
    Memory.require(
        3.0 * Float.BYTES * view.shape().voxels() * request.methods.size() * request.lambdas.size(),
        "A sweep of images of " + view.shape(),
        "Give fewer lambdas or methods");
    Hyperstack frame =
        Hyperstack.of(
                Titles.of(scan.file().path().toString(), "sweep"),
                Volume.zeros(view),
                data.calibration().isQuantitative() ? Hyperstack.MICROGRAMS : Hyperstack.ARBITRARY,
                workflow
                    .record()
                    .of(IronImage.CONTENT, data)
                    .with("sparsity", settings.sparsity().orElseThrow()))
            .seenBy(portraits.scanner());
    List<Region> sources =
        request.outlines.isEmpty()
            ? foundSources(comparison, solve.psfs().mesh(), scan, progress)
            : RoiRegions.of(request.outlines, ImagePluses.from(frame), frame, true);
    Sweep sweep =
        Sweep.run(comparison, request.methods, request.lambdas, settings, sources, progress);
    List<Hyperstack.Layer> layers =
        sweep.steps().stream()
            .map(step -> new Hyperstack.Layer(step.label(), step.iron().values()))
            .toList();
    return new SweepRun(sweep, frame.withFrames(layers), sources, data);
  }

  /** Most steps repeat a warning with another number in it; the first stands for all. */
  public List<String> warnings() {
    List<String> common = data.warnings();
    List<String> warnings = new ArrayList<>(common);
    Set<String> kinds = new HashSet<>();
    for (Sweep.Step step : sweep.steps()) {
      for (String warning : step.warnings()) {
        if (!common.contains(warning) && kinds.add(warning.replaceAll("[\\d.]", ""))) {
          warnings.add(step.label() + ": " + warning);
        }
      }
    }
    return warnings;
  }

  /** The defaults leave little but the sources, whatever solver the sweep itself uses. */
  private static List<Region> foundSources(
      Comparison comparison, Settings defaults, ScanRequest scan, Progress progress) {
    Volume iron = comparison.afresh().reconstruct(Method.MH3D, defaults, progress).iron();
    List<Region> found = SourceFinder.find(iron, OptionalDouble.empty());
    if (found.isEmpty()) {
      throw new BadInputException(
          "No source rises above the noise in "
              + scan.file().path()
              + ", so there is nothing to measure. Give regions.");
    }
    return found;
  }

  private static Settings forEachStep(Settings asked) {
    return asked.withSparsity(asked.sparsity().orElse(0));
  }
}
