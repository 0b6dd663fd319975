package org.mh3d.workflow;

import ij.ImagePlus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.Backgrounds;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.LabelImages;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.table.StudyRow;
import org.mh3d.measure.Region;
import org.mh3d.report.Findings;
import org.mh3d.report.Methods;
import org.mh3d.report.ScanFacts;
import org.mh3d.report.Source;
import org.mh3d.report.SourceColours;
import org.mh3d.report.study.Amount;
import org.mh3d.report.study.Visit;

/** Registers and measures the image of one row of a study. */
public final class AnimalMeasurement {
  /** An organ is cut if the image holds less than this share of it. */
  private static final double MOSTLY = 0.8;

  /** Of an organ with fewer voxels, their count tells little. */
  private static final int ENOUGH_VOXELS = 100;

  /**
   * What a row gives beside its iron.
   *
   * @param landmarks gives the markers on an anatomy's grid
   */
  public record Body(
      Optional<ImagePlus> anatomy,
      Optional<ImagePlus> labels,
      Optional<Function<Anatomy, List<Vec3>>> landmarks) {
    /** Whether the labels guided this image, so that its record says where they lie. */
    public boolean guided(ImageRecord record) {
      return labels
          .map(own -> LabelImages.guiding(own, Optional.empty()).entrySet())
          .filter(record.entries().entrySet()::containsAll)
          .isPresent();
    }
  }

  private final Findings found;
  private final List<String> warnings = new ArrayList<>();
  private final List<Amount> amounts = new ArrayList<>();
  private Set<String> markers = Set.of();
  private List<Vec3> markersMm = List.of();

  /** From the iron's grid into the subject. */
  private Affine toRas;

  private AnimalMeasurement(ImagePlus iron) {
    found = Findings.found(Backgrounds.judged(CheckedIron.read(iron)), OptionalDouble.empty());
    toRas = found.checked().placement().toRas();
    if (!found.isInMicrograms()) {
      throw new BadInputException(
          iron.getTitle()
              + " is not in µg of iron. Give a scan with a calibration of known iron (calibration_ug), an image that was made with one, or standard for a commercial scanner's image.");
    }
  }

  public static Visit of(StudyRow row, Path file, ImagePlus iron, Body body, Progress progress) {
    progress.report("Measuring", 0);
    AnimalMeasurement work = new AnimalMeasurement(iron);
    body.landmarks.ifPresent(landmarks -> work.findMarkers(iron, body, landmarks));
    progress.report("Measuring", 0.5);
    Findings regions =
        body.labels
            .map(labels -> work.addOrgans(labels, work.underLabels(labels, body, progress)))
            .orElseGet(work::addSources);
    work.addWhole();
    work.warnings.addAll(0, regions.warnings());
    Grid grid = work.found.image().grid();
    return new Visit(
        row,
        new Visit.Image(
            file,
            ScanFacts.in(work.found.image().record()),
            SourceColours.of(work.found).times(1 / grid.voxelMm3()),
            Axis.ALL.stream()
                .map(grid::get)
                .mapToDouble(axis -> axis.size() * axis.stepMm())
                .max()
                .orElseThrow(),
            work.found.detectionLimitUg().orElse(Double.NaN),
            Methods.of(regions)
                + (work.markers.isEmpty() ? "" : " The markers' iron was not counted."),
            work.warnings.stream().distinct().toList()),
        body.labels.isPresent(),
        List.copyOf(work.amounts));
  }

  /** With no other image, the markers' distances from each other still tell their sources. */
  private void findMarkers(ImagePlus iron, Body body, Function<Anatomy, List<Vec3>> landmarks) {
    Anatomy anatomy =
        body.anatomy
            .map(Anatomy::of)
            .or(() -> body.labels.map(LabelRequest::anatomy))
            .orElseGet(() -> LabelRequest.anatomy(iron));
    markersMm = landmarks.apply(anatomy);
    IronOnAnatomy.Registration match =
        IronOnAnatomy.registered(found.checked(), anatomy, markersMm, OptionalDouble.empty());
    markers = match.markers().stream().map(own -> own.source().name()).collect(Collectors.toSet());
    warnings.addAll(anatomy.warnings());
    warnings.addAll(match.warnings());
    toRas = match.toRas();
  }

  /** The iron where the labels can be laid on it. */
  private CheckedIron underLabels(ImagePlus labels, Body body, Progress progress) {
    CheckedIron checked = found.checked();
    if (body.guided(checked.image().record()) || (markersMm.isEmpty() && body.anatomy.isEmpty())) {
      return checked;
    }
    Anatomy anatomy = Anatomy.of(body.anatomy.orElse(labels));
    IronOnAnatomy moved =
        markersMm.isEmpty()
            ? IronOnAnatomy.asPlaced(checked, anatomy, progress)
            : IronOnAnatomy.byMarkers(
                checked, anatomy, markersMm, OptionalDouble.empty(), progress);
    // Labels that are cropped to the organs are meant to leave iron out.
    body.anatomy.ifPresent(whole -> warnings.addAll(moved.warnings()));
    return Backgrounds.judged(CheckedIron.untouched(moved.image()))
        .withWarnings(checked.warnings());
  }

  private Findings addSources() {
    for (Source source : found.sources()) {
      if (!markers.contains(source.measurement().name())) {
        // A frame in which the source is empty has no centre.
        Vec3 centre =
            found.sources().stream()
                .filter(own -> own.region() == source.region())
                .map(own -> own.measurement().centreMm())
                .filter(at -> Double.isFinite(at.length()))
                .findFirst()
                .orElse(Vec3.ZERO);
        add(found, source, Double.NaN, Optional.of(toRas.apply(centre)));
      }
    }
    return found;
  }

  private Findings addOrgans(ImagePlus labels, CheckedIron checked) {
    Findings organs = Findings.within(checked, LabelImages.regions(labels, checked, warnings::add));
    if (organs.regions().stream().noneMatch(Region::guided)
        && organs.sources().stream().anyMatch(source -> source.interval().isPresent())) {
      warnings.add(
          "The labels did not guide this image's solve, so small organs read low; the intervals allow for that. To do better, give its scan in the sheet.");
    }
    Map<String, Double> drawn = drawnVolumes(labels);
    Grid grid = checked.image().grid();
    boolean flat = Axis.ALL.stream().anyMatch(axis -> grid.get(axis).size() == 1);
    for (Source source : organs.sources()) {
      String name = source.measurement().name();
      double seen = flat ? Double.NaN : organs.volumeMm3(source);
      double volume = flat ? Double.NaN : drawn.getOrDefault(name, seen);
      if (source.measurement().voxels() == 0) {
        warnings.add(name + " holds no voxel of the image, and has no amount.");
      } else if (seen < MOSTLY * volume && volume > ENOUGH_VOXELS * grid.voxelMm3()) {
        warnings.add(
            "Only %s of %s lies in the image, so its amounts are too low."
                .formatted(Numbers.percent(seen / volume), name));
      }
      add(organs, source, volume, Optional.empty());
    }
    return organs;
  }

  /**
   * The organs' volumes on their own grid, which is finer than the iron's. None for labels that do
   * not say how they lie, since those are on the iron's grid.
   */
  private static Map<String, Double> drawnVolumes(ImagePlus labels) {
    Anatomy own = Anatomy.of(labels);
    Map<String, Double> volumes = new HashMap<>();
    if (own.placement().coordinates() != Coordinates.OWN
        && ImagePluses.record(labels).entries().isEmpty()) {
      Hyperstack blank =
          Hyperstack.of(
              labels.getTitle(),
              Volume.zeros(own.grid()),
              Hyperstack.MICROGRAMS,
              own.placement().addTo(ImageRecord.of(IronImage.CONTENT)));
      for (Region organ : LabelImages.regions(labels, CheckedIron.untouched(blank), said -> {})) {
        volumes.put(organ.name(), organ.voxels().length * own.grid().voxelMm3());
      }
    }
    return volumes;
  }

  private void addWhole() {
    BitSet marked =
        Region.union(
            found.regions().stream().filter(region -> markers.contains(region.name())).toList());
    BitSet kept = new BitSet();
    kept.set(0, Math.toIntExact(found.image().grid().shape().voxels()));
    kept.andNot(marked);
    // A label of that name is the user's own outline of the animal.
    if (amounts.stream().noneMatch(amount -> amount.region().equals(Amount.WHOLE))) {
      // Its only border runs around the markers as they were imaged, so no blur crosses it.
      Region animal = new Region(Amount.WHOLE, kept.stream().toArray()).asGuide();
      Region rest = new Region("markers", marked.stream().toArray()).asGuide();
      Findings whole =
          Findings.within(
              found.checked(), marked.isEmpty() ? List.of(animal) : List.of(animal, rest));
      whole.sources().stream()
          .filter(source -> source.region() == 0)
          .forEach(source -> add(whole, source, Double.NaN, Optional.empty()));
    }
  }

  private void add(Findings findings, Source source, double volumeMm3, Optional<Vec3> placeMm) {
    boolean seen = source.measurement().voxels() > 0;
    amounts.add(
        new Amount(
            source.measurement().name(),
            source.frame(),
            findings.timeS(source.frame()),
            seen ? source.measurement().iron() : Double.NaN,
            source.interval().filter(any -> seen),
            source.detectionLimit(),
            volumeMm3,
            placeMm,
            source.portions(),
            seen ? (source.mayBeNothing() ? "doubtful" : "") : "not in the image"));
  }
}
