package org.mh3d.io.mdf;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Shape;
import org.mh3d.base.Volume;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.hdf.Element;
import org.mh3d.io.hdf.HdfSink;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;

/** Writes and reads the group /reconstruction of an MDF file. */
public final class MdfImages {
  private static final String GROUP = "/reconstruction/";
  private static final String UNIT = GROUP + "_unit";
  private static final String RECORD = GROUP + "_record";
  private static final double MM_PER_M = 1000;
  private static final long[] TRIPLE = {3};

  private MdfImages() {}

  /** Whether an output's name asks for MDF. */
  public static boolean isMdfName(Path output) {
    return output.toString().toLowerCase(Locale.ROOT).endsWith(".mdf");
  }

  /** Whether a file is HDF5 and holds a reconstructed image. */
  public static boolean holdsImage(Path path) {
    if (!HdfSource.isHdf5(path)) {
      return false;
    }
    try (HdfSource source = HdfSource.open(path)) {
      return source.has(GROUP + "data");
    }
  }

  /**
   * Writes straight to the file; wrap it in an {@link org.mh3d.io.AtomicOutput}.
   *
   * @param source what the image was made from. An MDF scan's metadata is copied; of anything else
   *     only the scanner's settings are known.
   */
  public static void write(Path file, MdfImage image, Scanner scanner, Optional<Path> source)
      throws IOException {
    try (HdfSink sink = new HdfSink(file)) {
      if (source.filter(HdfSource::isHdf5).isPresent()) {
        try (HdfSource scan = HdfSource.open(source.get())) {
          MetadataCopy.copy(scan, sink);
        }
      } else {
        AcquisitionWriter.write(sink, scanner, atRest(scanner), 0);
      }
      String name = source.map(Path::getFileName).map(Path::toString).orElse("");
      MdfHeader.complete(sink, name, scanner, new MdfNotes("", false));
      reconstruction(sink, image);
      sink.finish();
    }
  }

  /** One period for each pass, to carry its drive. */
  private static Trajectory atRest(Scanner scanner) {
    int passes = scanner.passes().size();
    return new Trajectory(
        new float[3][passes],
        IntStream.range(0, passes).mapToObj(pass -> new DriveRun(pass, 1, pass, 0)).toList(),
        true);
  }

  private static void reconstruction(HdfSink sink, MdfImage image) throws IOException {
    Grid grid = image.grid();
    Shape shape = grid.shape();
    sink.streamed(
        GROUP + "data",
        Element.FLOAT32,
        new long[] {image.frames().size(), shape.voxels(), 1},
        image.frames().size() * shape.nz(),
        (first, count) -> {
          double[] values = new double[count * shape.planeSize()];
          for (int i = 0; i < count; i++) {
            float[] plane =
                image
                    .frames()
                    .get((first + i) / shape.nz())
                    .values()
                    .data()[(first + i) % shape.nz()];
            for (int pixel = 0; pixel < plane.length; pixel++) {
              values[i * plane.length + pixel] = plane[pixel];
            }
          }
          return values;
        });
    sink.numbers(GROUP + "size", Element.INT64, TRIPLE, shape.nx(), shape.ny(), shape.nz());
    sink.text(GROUP + "order", "xyz");
    sink.numbers(
        GROUP + "fieldOfView",
        Element.FLOAT64,
        TRIPLE,
        metres(grid, axis -> axis.size() * axis.stepMm()));
    sink.numbers(
        GROUP + "fieldOfViewCenter", Element.FLOAT64, TRIPLE, metres(grid, GridAxis::centreMm));
    sink.text(UNIT, image.unit());
    sink.text(RECORD, image.record());
  }

  private static double[] metres(Grid grid, ToDoubleFunction<GridAxis> mm) {
    return Axis.ALL.stream()
        .mapToDouble(axis -> mm.applyAsDouble(grid.get(axis)) / MM_PER_M)
        .toArray();
  }

  public static MdfImage read(Path path) {
    try (HdfSource source = HdfSource.open(path)) {
      Fields fields = new Fields(source);
      MdfHeader.requireVersion(fields);
      NumericArray data =
          source
              .array(GROUP + "data")
              .orElseThrow(
                  () ->
                      fields.refusal(
                          "it holds no image (/reconstruction/data). Reconstruct it first."));
      Grid grid = grid(fields);
      Shape shape = grid.shape();
      if (data.rank() != 3
          || data.parts() != 1
          || data.shape()[0] < 1
          || data.shape()[1] != shape.voxels()
          || data.shape()[2] != 1) {
        throw fields.refusal(
            GROUP
                + "data has the shape "
                + data.shapeText()
                + "; only real frames x "
                + shape.voxels()
                + " voxels x 1 channel can be opened.");
      }
      Memory.require(Float.BYTES * data.elements(), data.name(), "Save fewer frames");
      List<Volume> frames = new ArrayList<>();
      for (int frame = 0; frame < data.shape()[0]; frame++) {
        frames.add(frame(data, grid, frame));
      }
      return new MdfImage(
          frames, fields.text(UNIT).orElse("a.u."), String.join("", source.texts(RECORD)));
    }
  }

  private static Volume frame(NumericArray data, Grid grid, int frame) {
    Volume volume = Volume.zeros(grid);
    float[][] planes = volume.values().data();
    for (int z = 0; z < planes.length; z++) {
      int size = planes[z].length;
      double[] values = data.read(Box.rows(data.shape(), frame, 1).with(1, (long) z * size, size));
      for (int pixel = 0; pixel < size; pixel++) {
        planes[z][pixel] = (float) values[pixel];
      }
    }
    return volume;
  }

  private static Grid grid(Fields fields) {
    double[] size = fields.numbers(GROUP + "size");
    double[] extent = fields.numbers(GROUP + "fieldOfView");
    double[] stated = fields.numbers(GROUP + "fieldOfViewCenter");
    double[] centre = stated.length == 0 ? new double[3] : stated;
    boolean regular =
        size.length == 3
            && extent.length == 3
            && centre.length == 3
            && Arrays.stream(size).allMatch(count -> count >= 1)
            && size[0] * size[1] * size[2] < Integer.MAX_VALUE
            && Arrays.stream(extent).allMatch(metres -> metres > 1e-9 && metres < 1e3)
            && Arrays.stream(centre).allMatch(metres -> Math.abs(metres) < 1e3);
    if (!regular || !fields.text(GROUP + "order").orElse("xyz").equals("xyz")) {
      throw fields.refusal(
          "only an image on a regular grid can be opened: /reconstruction needs size, a positive"
              + " fieldOfView and the order xyz.");
    }
    return Grid.of(
        axis -> {
          int i = axis.index();
          return GridAxis.centred(
              centre[i] * MM_PER_M, extent[i] * MM_PER_M / size[i], (int) size[i]);
        });
  }
}
