package org.mh3d.workflow;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.LabelImages;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Region;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.fast.FastSolver;

/**
 * Lets organs' outlines guide the solves of one run. Each is first made roughly without them. The
 * first rough image shows the markers, and so places the labels for all frames.
 */
final class Guide {
  /** That image is only a start, so its tolerance is ten times the usual one. */
  private static final double ROUGH_TOLERANCE = 0.5;

  private final Optional<LabelRequest> request;
  private final Mh3d engine;
  private final Scanner scanner;
  private final Map<String, String> lines = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Volume numbers;

  Guide(Optional<LabelRequest> request, Mh3d engine, Scanner scanner) {
    this.request = request;
    this.engine = engine;
    this.scanner = scanner;
  }

  /** What a solver of the engine gives with the labels, or as it is if there are none. */
  Reconstruction solve(
      SolveRequest solve, Function<SolveRequest, Reconstruction> solver, Progress progress) {
    if (request.isEmpty()) {
      return solver.apply(solve);
    }
    rough(solve, solver);
    return engine.outlined(Objects.requireNonNull(numbers), solve.settings(), progress);
  }

  /** Without the labels, which it places if that is still to do. */
  Reconstruction rough(SolveRequest solve, Function<SolveRequest, Reconstruction> solver) {
    if (request.isEmpty()) {
      return solver.apply(solve);
    }
    Reconstruction rough =
        solver.apply(solve.with(solve.settings().withStop(FastSolver.USUAL_CAP, ROUGH_TOLERANCE)));
    if (numbers == null) {
      numbers = placed(request.get(), rough);
    }
    return rough;
  }

  private Volume placed(LabelRequest labels, Reconstruction rough) {
    ImagePlus organs = labels.labels().image();
    Hyperstack image =
        Hyperstack.of(
                "the scan",
                rough.iron(),
                Hyperstack.ARBITRARY,
                ImageRecord.of(IronImage.CONTENT)
                    .with(UncertaintyJson.KEY, UncertaintyJson.line(List.of(rough.uncertainty()))))
            .seenBy(scanner);
    Optional<IronOnAnatomy.Registration> found =
        Optional.of(labels.markersMm())
            .filter(markers -> !markers.isEmpty())
            .map(
                markers ->
                    IronOnAnatomy.registered(
                        CheckedIron.untouched(image),
                        LabelRequest.anatomy(organs),
                        markers,
                        OptionalDouble.empty()));
    lines.putAll(LabelImages.guiding(organs, found.map(IronOnAnatomy.Registration::toRas)));
    found.ifPresent(own -> warnings.addAll(own.warnings()));
    List<Region> regions =
        new ArrayList<>(
            LabelImages.regions(
                organs,
                CheckedIron.untouched(image.withRecord(image.record().with(lines))),
                warnings::add));
    // Where segments overlap, the small lie over the large.
    regions.sort(Comparator.comparingInt(region -> -region.voxels().length));
    Volume all = Volume.zeros(image.grid());
    for (int number = 1; number <= regions.size(); number++) {
      for (int voxel : regions.get(number - 1).voxels()) {
        all.values().add(voxel, number - all.values().get(voxel));
      }
    }
    return all;
  }

  /** For the record, so that the labels can be laid on the result again. */
  Map<String, String> lines() {
    return lines;
  }

  List<String> warnings() {
    return warnings;
  }
}
