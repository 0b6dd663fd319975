package org.mh3d.io.image;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Volume;
import org.mh3d.scan.Scanner;

/**
 * A calibrated image as a command hands it back. It needs no ImageJ until it is shown.
 *
 * @param grid in scanner axes, like the layers' values
 * @param sliceAxis the scanner axis along ImageJ's slices; the other two are columns and rows
 * @param layers all channels of the first frame, then of the next
 * @param sliceNames what each slice adds to its layer's label; may be empty
 * @param unit of the values
 */
public record Hyperstack(
    String title,
    Grid grid,
    Axis sliceAxis,
    List<Layer> layers,
    int frames,
    List<String> sliceNames,
    String unit,
    Look look,
    ImageRecord record) {
  /** The unit of a quantitative iron image. */
  public static final String MICROGRAMS = "µg";

  /** The unit where no amount of iron is known. */
  public static final String ARBITRARY = "a.u.";

  static final String SLICE_AXIS_KEY = "slice_axis";
  static final String UNIT_KEY = "value_unit";

  /** One channel of one frame. */
  public record Layer(String label, Planes values) {}

  public Hyperstack {
    layers = List.copyOf(layers);
    sliceNames = List.copyOf(sliceNames);
  }

  /** One channel of amounts, with slices along z. */
  public static Hyperstack of(String title, Volume volume, String unit, ImageRecord record) {
    return new Hyperstack(
        title,
        volume.grid(),
        Axis.Z,
        List.of(new Layer("", volume.values())),
        1,
        List.of(),
        unit,
        Look.AMOUNT,
        record);
  }

  /**
   * Laid out for this scanner: the image of a field-free line that does not turn is one plane, seen
   * along the line.
   */
  public Hyperstack seenBy(Scanner scanner) {
    return new Hyperstack(
        title, grid, sliceAxisOf(scanner), layers, frames, sliceNames, unit, look, record);
  }

  /** Of an image of the sample, which is a volume if the line turns. */
  static Axis sliceAxisOf(Scanner scanner) {
    for (Axis axis : List.of(Axis.Z, Axis.Y, Axis.X)) {
      if (!scanner.encodes(axis) && !scanner.isTurning()) {
        return axis;
      }
    }
    return Axis.Z;
  }

  static Optional<Axis> sliceAxisIn(ImageRecord record) {
    return Axis.ALL.stream()
        .filter(axis -> axis.toString().equals(record.get(SLICE_AXIS_KEY).orElse("")))
        .findFirst();
  }

  /** The same image with other values: one channel, and a frame for each layer. */
  public Hyperstack withFrames(List<Layer> series) {
    return new Hyperstack(
        title, grid, sliceAxis, series, series.size(), sliceNames, unit, look, record);
  }

  public Hyperstack withTitle(String other) {
    return new Hyperstack(other, grid, sliceAxis, layers, frames, sliceNames, unit, look, record);
  }

  public Hyperstack withRecord(ImageRecord other) {
    return new Hyperstack(title, grid, sliceAxis, layers, frames, sliceNames, unit, look, other);
  }

  /** The same voxels at other places. */
  Hyperstack withGrid(Grid other) {
    return new Hyperstack(title, other, sliceAxis, layers, frames, sliceNames, unit, look, record);
  }

  /** The same image with each layer's values changed. */
  public Hyperstack map(UnaryOperator<Planes> change) {
    return withLayers(
        layers.stream().map(layer -> new Layer(layer.label, change.apply(layer.values))).toList());
  }

  /** The same image with as many other layers. */
  public Hyperstack withLayers(List<Layer> others) {
    return new Hyperstack(title, grid, sliceAxis, others, frames, sliceNames, unit, look, record);
  }

  public Hyperstack inUnit(String other) {
    return new Hyperstack(title, grid, sliceAxis, layers, frames, sliceNames, other, look, record);
  }

  /** Of an image with one channel. */
  public Volume meanOverFrames() {
    Planes mean = layers.get(0).values;
    for (int frame = 1; frame < frames; frame++) {
      mean = mean.combined(frame / (frame + 1.0), 1 / (frame + 1.0), layers.get(frame).values);
    }
    return new Volume(grid, mean);
  }

  /** Of the first channel. */
  public Planes largestOverFrames() {
    Planes largest = frames == 1 ? layers.get(0).values : layers.get(0).values.copy();
    for (int frame = 1; frame < frames; frame++) {
      float[][] planes = layers.get(frame * channels()).values.data();
      for (int z = 0; z < planes.length; z++) {
        for (int i = 0; i < planes[z].length; i++) {
          largest.data()[z][i] = Math.max(largest.data()[z][i], planes[z][i]);
        }
      }
    }
    return largest;
  }

  public int channels() {
    return layers.size() / frames;
  }

  public Volume volume(int layer) {
    return new Volume(grid, layers.get(layer).values());
  }

  public GridAxis columns() {
    return grid.get(sliceAxis.others().get(0));
  }

  public GridAxis rows() {
    return grid.get(sliceAxis.others().get(1));
  }

  public GridAxis slices() {
    return grid.get(sliceAxis);
  }

  /** The record with the layout, which ImageJ's own TIFFs round or lose. */
  public ImageRecord fullRecord() {
    ImageRecord full = record.with(UNIT_KEY, unit).with(SLICE_AXIS_KEY, sliceAxis.toString());
    for (Axis axis : Axis.ALL) {
      GridAxis along = grid.get(axis);
      full = full.with(axis + "_first_mm", along.firstMm()).with(axis + "_step_mm", along.stepMm());
    }
    return record.holdsAmounts() ? Profiles.of(this).addTo(full) : full;
  }

  /** One of ImageJ's planes. */
  record Plane(String label, float[] pixels) {}

  /** The planes in ImageJ's order: channels, then slices, then frames. */
  List<Plane> planes() {
    List<Plane> planes = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      for (int slice = 0; slice < slices().size(); slice++) {
        String name = sliceName(slice);
        for (Layer layer : layers.subList(frame * channels(), (frame + 1) * channels())) {
          String label =
              layer.label() + (layer.label().isEmpty() || name.isEmpty() ? "" : ", ") + name;
          planes.add(new Plane(label, Slices.get(layer.values(), sliceAxis, slice)));
        }
      }
    }
    return planes;
  }

  private String sliceName(int slice) {
    if (!sliceNames.isEmpty()) {
      return sliceNames.get(slice);
    }
    return record.holdsAmounts() && slices().size() > 1
        ? SliceLabels.of(sliceAxis, slices().at(slice))
        : "";
  }

  /** The end of a channel's range. Tracers share one, or an absent one's noise would glare. */
  double top(int channel) {
    return look == Look.TRACERS
        ? layers.stream()
            .flatMap(layer -> Arrays.stream(layer.values().data()))
            .mapToDouble(Slices::peak)
            .filter(peak -> peak > 0)
            .max()
            .orElse(1)
        : peak(channel);
  }

  /** The largest size of a value in a channel, over all frames; 1 if there is none but zero. */
  public double peak(int channel) {
    float peak = 0;
    for (int layer = channel; layer < layers.size(); layer += channels()) {
      for (float[] plane : layers.get(layer).values().data()) {
        peak = Math.max(peak, Slices.peak(plane));
      }
    }
    return peak > 0 ? peak : 1;
  }
}
