package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.Look;
import org.mh3d.io.image.Placement;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.measure.Measurement;
import org.mh3d.registration.Markers;
import org.mh3d.registration.Match;
import org.mh3d.registration.Regridder;
import org.mh3d.report.Methods;

/**
 * An iron image on the grid of an anatomy.
 *
 * @param markers what each marker was found to be; none if the two were taken to be registered
 */
public record IronOnAnatomy(Hyperstack image, List<Marker> markers, List<String> warnings) {
  /** Less is the faint rim of a reconstruction. */
  private static final double NOTABLE_LOSS = 0.005;

  /** A marker on the anatomy's grid, its source, and how far apart they land. */
  public record Marker(Vec3 positionMm, Measurement source, double errorMm) {}

  /**
   * Registers by markers, which are on the anatomy's grid.
   *
   * @param minimumIron the least that a source holds; if empty, it follows from the image
   */
  public static IronOnAnatomy byMarkers(
      CheckedIron checked,
      Anatomy anatomy,
      List<Vec3> markersMm,
      OptionalDouble minimumIron,
      Progress progress) {
    Registration found = registered(checked, anatomy, markersMm, minimumIron);
    return moved(
        checked, found.toRas, anatomy, found.markers, new ArrayList<>(found.warnings), progress);
  }

  /** The motion from an iron image's grid into the subject, with the markers that gave it. */
  record Registration(Affine toRas, List<Marker> markers, List<String> warnings) {}

  static Registration registered(
      CheckedIron checked, Anatomy anatomy, List<Vec3> markersMm, OptionalDouble minimumIron) {
    Hyperstack iron = checked.image();
    Placement placement = checked.placement();
    requireVolume(iron);
    // Matched in the subject's axes, since either grid may be a mirrored one.
    Affine anatomyToRas = anatomy.placement().toRas();
    Markers markers =
        new Markers(
            markersMm.stream().map(anatomyToRas::apply).toList(),
            Math.max(longestStep(iron.grid()), longestStep(anatomy.grid())));
    Volume mean = iron.meanOverFrames();
    List<Measurement> sources = Measurement.of(mean, checked.sources(minimumIron));
    Match match =
        markers.match(
            sources.stream().map(source -> placement.toRas().apply(source.centreMm())).toList());
    List<Marker> found = new ArrayList<>();
    for (int i = 0; i < markersMm.size(); i++) {
      found.add(
          new Marker(
              markersMm.get(i), sources.get(match.sources().get(i)), match.errorsMm().get(i)));
    }
    List<String> warnings = new ArrayList<>();
    if (markers.areFlat() && anatomy.placement().coordinates() == Coordinates.OWN) {
      warnings.add(
          anatomy.image().getTitle()
              + " does not say how the subject lay, and markers in one plane fit its mirror image as well. Check that the iron is on the right side of that plane, or add a marker off it.");
    }
    return new Registration(match.motion().after(placement.toRas()), found, warnings);
  }

  /** For two images that are in one world already. */
  public static IronOnAnatomy asPlaced(CheckedIron checked, Anatomy anatomy, Progress progress) {
    requireVolume(checked.image());
    List<String> warnings = new ArrayList<>();
    anatomy.doubtAbout(checked.placement(), checked.image().title()).ifPresent(warnings::add);
    return moved(checked, checked.placement().toRas(), anatomy, List.of(), warnings, progress);
  }

  private static void requireVolume(Hyperstack iron) {
    if (Axis.ALL.stream().anyMatch(axis -> iron.grid().get(axis).size() == 1)) {
      throw new BadInputException(
          iron.title()
              + " is a single plane, such as a projection, which has no place in a volume. Give a 3D image.");
    }
  }

  private static double longestStep(Grid grid) {
    return Math.max(grid.x().stepMm(), Math.max(grid.y().stepMm(), grid.z().stepMm()));
  }

  private static IronOnAnatomy moved(
      CheckedIron checked,
      Affine toRas,
      Anatomy anatomy,
      List<Marker> markers,
      List<String> warnings,
      Progress progress) {
    Hyperstack iron = checked.image();
    Grid grid = anatomy.grid();
    String other = anatomy.image().getTitle();
    // The anatomy and its copy in the view; each frame, and its copy on the way to a file.
    Memory.require(
        2.0 * Float.BYTES * (double) grid.shape().voxels() * (1 + iron.frames()),
        "The overlay on "
            + other
            + ", with "
            + grid.shape()
            + " voxels and "
            + iron.frames()
            + " frame(s),",
        "Crop or bin the anatomy, or take fewer frames");
    Affine motion = anatomy.placement().toRas().inverse().after(toRas);
    Affine indices = Affine.of(grid).inverse().after(motion).after(Affine.of(iron.grid()));
    List<Hyperstack.Layer> layers = new ArrayList<>();
    List<Double> totals = new ArrayList<>();
    List<Double> leftOut = new ArrayList<>();
    double before = 0;
    for (Hyperstack.Layer frame : iron.layers()) {
      Planes whole = frame.values().withoutGaps();
      Planes values = Regridder.regrid(whole, indices, grid.shape(), progress);
      leftOut.add(checked.leftOut(layers.size()).orElse(0) + whole.sum() - values.sum());
      layers.add(new Hyperstack.Layer(frame.label(), values));
      totals.add(values.sum());
      before += whole.sum();
    }
    double lost = 1 - totals.stream().mapToDouble(total -> total).sum() / before;
    if (lost > 1 - NOTABLE_LOSS) {
      throw new BadInputException(
          "The iron of "
              + iron.title()
              + " lies outside "
              + other
              + ". Give landmarks to register them.");
    } else if (lost > NOTABLE_LOSS) {
      warnings.add(
          Numbers.percent(lost) + " of the iron lies outside " + other + ", and is left out.");
    }
    ImageRecord record =
        anatomy
            .placement()
            .addTo(movedRecord(checked, motion))
            .with("anatomy", other)
            .with(Methods.MARKER_ERRORS_KEY, joined(markers.stream().map(Marker::errorMm).toList()))
            .with("total_iron", joined(totals))
            .with(CheckedIron.LEFT_OUT_KEY, joined(leftOut));
    Hyperstack image =
        new Hyperstack(
            Titles.of(iron.title(), "overlay"),
            grid,
            Axis.Z,
            layers,
            iron.frames(),
            List.of(),
            iron.unit(),
            Look.AMOUNT,
            record);
    return new IronOnAnatomy(image, markers, warnings);
  }

  /** The iron's record, with where it came from. */
  private static ImageRecord movedRecord(CheckedIron checked, Affine motion) {
    Hyperstack iron = checked.image();
    ImageRecord own = iron.record().holdsAmounts() ? iron.record() : ImageRecord.of("iron");
    if (checked.edited()) {
      // The overlay gets new profiles, against which the edit would no longer show.
      own = own.with(UncertaintyJson.KEY, "");
    }
    if (checked.isForeign()) {
      own = own.with(CheckedIron.FOREIGN_KEY, "true");
    }
    double[] earlier = own.numbers(FusedView.MOTION_KEY);
    if (earlier.length == 12) {
      return own.with(FusedView.MOTION_KEY, Placement.text(motion.after(Affine.ofRows(earlier))));
    }
    return own.with(FusedView.MOTION_KEY, Placement.text(motion))
        .with(
            Methods.OWN_VOXELS_KEY,
            joined(Axis.ALL.stream().map(iron.grid().stepsMm()::get).toList()));
  }

  /** As NIfTI if the name asks for it, and else as TIFF. */
  public void save(AtomicOutput output) {
    IronFormat.save(image, output);
  }

  private static String joined(List<Double> numbers) {
    return ImageRecord.exact(numbers.stream().mapToDouble(number -> number));
  }
}
