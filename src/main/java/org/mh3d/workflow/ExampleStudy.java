package org.mh3d.workflow;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.MedicalImage;
import org.mh3d.io.medical.NiftiWriter;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Mouse;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;

/** A simulated study to learn from: a tracer that is targeted at a tumour, against a plain one. */
public final class ExampleStudy {
  public static final String SHEET = "sheet.csv";
  public static final String CALIBRATION = "calibration.mdf";

  private static final String CT = "ct.nii.gz";
  private static final String MARKERS = "markers.csv";
  private static final String LABELS = "organs.seg.nrrd";
  private static final List<String> GROUPS = List.of("control", "control", "targeted", "targeted");
  private static final List<Integer> DAYS = List.of(1, 3, 7);
  private static final double DOSE_UG = 500;

  /** Low enough for every scan to tell an organ from a cluster of points. */
  private static final double NOISE_VOLTS = 0.2e-6;

  /** How much animals differ, and how far the bed lies from where the CT has it. */
  private static final double SPREAD = 0.08;

  private static final double SHIFT_MM = 1.5;

  private static final Grid VOXELS =
      new Grid(
          GridAxis.centred(0, 0.4, 111),
          GridAxis.centred(0, 0.4, 61),
          GridAxis.centred(-1, 0.4, 215));

  private ExampleStudy() {}

  /** Fills a folder, always with the same study. */
  public static void write(Path folder, Progress progress) throws IOException {
    Simulation scanner = Mouse.scanner().chain(ChainFilter.TYPICAL);
    Files.createDirectory(folder.resolve("scans"));
    List<String> sheet = new ArrayList<>();
    List<String> truth = new ArrayList<>(List.of("animal,day,region,iron_ug"));
    sheet.add("animal,group,day,scan,calibration,anatomy,labels,landmarks,dose_ug");
    Random random = new Random(1);
    int done = 0;
    for (int i = 0; i < GROUPS.size(); i++) {
      String animal = "mouse" + (i + 1);
      Vec3 own = Vec3.of(organ -> 1 + SPREAD * random.nextGaussian());
      for (int day : DAYS) {
        progress.report("Simulating", (double) done++ / (GROUPS.size() * DAYS.size() + 1));
        List<Double> ironUg = amounts(GROUPS.get(i).equals("targeted"), day, own);
        Vec3 shift = Vec3.of(axis -> SHIFT_MM * (2 * random.nextDouble() - 1));
        String scan = "scans/" + animal + "-day" + day + ".mdf";
        scan(folder.resolve(scan), scanner, done, Mouse.holding(ironUg).moved(shift::plus));
        sheet.add(
            row(animal, GROUPS.get(i), day, scan, CALIBRATION, CT, LABELS, MARKERS, (int) DOSE_UG));
        for (int organ = 0; organ < ironUg.size(); organ++) {
          truth.add(row(animal, day, Mouse.ORGANS.get(organ), ironUg.get(organ)));
        }
      }
    }
    scan(folder.resolve(CALIBRATION), scanner, 0, Phantom.point(0, 0, 0, 100));
    writeCt(folder.resolve(CT));
    writeLabels(folder.resolve(LABELS));
    List<String> markers = new ArrayList<>(List.of("x_mm,y_mm,z_mm"));
    Mouse.MARKERS_MM.forEach(at -> markers.add(row(at.x(), at.y(), at.z())));
    Files.write(folder.resolve(MARKERS), markers);
    Files.write(folder.resolve("truth.csv"), truth);
    Files.write(folder.resolve(SHEET), sheet);
  }

  /** The liver and the spleen clear slowly, while the tumour gathers iron. */
  private static List<Double> amounts(boolean targeted, int day, Vec3 own) {
    double left = Math.exp(-day / 16.0);
    double gathered = 1 - Math.exp(-day / 2.5);
    return List.of(
        micrograms((targeted ? 0.48 : 0.6) * left * own.x()),
        micrograms(0.11 * left * own.y()),
        micrograms((targeted ? 0.2 : 0.07) * gathered * own.z()));
  }

  private static double micrograms(double shareOfDose) {
    return Math.round(10 * DOSE_UG * shareOfDose) / 10.0;
  }

  private static String row(Object... cells) {
    return String.join(",", List.of(cells).stream().map(String::valueOf).toList());
  }

  private static void scan(Path file, Simulation scanner, int seed, Phantom iron)
      throws IOException {
    MdfWriter.write(
        file,
        scanner.noise(NOISE_VOLTS, seed).scan(iron),
        new MdfNotes("MH3D's example study.", true),
        Progress.NONE);
  }

  /** Each voxel is the mean of four places in it, so that edges are soft, as a CT's are. */
  private static void writeCt(Path file) throws IOException {
    double d = VOXELS.x().stepMm() / 4;
    List<Vec3> parts =
        List.of(new Vec3(d, d, d), new Vec3(d, -d, -d), new Vec3(-d, d, -d), new Vec3(-d, -d, d));
    Planes values = Planes.zeros(VOXELS.shape());
    int size = VOXELS.shape().planeSize();
    Parallel.forEach(
        VOXELS.z().size(),
        z -> {
          for (int i = 0; i < size; i++) {
            Vec3 at = VOXELS.at(z * size + i);
            for (Vec3 part : parts) {
              values.data()[z][i] += (float) (Mouse.hounsfield(at.plus(part)) / parts.size());
            }
          }
        });
    NiftiWriter.write(
        new MedicalImage(List.of(values), Affine.of(VOXELS), Coordinates.RAS, "", ""),
        "A drawn CT of a mouse, in HU",
        file,
        true);
  }

  /** As 3D Slicer saves a segmentation, which is the one format that names its labels. */
  private static void writeLabels(Path file) throws IOException {
    Vec3 first = VOXELS.at(0);
    StringBuilder header =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                """
                NRRD0004
                type: unsigned char
                dimension: 3
                space: right-anterior-superior
                sizes: %1$d %2$d %3$d
                space directions: (%4$.3f,0,0) (0,%4$.3f,0) (0,0,%4$.3f)
                kinds: domain domain domain
                encoding: gzip
                space origin: (%5$.3f,%6$.3f,%7$.3f)
                """,
                VOXELS.x().size(),
                VOXELS.y().size(),
                VOXELS.z().size(),
                VOXELS.x().stepMm(),
                first.x(),
                first.y(),
                first.z()));
    for (int i = 0; i < Mouse.ORGANS.size(); i++) {
      String name = Mouse.ORGANS.get(i);
      for (String field :
          List.of("ID:=" + name, "Name:=" + name, "LabelValue:=" + (i + 1), "Layer:=0")) {
        header.append("Segment").append(i).append('_').append(field).append('\n');
      }
    }
    byte[] labels = new byte[(int) VOXELS.shape().voxels()];
    for (int voxel = 0; voxel < labels.length; voxel++) {
      labels[voxel] = (byte) Mouse.label(VOXELS.at(voxel));
    }
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(header.append('\n').toString().getBytes(StandardCharsets.US_ASCII));
      try (OutputStream packed = new GZIPOutputStream(out)) {
        packed.write(labels);
      }
    }
  }
}
