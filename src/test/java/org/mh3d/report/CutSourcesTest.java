package org.mh3d.report;

import static org.assertj.core.api.Assertions.assertThat;

import ij.ImagePlus;
import ij.plugin.Duplicator;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Interval;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.workflow.IronOnAnatomy;

/** 100 µg lie between the voxels at x and z = 0 and 2; 300 and 50 µg lie far to either side. */
class CutSourcesTest {
  private static final Grid GRID = Grid.of(axis -> GridAxis.centred(0, 2, 41));
  private static final List<Uncertainty.Site> SITES =
      List.of(site(1, 1, 1, 100), site(2, -30, -30, 300), site(3, 30, 30, 50));

  private static Uncertainty.Site site(int number, double x, double z, double iron) {
    return new Uncertainty.Site(
        new Vec3(x, 0, z), Vec3.ZERO, iron, 0, 3.5, 0.01, Collections.nCopies(number, 0.0));
  }

  private static ImagePlus image(boolean withErrors) {
    Uncertainty known =
        new Uncertainty(
            0.005,
            0,
            new Vec3(4, 4, 4),
            6,
            Vec3.ZERO,
            new Vec3(41, 41, 41),
            Collections.nCopies(27, 0.01),
            SITES,
            List.of());
    Phantom all =
        SITES.stream()
            .map(at -> Phantom.point(at.centreMm().x(), 0, at.centreMm().z(), at.iron()))
            .reduce(Phantom::plus)
            .orElseThrow();
    return ImagePluses.from(
        Hyperstack.of(
            "iron",
            all.render(GRID),
            Hyperstack.MICROGRAMS,
            ImageRecord.of("iron")
                .with("total_iron", 450)
                .with(
                    UncertaintyJson.KEY, withErrors ? UncertaintyJson.line(List.of(known)) : "")));
  }

  private static Findings found(ImagePlus image) {
    return Findings.found(CheckedIron.read(image), OptionalDouble.empty());
  }

  private static ImagePlus slices(ImagePlus image, int first, int last) {
    return new Duplicator().run(image, 1, 1, first, last, 1, 1);
  }

  private static ImagePlus overlay(ImagePlus image, double firstX, double stepX) {
    Grid grid = Grid.of(axis -> axis == Axis.X ? new GridAxis(firstX, stepX, 50) : GRID.get(axis));
    ImagePlus ct =
        ImagePluses.from(
            Hyperstack.of("ct", Volume.zeros(grid), Hyperstack.ARBITRARY, ImageRecord.NONE));
    return ImagePluses.from(
        IronOnAnatomy.asPlaced(CheckedIron.read(image), Anatomy.of(ct), Progress.NONE).image());
  }

  /** The half that is left is the last source; the 300 or 50 µg that are gone are not its own. */
  private static void assertHalfIsCut(Findings findings, String name) {
    assertThat(findings.warnings()).singleElement().asString().contains("cuts " + name + " (");
    for (Source source : findings.sources()) {
      Interval interval = source.interval().orElseThrow();
      if (source.measurement().name().equals(name)) {
        assertThat(source.measurement().iron()).isBetween(45.0, 55.0);
        assertThat(interval.high()).isBetween(100.0, 105.0);
      } else {
        assertThat(interval.high()).isLessThan(1.02 * source.measurement().iron());
      }
    }
  }

  @Test
  void missingSlicesWidenTheIntervalOfTheSourceThatTheyCut() {
    assertHalfIsCut(found(slices(image(true), 1, 21)), "source 2");
  }

  @Test
  void soDoesACrop() {
    ImagePlus image = image(true);
    image.setRoi(0, 0, 21, 41);
    assertHalfIsCut(found(slices(image, 1, 41)), "source 2");
  }

  @Test
  void soDoesAnAnatomyThatEndsInASource() {
    assertHalfIsCut(found(overlay(image(true), -48.5, 1)), "source 2");
  }

  @Test
  void aCropThatPassesCloseByCutsNothing() {
    assertThat(found(slices(image(true), 1, 22)).warnings()).isEmpty();
    assertThat(found(image(true)).warnings()).isEmpty();
  }

  @Test
  void withNoIntervalTheSourceIsStillNamed() {
    assertThat(found(slices(image(false), 1, 21)).warnings())
        .singleElement()
        .asString()
        .contains("cuts source 2.");
  }

  @Test
  void aCutStaysKnownOnALargerAnatomy() {
    Findings findings = found(overlay(overlay(image(true), -48.5, 1), -49, 2));
    assertHalfIsCut(findings, "source 2");
  }

  @Test
  void theMethodsOfAnOverlayGiveBothVoxelsAndTheRegistration() {
    assertThat(Methods.of(found(overlay(image(true), -48.5, 1))))
        .contains("Voxels measured 2 × 2 × 2 mm.", "registered already", "voxels of 1 × 2 × 2 mm");
  }
}
