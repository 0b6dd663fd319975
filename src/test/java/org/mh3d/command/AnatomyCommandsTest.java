package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ij.CompositeImage;
import ij.ImagePlus;
import ij.gui.PointRoi;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mh3d.Cli;
import org.mh3d.base.Affine;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.Landmarks;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.DicomWriter;
import org.mh3d.io.medical.MedicalImage;
import org.mh3d.io.medical.NiftiWriter;
import org.mh3d.report.Findings;
import org.mh3d.workflow.IronOnAnatomy;

/**
 * Three markers and a target, which the anatomy holds at (y + 100, z − 50, x), on an oblique,
 * mirrored grid.
 */
@Tag("slow")
class AnatomyCommandsTest {
  private static final List<Vec3> SOURCES =
      List.of(
          new Vec3(-18, -10, -6), new Vec3(20, -14, 8), new Vec3(-16, 14, 2), new Vec3(6, 2, -8));
  private static final double[] IRON = {200, 150, 100, 60};
  private static final Shape SHAPE = new Shape(44, 40, 36);
  private static final Affine VOXELS =
      new Affine(
          new Vec3(-1.2, 0.9, 0),
          new Vec3(0.9, 1.2, 0),
          new Vec3(0, 0, 2),
          new Vec3(108, -93, -35));

  @TempDir static Path folder;

  private static Vec3 moved(int source) {
    Vec3 at = SOURCES.get(source);
    return new Vec3(at.y() + 100, at.z() - 50, at.x());
  }

  private static String at(String name) {
    return folder.resolve(name).toString();
  }

  private static MedicalImage medical(Affine voxels, ToDoubleFunction<Vec3> value) {
    Planes values = Planes.zeros(SHAPE);
    for (int i = 0; i < SHAPE.voxels(); i++) {
      int[] index = {i % 44, i / 44 % 40, i / 1760};
      values.set(
          index[0],
          index[1],
          index[2],
          (float) value.applyAsDouble(voxels.apply(new Vec3(index[0], index[1], index[2]))));
    }
    return new MedicalImage(List.of(values), voxels, Coordinates.RAS, "", "1.2.3");
  }

  @BeforeAll
  static void writeImages() throws IOException {
    GridAxis axis = GridAxis.centred(0, 2, 25);
    Volume iron = Volume.zeros(new Grid(axis, axis, axis));
    for (int i = 0; i < IRON.length; i++) {
      Vec3 index = SOURCES.get(i).times(0.5).plus(new Vec3(12, 12, 12));
      iron.values().set((int) index.x(), (int) index.y(), (int) index.z(), (float) IRON[i]);
    }
    TiffWriter.write(
        Hyperstack.of("iron", iron, Hyperstack.MICROGRAMS, ImageRecord.of("iron")),
        folder.resolve("iron.tif"));
    MedicalImage body = medical(VOXELS, Vec3::x);
    NiftiWriter.write(body, "", folder.resolve("ct.nii"), false);
    DicomWriter.write(body, "", Files.createDirectory(folder.resolve("ct")), Progress.NONE);
  }

  private static String table(String header, String row, int... sources) {
    return header
        + java.util.Arrays.stream(sources)
            .mapToObj(
                i ->
                    row.replace("X", "" + moved(i).x())
                        .replace("Y", "" + moved(i).y())
                        .replace("Z", "" + moved(i).z())
                        .replace("--", ""))
            .collect(Collectors.joining());
  }

  private static String written(String text) throws IOException {
    return Files.writeString(folder.resolve("points.txt"), text).toString();
  }

  /** Iron, x, y and z of each row. */
  private static List<double[]> measured(String... options) throws IOException {
    measure(options);
    return rows();
  }

  private static Cli measure(String... options) {
    List<String> words = new ArrayList<>(List.of("measure", "output=" + at("table.csv")));
    words.addAll(List.of(options));
    Cli run = Cli.ok(words.toArray(String[]::new));
    assertThat(run.err().lines().filter(line -> !line.contains("background"))).isEmpty();
    return run;
  }

  private static List<double[]> rows() throws IOException {
    return Files.readAllLines(folder.resolve("table.csv")).stream()
        .skip(1)
        .map(line -> Stream.of(line.split(",")).limit(4).mapToDouble(Double::parseDouble).toArray())
        .toList();
  }

  private static void assertRow(double[] row, double iron, Vec3 at, double allowed) {
    assertThat(row[0]).isCloseTo(iron, within(allowed * iron));
    assertThat(new Vec3(row[1], row[2], row[3]).minus(at).length()).isLessThan(0.05);
  }

  static Stream<List<String>> markerFiles() {
    String points =
        table("", "{\"position\": [-X, -Y, Z]},", 2, 0, 1)
            + "{\"position\": \"\", \"positionStatus\": \"undefined\"}";
    return Stream.of(
        List.of("ct.nii", table("x_mm,y_mm,z_mm\n", "X,Y,Z\n", 2, 0, 1)),
        List.of("ct", table("x_mm,y_mm,z_mm\n", "-X,-Y,Z\n", 1, 3, 2, 0)),
        List.of("ct.nii", table("label,l,p,s,defined,description\n", "F,-X,-Y,Z,1,\n", 0, 1, 2)),
        List.of(
            "ct.nii",
            table("label,l,p,s,defined\n", "F,-X,-Y,Z,1\n", 0, 1, 2) + "unplaced,0,0,0,0\n"),
        List.of(
            "ct.nii",
            table(
                "# Markups fiducial file version = 5.6\n# CoordinateSystem = RAS\n",
                "F,X,Y,Z,0,0,0,1,1,1,0,F,,\r,2,0\n",
                0,
                1,
                2)),
        List.of(
            "ct",
            table(
                "# Markups fiducial file version = 4.10\n# CoordinateSystem = 0\n",
                "F,X,Y,Z,0,0,0,1,1,1,0,F,,\n",
                0,
                1,
                2)),
        List.of(
            "ct.nii",
            "{\"markups\": [{\"coordinateSystem\": \"LPS\", \"controlPoints\": ["
                + points
                + "]}]}"));
  }

  @ParameterizedTest
  @MethodSource("markerFiles")
  void theTargetLandsOnItsPlaceWithItsIron(List<String> given) throws IOException {
    Cli run =
        Cli.ok(
            "overlay",
            "image=" + at("iron.tif"),
            "anatomy=" + at(given.get(0)),
            "landmarks=" + written(given.get(1)),
            "output=" + at("on.nii.gz"));
    assertThat(run.out()).contains("error_mm", "source 3");
    assertRow(measured("image=" + at("on.nii.gz")).get(3), 60, moved(3), 1e-3);
  }

  @Test
  void typedMarkersAreInTheAnatomysCoordinates() throws IOException {
    Cli.ok(
        "overlay",
        "image=" + at("iron.tif"),
        "anatomy=" + at("ct.nii"),
        "landmarks=" + table("", "X,Y,Z;", 2, 0, 1),
        "output=" + at("on.nii.gz"));
    assertRow(measured("image=" + at("on.nii.gz")).get(3), 60, moved(3), 1e-3);
  }

  @Test
  void markersInTheOtherConventionAreRefused() throws IOException {
    String ras = written(table("x_mm,y_mm,z_mm\n", "X,Y,Z\n", 0, 1, 2));
    assertThat(
            Cli.refused(
                "overlay", "image=" + at("iron.tif"), "anatomy=" + at("ct"), "landmarks=" + ras))
        .contains("LPS for DICOM");
  }

  @Test
  void clickedPointsGiveACompositeViewThatCanBeMeasured() {
    ImagePlus ct = ImageFiles.open(folder.resolve("ct.nii")).orElseThrow();
    PointRoi clicks = new PointRoi();
    for (int source = 0; source < 3; source++) {
      Vec3 index = VOXELS.inverse().apply(moved(source));
      clicks.addPoint(index.x(), index.y(), (int) Math.round(index.z()) + 1);
    }
    Anatomy body = Anatomy.of(ct);
    List<Vec3> markers = Landmarks.of(List.of(clicks), body);
    CheckedIron iron = CheckedIron.read(ImageFiles.open(folder.resolve("iron.tif")).orElseThrow());
    ImagePlus view =
        FusedView.of(
            body,
            IronOnAnatomy.byMarkers(iron, body, markers, OptionalDouble.empty(), Progress.NONE)
                .image(),
            ColourScale.linear(1),
            markers);
    assertThat(((CompositeImage) view).getMode()).isEqualTo(CompositeImage.COMPOSITE);
    assertThat(view.getStack().getPixels(1)).isEqualTo(ct.getStack().getPixels(1));
    Findings found = Findings.found(CheckedIron.read(view), OptionalDouble.empty());
    assertThat(found.warnings()).isEmpty();
    assertThat(found.sources().get(3).measurement().iron()).isCloseTo(60, within(0.1));
    // A click is on a slice, up to 1 mm from the marker.
    assertThat(found.centreMm(found.sources().get(3)).minus(moved(3)).length()).isLessThan(1.01);
    assertThatThrownBy(() -> Landmarks.of(List.of(new PointRoi(3, 3)), body))
        .hasMessageContaining("on no slice");
  }

  @Test
  void anExportIsMeasuredAsItsTiffIs() throws IOException {
    Cli.ok("export", "image=" + at("iron.tif"), "output=" + at("iron.nii"));
    assertRow(measured("image=" + at("iron.nii")).get(1), 150, SOURCES.get(1), 1e-6);
    assertThat(ImageFiles.record(folder.resolve("iron.nii")).entries())
        .containsAllEntriesOf(ImageFiles.record(folder.resolve("iron.tif")).entries());
    Cli.ok("export", "image=" + at("iron.tif"), "format=dicom", "output=" + at("series"));
    assertRow(measured("image=" + at("series")).get(1), 150, new Vec3(-20, 14, 8), 1e-4);
    assertThat(Files.readString(folder.resolve("table.csv"))).contains("iron_ug");
  }

  @Test
  void eachLabelGetsItsIronOnWhateverGridItWasDrawn() throws IOException {
    String markers = written(table("x_mm,y_mm,z_mm\n", "X,Y,Z\n", 0, 1, 2));
    Cli.ok(
        "overlay",
        "image=" + at("iron.tif"),
        "anatomy=" + at("ct.nii"),
        "landmarks=" + markers,
        "output=" + at("on.tif"));
    for (Affine voxels :
        List.of(VOXELS, Affine.scaling(new Vec3(1.5, -1.5, 2), new Vec3(70, -20, -35)))) {
      MedicalImage organs =
          medical(
              voxels,
              mm -> mm.minus(moved(3)).length() < 7 ? 2 : mm.minus(moved(1)).length() < 7 ? 9 : 0);
      NiftiWriter.write(organs, "", folder.resolve("organs.nii"), false);
      List<double[]> rows = measured("image=" + at("on.tif"), "labels=" + at("organs.nii"));
      assertThat(rows).hasSize(2);
      assertRow(rows.get(0), 60, moved(3), 1e-3);
      assertRow(rows.get(1), 150, moved(1), 1e-3);
    }
    assertThat(Cli.refused("measure", "image=" + at("iron.tif"), "labels=" + at("organs.nii")))
        .contains("overlay");
    assertThat(Cli.refused("measure", "image=" + at("on.tif"), "labels=" + at("ct.nii")))
        .contains("no label image");
  }

  @Test
  void vialsSetTheScaleOfAnotherProgramsImageAboveItsBackground() throws IOException {
    MedicalImage vendor =
        medical(
            VOXELS,
            mm ->
                30
                    + java.util.stream.IntStream.range(0, 4)
                        .mapToDouble(
                            i ->
                                7
                                    * IRON[i]
                                    * Math.exp(-Math.pow(mm.minus(moved(i)).length() / 2.5, 2)))
                        .sum());
    DicomWriter.write(vendor, "", Files.createDirectory(folder.resolve("vendor")), Progress.NONE);
    // The stated amounts are 4% above and below the true ones.
    String vials =
        table("x_mm,y_mm,z_mm,iron_ug\n", "-X,-Y,Z,208\n", 0) + table("", "-X,-Y,Z,96\n", 2);
    String[] options = {"image=" + at("vendor"), "references=" + written(vials)};
    Vec3 target = moved(3);
    assertThat(measure(options).out())
        .contains("iron_ug")
        .containsPattern("standard error of (3\\.9|4|4\\.1)%");
    assertRow(rows().get(3), 60, new Vec3(-target.x(), -target.y(), target.z()), 0.01);
    written(table("x_mm,y_mm,z_mm,iron_ug\n", "X,Y,Z,200\n", 0));
    assertThat(Cli.refused("measure", options[0], options[1])).contains("at no source");
  }
}
