package org.mh3d.workflow;

import ij.ImagePlus;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.figure.Backdrop;
import org.mh3d.io.figure.Legend;
import org.mh3d.io.figure.PhotoBackdrop;
import org.mh3d.io.figure.Scene;
import org.mh3d.io.figure.Solid;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.report.SourceColours;

/** Gathers a figure's iron images as concentrations, each placed on what lies behind it. */
public final class FigureScenes {
  private final List<Integer> frames;
  private final Consumer<String> warn;
  private final List<Scene> scenes = new ArrayList<>();
  private final List<ColourScale> scales = new ArrayList<>();
  private String kind = "";
  private String unit = "";
  private double bytes;

  /** Takes the frames to show, counted from 1; none for all. */
  public FigureScenes(List<Integer> frames, Consumer<String> warn) {
    this.frames = frames;
    this.warn = warn;
  }

  /** The axis along which an image has one plane, if it has. */
  public static Optional<Axis> flatAxis(Grid grid) {
    return Axis.ALL.stream().filter(axis -> grid.get(axis).size() == 1).findFirst();
  }

  public void addAlone(String title, CheckedIron iron) {
    boolean flat = flatAxis(iron.image().grid()).isPresent();
    add(title, iron, flat ? Affine.IDENTITY : iron.placement().toRas(), Optional.empty());
  }

  /** With no markers, the two are taken to be registered. */
  public void addOnAnatomy(
      String title,
      CheckedIron iron,
      Anatomy anatomy,
      Backdrop backdrop,
      List<Vec3> markersMm,
      Progress progress) {
    IronOnAnatomy placed =
        markersMm.isEmpty()
            ? IronOnAnatomy.asPlaced(iron, anatomy, progress)
            : IronOnAnatomy.byMarkers(iron, anatomy, markersMm, OptionalDouble.empty(), progress);
    placed.warnings().forEach(warn);
    // Only the motion is kept: the image's own voxels are smaller to hold, and not blurred again.
    Affine fromScanner = Affine.ofRows(placed.image().record().numbers(FusedView.MOTION_KEY));
    add(
        title,
        iron,
        anatomy.placement().toRas().after(fromScanner).after(iron.motion().inverse()),
        Optional.of(backdrop));
  }

  /** The markers are in the photograph's pixels. */
  public void addOnPhoto(
      String title, CheckedIron iron, ImagePlus photo, List<Vec3> markers, Axis along) {
    Affine toMm = IronOnPhoto.place(iron, along, photo, markers, warn);
    add(title, iron, Affine.IDENTITY, Optional.of(new PhotoBackdrop(photo, toMm)));
  }

  private void add(String title, CheckedIron iron, Affine toMm, Optional<Backdrop> backdrop) {
    Hyperstack image = iron.image();
    Grid grid = image.grid();
    Optional<Axis> flat = flatAxis(grid);
    double size = grid.voxelMm3() / flat.map(axis -> grid.get(axis).stepMm()).orElse(1.0);
    unit = image.unit() + (flat.isPresent() ? "/mm²" : "/mm³");
    requireAlike(image, unit + flat.map(axis -> ", seen along " + axis).orElse(""));
    List<Integer> shown =
        frames.isEmpty() ? IntStream.rangeClosed(1, image.frames()).boxed().toList() : frames;
    bytes += (double) Float.BYTES * shown.size() * (double) grid.shape().voxels();
    Memory.require(2 * bytes, "A figure of all these images", "Give fewer images or frames");
    for (int frame : shown) {
      if (frame > image.frames()) {
        throw new BadInputException(
            "%s has %s frame(s), and no frame %s. Change frames."
                .formatted(image.title(), image.frames(), frame));
      }
      String named = image.frames() == 1 ? "" : (title.isEmpty() ? "" : ", ") + "frame " + frame;
      scenes.add(
          new Scene(
              title + named,
              new Solid(
                  image.volume(frame - 1).values().withoutGaps().times(1 / size),
                  toMm.after(Affine.of(grid))),
              backdrop));
    }
    if (image.peak(0) > 0) {
      scales.add(SourceColours.of(iron).times(1 / size));
    }
    iron.warnings().forEach(warn);
  }

  private void requireAlike(Hyperstack image, String own) {
    if (image.channels() > 1) {
      throw new BadInputException(
          "%s has %s channels; a figure is made of one. Split them."
              .formatted(image.title(), image.channels()));
    } else if (Axis.ALL.stream().filter(axis -> image.grid().get(axis).size() == 1).count() > 1) {
      throw new BadInputException(image.title() + " is a single line. Give a 2D or 3D image.");
    } else if (!kind.isEmpty() && !kind.equals(own)) {
      throw new BadInputException(
          "%s is in %s, and the images before it are in %s, so one colour bar cannot serve. Make two figures."
              .formatted(image.title(), own, kind));
    }
    kind = own;
  }

  public List<Scene> scenes() {
    return List.copyOf(scenes);
  }

  /**
   * The colours.
   *
   * @param range its two ends; none for one that shows the sources of every image
   */
  public Legend legend(List<Double> range, boolean log) {
    double peak =
        scenes.stream().mapToDouble(scene -> scene.iron().values().largestSize()).max().orElse(0);
    if (!range.isEmpty()) {
      double low = range.get(0);
      double top = range.get(1) - low;
      double bend = low > 0 ? top / low : ColourScale.fourDecades(top).bend();
      return new Legend(low, new ColourScale(top, log ? bend : 0, peak), unit);
    } else if (log) {
      return new Legend(0, ColourScale.fourDecades(roundedUp(peak)), unit);
    }
    double top = roundedUp(scales.stream().mapToDouble(ColourScale::top).max().orElse(0));
    // The bend sets in as low as any image needs it to.
    double bend = scales.stream().mapToDouble(own -> own.bend() * top / own.top()).max().orElse(0);
    return new Legend(0, new ColourScale(top, bend, peak), unit);
  }

  private static double roundedUp(double value) {
    return value > 0
        ? BigDecimal.valueOf(value).round(new MathContext(2, RoundingMode.UP)).doubleValue()
        : 1;
  }

  /** Along each axis, the plane that looks brightest over all scenes. */
  public Vec3 brightest(Legend legend) {
    Affine first = scenes.get(0).iron().toMm();
    return Vec3.of(
        axis -> {
          double origin = first.origin().get(axis);
          double step =
              Axis.ALL.stream()
                  .mapToDouble(own -> Math.abs(first.column(own).get(axis)))
                  .max()
                  .orElseThrow();
          Map<Long, Double> sums = new TreeMap<>();
          for (Scene scene : scenes) {
            Solid iron = scene.iron();
            Shape shape = iron.values().shape();
            for (int voxel : iron.values().positive()) {
              double mm = iron.toMm().apply(Vec3.of(own -> shape.index(voxel, own))).get(axis);
              double value =
                  Math.min(iron.values().get(voxel), legend.low() + legend.scale().top());
              sums.merge(Math.round((mm - origin) / step), value, Double::sum);
            }
          }
          return sums.entrySet().stream()
              .max(Comparator.comparingDouble(Map.Entry::getValue))
              .map(plane -> origin + plane.getKey() * step)
              .orElse(scenes.get(0).corners().stream().mapToDouble(at -> at.get(axis)).sum() / 8);
        });
  }
}
