package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.LabelImages;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.report.Findings;
import org.mh3d.report.Source;

/**
 * An uneven liver with a node and an empty organ beside it, a lesion that has no label, and three
 * markers. The labels were drawn on a CT that is turned and shifted against the scanner.
 */
@Tag("slow")
class OrgansTest {
  private static final Grid FINE =
      Grid.of(axis -> GridAxis.centred(0, axis == Axis.Z ? 1 : 2, axis == Axis.Z ? 41 : 33));
  private static final Vec3 LESION = new Vec3(-20, -20, -10);
  private static final List<Vec3> MARKERS =
      List.of(new Vec3(26, -26, 14), new Vec3(-26, -24, 13), new Vec3(25, 27, -15));
  private static final List<Predicate<Vec3>> ORGANS =
      List.of(
          at -> at.minus(new Vec3(-6, 8, 3)).lengthIn(new Vec3(16, 13, 7)) < 1,
          at -> at.minus(new Vec3(16, 8, 3)).lengthIn(new Vec3(4.5, 4.5, 2.5)) < 1,
          at -> at.minus(new Vec3(-4, -12, 3)).lengthIn(new Vec3(7, 5, 4)) < 1);

  @TempDir static Path folder;

  private static String file(String option, String name) {
    return option + "=" + folder.resolve(name);
  }

  /** From the scanner to the CT: a quarter turn and a shift. */
  private static Vec3 onCt(Vec3 at) {
    return new Vec3(40 - at.y(), at.x() - 10, at.z() + 5);
  }

  private static Phantom filled(Predicate<Vec3> inside, double ug) {
    return Phantom.sharing(
        "",
        IntStream.range(0, (int) FINE.shape().voxels()).mapToObj(FINE::at).filter(inside).toList(),
        ug);
  }

  /** They are cropped to the organs, so that the markers lie outside. */
  private static void writeLabels(String name, Grid grid, UnaryOperator<Vec3> toScanner)
      throws IOException {
    Volume labels = Volume.zeros(grid);
    for (int voxel = 0; voxel < grid.shape().voxels(); voxel++) {
      for (int organ = 0; organ < ORGANS.size(); organ++) {
        labels
            .values()
            .add(voxel, ORGANS.get(organ).test(toScanner.apply(grid.at(voxel))) ? organ + 1 : 0);
      }
    }
    Hyperstack image = Hyperstack.of(name, labels, "", ImageRecord.of("labels"));
    MedicalStacks.writeNifti(image, image.record(), folder.resolve(name), false);
  }

  @BeforeAll
  static void scan() throws IOException {
    Phantom subject =
        filled(ORGANS.get(0), 300)
            .plus(filled(ORGANS.get(0).and(at -> at.x() < -6), 100))
            .plus(filled(ORGANS.get(1), 20))
            .plus(Phantom.point(LESION.x(), LESION.y(), LESION.z(), 15))
            .plus(Phantom.sharing("", MARKERS, 150));
    MdfWriter.write(
        folder.resolve("scan.mdf"),
        Lab.SCANNER.scan(new Phantom("subject", subject.sources(), true)),
        new MdfNotes("test", true),
        Progress.NONE);
    MdfWriter.write(
        folder.resolve("point.mdf"),
        Lab.SCANNER.scan(Phantom.point(0.4, -0.3, 0.2, 1000)),
        new MdfNotes("test", true),
        Progress.NONE);
    writeLabels(
        "ct.nii",
        Grid.of(axis -> GridAxis.centred(onCt(Vec3.ZERO).get(axis), 0.5, axis == Axis.Z ? 45 : 93)),
        at -> new Vec3(at.y() + 10, 40 - at.x(), at.z() - 5));
    writeLabels("scanner.nii", FINE, at -> at);
  }

  private static void reconstruct(String output, String... more) {
    Cli.ok(
        Stream.concat(
                Stream.of(
                    "reconstruct",
                    file("scan", "scan.mdf"),
                    file("calibration", "point.mdf"),
                    "calibration_ug=1000",
                    file("output", output)),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private static Findings measured(String image, String labels) {
    CheckedIron iron = CheckedIron.read(ImageFiles.open(folder.resolve(image)).orElseThrow());
    return Findings.within(
        iron,
        LabelImages.regions(
            ImageFiles.open(folder.resolve(labels)).orElseThrow(), iron, warning -> {}));
  }

  private static void assertCovers(Findings findings) {
    double[] truths = {400, 20, 0};
    for (Source organ : findings.sources()) {
      Interval interval = organ.interval().orElseThrow();
      assertThat(truths[organ.region()]).isBetween(interval.low(), interval.high());
    }
    assertThat(findings.sources()).hasSize(truths.length);
  }

  @Test
  void labelsThatMarkersPlaceGiveEachOrganItsOwnIron() {
    String markers =
        MARKERS.stream()
            .map(OrgansTest::onCt)
            .map(at -> at.x() + "," + at.y() + "," + at.z())
            .collect(Collectors.joining(";"));
    reconstruct("guided.tif", file("labels", "ct.nii"), "landmarks=" + markers);
    Findings findings = measured("guided.tif", "ct.nii");
    assertCovers(findings);
    assertThat(findings.sources().get(0).measurement().iron()).isCloseTo(400, withinPercentage(3));
    assertThat(findings.sources().get(1).measurement().iron()).isCloseTo(20, withinPercentage(15));
    assertThat(findings.sources().get(2).measurement().iron()).isLessThan(3);
    // An even liver would have its centre at x = −6, and the truth is 1.5 mm further.
    assertThat(findings.sources().get(0).measurement().centreMm().x()).isCloseTo(-7.6, within(0.4));
    Volume image = findings.image().volume(0);
    Region around = Region.around("", image.grid(), LESION, new Vec3(8, 8, 4));
    assertThat(Measurement.of(image, List.of(around)).get(0).iron())
        .isCloseTo(15, withinPercentage(15));
    String log = Cli.ok("measure", file("image", "guided.tif"), file("labels", "ct.nii")).out();
    assertThat(log).doesNotContain("To do better");
    assertThat(Double.parseDouble(log.replaceFirst("(?s).*Outside all labels: (\\S+) µg.*", "$1")))
        .isCloseTo(165, withinPercentage(10));
  }

  @Test
  void withoutThemTheIntervalsAllowForBlur() {
    reconstruct("plain.tif");
    Findings findings = measured("plain.tif", "scanner.nii");
    assertCovers(findings);
    assertThat(findings.sources().get(1).measurement().iron())
        .as("moved by blur")
        .isNotCloseTo(20, withinPercentage(15));
    assertThat(Cli.ok("measure", file("image", "plain.tif"), file("labels", "scanner.nii")).out())
        .contains("give these labels to reconstruct");
  }

  @Test
  void markersWithoutLabelsAreRefused() {
    assertThat(
            Cli.refused(
                "reconstruct",
                file("scan", "scan.mdf"),
                file("calibration", "point.mdf"),
                "landmarks=1,2,3;4,5,6;7,8,0",
                file("output", "none.tif")))
        .contains("Give labels too");
  }
}
