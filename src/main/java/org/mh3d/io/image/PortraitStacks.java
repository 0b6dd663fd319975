package org.mh3d.io.image;

import ij.ImagePlus;
import ij.gui.Roi;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.io.json.PortraitsJson;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;

/**
 * Portraits as hyperstacks. Each plane is known by its label and each pixel by ImageJ's
 * calibration, so channels and slabs may be deleted or reordered, and the image cropped.
 */
public final class PortraitStacks {
  /** What the record of portraits says that it holds. */
  public static final String CONTENT = "portraits";

  private static final String LAYOUT_KEY = "portrait_layout";
  private static final String IN_PHASE = " in-phase";
  private static final String QUADRATURE = " quadrature";
  private static final Pattern LABEL =
      Pattern.compile(
          "(h\\d+(?: rx\\d)?(?: drive [xyz])?(?: at -?[\\d.]+°)? (?:in-phase|quadrature))(?:, slab (\\d{1,9}))?");

  /** In pixels: how far a position may be from another and still be the same. */
  private static final double SAME_PLACE = 1e-3;

  /** Gridding smooths, but leaves pixels far more than this share of the recorded noise. */
  private static final double QUIETEST = 0.03;

  private final ImagePlus image;
  private final ImageRecord record;
  private final Portraits outline;
  private final Axis sliceAxis;

  /** By stack index from 0: the layer's label, and the slab from 0 as it was built. */
  private final String[] layerOf;

  private final int[] slabOf;
  private final int firstSlab;
  private final PortraitGrid grid;

  /** Portraits as ImageJ shows them: in-phase channels, then quadrature ones. Angles are frames. */
  public static Hyperstack of(String title, Portraits given, ImageRecord record) {
    Portraits portraits =
        given.scanner().isTurning() ? AngleView.joined(AngleView.each(given)) : given;
    List<Portrait> channels = portraits.channels();
    int frames = portraits.scanner().turns().size();
    int each = channels.size() / frames;
    List<Hyperstack.Layer> layers = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      List<Hyperstack.Layer> quadratures = new ArrayList<>();
      for (int c = 0; c < each; c++) {
        Portrait portrait = channels.get(frame * each + c);
        String label = portrait.channel().label(portraits.scanner());
        layers.add(new Hyperstack.Layer(label + IN_PHASE, portrait.inPhase()));
        // Frames are alike, so a part that one of them lacks is left out of all.
        int place = c;
        if (IntStream.range(0, frames)
            .allMatch(other -> channels.get(other * each + place).quadrature() != null)) {
          quadratures.add(
              new Hyperstack.Layer(
                  label + QUADRATURE, Objects.requireNonNull(portrait.quadrature())));
        }
      }
      layers.addAll(quadratures);
    }
    Axis sliceAxis = sliceAxis(portraits);
    int slices = portraits.grid().along(sliceAxis).length;
    List<String> names =
        slices == 1
            ? List.of()
            : IntStream.rangeClosed(1, slices).mapToObj(slab -> "slab " + slab).toList();
    return new Hyperstack(
        title,
        Grid.of(axis -> evenAxis(portraits.grid(), axis)),
        sliceAxis,
        layers,
        frames,
        names,
        "V",
        Look.SIGNED,
        WitnessPixels.addTo(record.with(LAYOUT_KEY, PortraitsJson.line(portraits)), portraits));
  }

  /** Slabs are slices, except where each would be a single row or pixel. */
  private static Axis sliceAxis(Portraits portraits) {
    PortraitGrid grid = portraits.grid();
    if (portraits.scanner().isFieldFreeLine()) {
      return Hyperstack.sliceAxisOf(portraits.scanner().unturned());
    }
    return Stream.of(Axis.Z, Axis.Y, Axis.X)
        .filter(axis -> grid.along(axis).length == 1)
        .findFirst()
        .orElse(grid.slabAxis());
  }

  private static GridAxis evenAxis(PortraitGrid grid, Axis axis) {
    double[] positions = grid.along(axis);
    return new GridAxis(
        positions[0], positions.length > 1 ? grid.meanStepMm(axis) : 1, positions.length);
  }

  /** Reads the labels and the calibration of an image whose record holds portraits. */
  public PortraitStacks(ImagePlus image) {
    this.image = image;
    record = ImagePluses.record(image);
    ImagePluses.requireFloats(image);
    outline = PortraitsJson.outline(record.get(LAYOUT_KEY).orElse(""), image.getTitle());
    sliceAxis = sliceAxis(outline);
    layerOf = new String[image.getStackSize()];
    slabOf = new int[layerOf.length];
    readLabels();
    firstSlab = Arrays.stream(slabOf).min().orElseThrow();
    Grid shown = ImagePluses.grid(image, sliceAxis, record);
    Memory.require(
        8.0
            * image.getWidth()
            * image.getHeight()
            * outline.channels().size()
            * outline.grid().along(sliceAxis).length,
        image.getTitle(),
        "Crop it");
    grid =
        new PortraitGrid(
            positions(Axis.X, shown),
            positions(Axis.Y, shown),
            positions(Axis.Z, shown),
            outline.grid().slabAxis(),
            outline.grid().rimMm());
  }

  private void readLabels() {
    Set<String> known = new HashSet<>();
    for (Portrait portrait : outline.channels()) {
      String label = portrait.channel().label(outline.scanner());
      known.addAll(List.of(label + IN_PHASE, label + QUADRATURE));
    }
    int slabs = outline.grid().along(sliceAxis).length;
    Set<String> seen = new HashSet<>();
    for (int plane = 0; plane < layerOf.length; plane++) {
      String label =
          record.cameThroughScifio()
              ? labelAsBuilt(plane, slabs)
              : ImagePluses.label(image, plane + 1);
      Matcher parts = LABEL.matcher(label);
      boolean readable =
          parts.find() && known.contains(parts.group(1)) && (parts.group(2) != null || slabs == 1);
      slabOf[plane] = readable && parts.group(2) != null ? Integer.parseInt(parts.group(2)) - 1 : 0;
      if (!readable || slabOf[plane] < 0 || slabOf[plane] >= slabs || !seen.add(parts.group())) {
        throw new BadInputException(
            "Plane "
                + (plane + 1)
                + " of "
                + image.getTitle()
                + " has the label \""
                + label
                + "\". Each plane of portraits needs a label of its own, such as \"h3 in-phase, slab 2\"; build them again, and edit them with tools that keep the labels.");
      }
      layerOf[plane] = parts.group(1);
    }
  }

  /** Only a whole image is known to have its planes as they were built. */
  private String labelAsBuilt(int plane, int slabs) {
    int count = outline.channels().size();
    Shape built = outline.grid().shape();
    if (image.getStackSize() != 2 * count * slabs
        || image.getWidth() != built.size(sliceAxis.others().get(0))
        || image.getHeight() != built.size(sliceAxis.others().get(1))) {
      throw ImagePluses.lostToScifio(image);
    }
    int each = count / outline.scanner().turns().size();
    int frame = plane / (2 * each * slabs);
    return outline.channels().get(frame * each + plane % each).channel().label(outline.scanner())
        + (plane / each % 2 == 0 ? IN_PHASE : QUADRATURE)
        + ", slab "
        + (plane / (2 * each) % slabs + 1);
  }

  /** The recorded positions where the image is whole or cropped; ImageJ's where it was scaled. */
  private double[] positions(Axis axis, Grid shownGrid) {
    double[] recorded = outline.grid().along(axis);
    if (axis == sliceAxis) {
      return Arrays.copyOfRange(recorded, firstSlab, Arrays.stream(slabOf).max().orElseThrow() + 1);
    }
    GridAxis shown = shownGrid.get(axis);
    GridAxis built = evenAxis(outline.grid(), axis);
    long first = Math.round(built.indexOf(shown.firstMm()));
    long last = first + shown.size() - 1;
    boolean aligned =
        Math.abs(built.indexOf(shown.firstMm()) - (double) first) < SAME_PLACE
            && Math.abs(built.indexOf(shown.lastMm()) - (double) last) < SAME_PLACE;
    return aligned && first >= 0 && last < recorded.length
        ? Arrays.copyOfRange(recorded, (int) first, (int) last + 1)
        : shown.positions();
  }

  /** The portraits as edited. A plane that was deleted from between others is missing data. */
  public Portraits portraits() {
    Map<String, Planes> layers = new HashMap<>();
    for (int plane = 0; plane < layerOf.length; plane++) {
      Planes values = layers.computeIfAbsent(layerOf[plane], label -> missing());
      Slices.set(
          values, sliceAxis, slabOf[plane] - firstSlab, ImagePluses.pixels(image, plane + 1));
    }
    List<Portrait> channels = new ArrayList<>();
    Map<String, List<String>> multiplied = new LinkedHashMap<>();
    for (int c = 0; c < outline.channels().size(); c++) {
      Portrait built = outline.channels().get(c);
      String label = built.channel().label(outline.scanner());
      Planes inPhase = layers.get(label + IN_PHASE);
      if (inPhase != null) {
        double factor = factor(c, inPhase);
        if (factor != 1) {
          multiplied
              .computeIfAbsent(
                  factor == 0 ? "a small number" : Numbers.brief(factor), by -> new ArrayList<>())
              .add(label);
        }
        channels.add(
            new Portrait(
                built.channel(),
                inPhase,
                layers.get(label + QUADRATURE),
                built.rotationRad(),
                built.noiseVolts() * Math.abs(factor)));
      }
    }
    List<String> warnings = new ArrayList<>(outline.warnings());
    multiplied.forEach(
        (by, labels) ->
            warnings.add(
                "%s (%s) was multiplied by %s since it was built. The iron follows that, unless the calibration's portraits were multiplied alike."
                    .formatted(image.getTitle(), String.join(", ", labels), by)));
    return new Portraits(
        outline.name(),
        outline.scanner(),
        outline.chain(),
        grid,
        channels,
        outline.ironUg(),
        warnings,
        outline.removedOffset(),
        outline.disturbances());
  }

  /**
   * What a channel was multiplied by. An early record has no probes, and tells only that values are
   * far below their own noise; 0 then leaves the noise to be estimated from them.
   */
  private double factor(int channel, Planes inPhase) {
    if (WitnessPixels.areIn(record)) {
      return WitnessPixels.factor(
          record, channel, outline.grid(), place -> valueAt(inPhase, place));
    }
    float[] values = inPhase.flat();
    double spread = Robust.spread(values.length, i -> values[i]);
    return spread > 0 && spread < QUIETEST * outline.channels().get(channel).noiseVolts() ? 0 : 1;
  }

  private double valueAt(Planes values, Vec3 placeMm) {
    int[] at =
        Axis.ALL.stream()
            .mapToInt(axis -> Arrays.binarySearch(grid.along(axis), placeMm.get(axis)))
            .toArray();
    return Arrays.stream(at).allMatch(index -> index >= 0)
        ? values.get(at[0], at[1], at[2])
        : Double.NaN;
  }

  /** How many slabs were deleted from the start of the stack. */
  public int firstSlab() {
    return sliceAxis == grid.slabAxis() ? firstSlab : 0;
  }

  private Planes missing() {
    Planes values = Planes.zeros(grid.shape());
    for (float[] plane : values.data()) {
      Arrays.fill(plane, Float.NaN);
    }
    return values;
  }

  /** 1 inside the regions and 0 elsewhere, on the grid of {@link #portraits()}. */
  public Planes mask(List<Roi> regions) {
    Planes mask = Planes.zeros(grid.shape());
    for (int slice = 1; slice <= image.getNSlices(); slice++) {
      int slab = slabOf[image.getStackIndex(1, slice, 1) - 1] - firstSlab;
      Slices.set(mask, sliceAxis, slab, Regions.mask(regions, image, slice));
    }
    return mask;
  }
}
