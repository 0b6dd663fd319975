package org.mh3d.measure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.OptionalDouble;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

class MeasurementTest {
  private static final Grid GRID =
      new Grid(
          GridAxis.centred(10, 1, 61), GridAxis.centred(0, 2, 31), GridAxis.centred(-5, 0.5, 41));
  private static final Vec3 SIGMA = new Vec3(2, 4, 1);
  private static final double FWHM_PER_SIGMA = 2.3548;

  private static void addBlob(Volume image, Vec3 centre, double iron) {
    Shape shape = GRID.shape();
    for (int z = 0; z < shape.nz(); z++) {
      for (int y = 0; y < shape.ny(); y++) {
        for (int x = 0; x < shape.nx(); x++) {
          Vec3 offset = GRID.at(x, y, z).minus(centre);
          double distance = Vec3.of(axis -> offset.get(axis) / SIGMA.get(axis)).length();
          image.values().data()[z][y * shape.nx() + x] +=
              (float)
                  (iron * Math.exp(-distance * distance / 2) / (8 * Math.pow(2 * Math.PI, 1.5)));
        }
      }
    }
  }

  private static List<Measurement> sources(Volume image) {
    return Measurement.of(image, SourceFinder.find(image, OptionalDouble.empty()));
  }

  @Property(tries = 6, seed = "1")
  void aGaussianGivesItsIronCentreAndWidths(
      @ForAll @DoubleRange(min = -5, max = 25) double x,
      @ForAll @DoubleRange(min = -8, max = -2) double z) {
    Volume image = Volume.zeros(GRID);
    Vec3 centre = new Vec3(x, 1.3, z);
    addBlob(image, centre, 70);
    List<Measurement> found = sources(image);
    assertThat(found).hasSize(1);
    assertThat(found.get(0).iron()).isCloseTo(70, withinPercentage(0.5));
    assertThat(found.get(0).centreMm().minus(centre).length()).isLessThan(0.02);
    for (Axis axis : Axis.ALL) {
      assertThat(found.get(0).fwhmMm().get(axis))
          .isCloseTo(FWHM_PER_SIGMA * SIGMA.get(axis), withinPercentage(4));
    }
  }

  @Test
  void aFaintSourceIsFoundFarFromABrightOne() {
    Volume image = Volume.zeros(GRID);
    addBlob(image, new Vec3(-5, 0, -5), 28_000);
    addBlob(image, new Vec3(25, 0, -5), 100);
    assertThat(sources(image))
        .extracting(m -> Math.round(m.iron() / 100))
        .containsExactly(280L, 1L);
    assertThat(SourceFinder.find(image, OptionalDouble.of(200))).hasSize(1);
  }

  @Test
  void twoSourcesAreOneUntilADipPartsThem() {
    for (int apart : new int[] {5, 10}) {
      Volume image = Volume.zeros(GRID);
      addBlob(image, new Vec3(0, 0, -5), 50);
      addBlob(image, new Vec3(apart, 0, -5), 50);
      assertThat(sources(image)).hasSize(apart / 5);
    }
  }

  @Test
  void anEmptyImageHasNoSourceAndAnEmptyRegionNoCentre() {
    Volume image = Volume.zeros(GRID);
    image.values().set(1, 0, 0, Float.NaN);
    assertThat(sources(image)).isEmpty();
    Measurement nothing = Measurement.of(image, List.of(new Region("", new int[] {0, 1}))).get(0);
    assertThat(nothing.iron()).isZero();
    assertThat(nothing.centreMm().x()).isNaN();
  }

  @Test
  void theSnrFiguresComparePeaksWithTheBackgroundBeyondTheMargin() {
    Grid line = new Grid(new GridAxis(0, 1, 12), new GridAxis(0, 1, 1), new GridAxis(0, 1, 1));
    float[] values = {0, 2, 0, 2, 9, 30, 9, 0, 10, 0, 0, 2};
    Volume image = new Volume(line, new Planes(line.shape(), new float[][] {values}));
    List<Region> sources = List.of(new Region("a", new int[] {5}), new Region("b", new int[] {8}));
    Quality quality = Quality.of(image, sources, new Vec3(1, 0, 0));
    assertThat(quality.snrMean()).isCloseTo(20, within(1e-9));
    assertThat(quality.snrPeak()).isCloseTo(15, within(1e-9));
    assertThat(quality.fwhmMm()).isCloseTo((30 / 21.0 + 1) / 2, within(1e-6));
  }

  private static Volume spikes(double... ironAlongX) {
    Volume image = Volume.zeros(GRID);
    for (int x = 0; x < ironAlongX.length; x++) {
      image.values().set(10 + x, 15, 20, (float) ironAlongX[x]);
    }
    return image;
  }

  @Test
  void sharpPointsFourVoxelsApartAreTwoSources() {
    assertThat(sources(spikes(60, 50, 0, 0, 55, 35)))
        .extracting(Measurement::iron)
        .containsExactly(110.0, 90.0);
  }

  @Test
  void lumpsAreOneSourceIfTheirIronHardlyDipsOnceSummedAcross() {
    Volume image = spikes(100, 100, 2, 2, 2, 2, 2, 2, 2, 90, 90);
    assertThat(sources(image)).hasSize(2);
    for (int x = 12; x <= 18; x++) {
      for (int across = 0; across < 49; across++) {
        image.values().set(x, 12 + across % 7, 17 + across / 7, 1.5f);
      }
    }
    assertThat(sources(image)).hasSize(1);
  }

  @Test
  void aCapThatTouchesItsOrganIsPartOfItAndANodeBeyondAGapIsNot() {
    assertThat(sources(spikes(60, 60, 60, 60, 60, 60, 60, 8, 8, 8, 8, 8, 40, 20)))
        .extracting(Measurement::iron)
        .containsExactly(520.0);
    assertThat(sources(spikes(60, 60, 60, 60, 60, 60, 60, 0, 0, 0, 0, 0, 40, 20)))
        .extracting(Measurement::iron)
        .containsExactly(420.0, 60.0);
  }

  @Test
  void theTwoDiscsOfASmallBallAreOneSourceAndTwoPointsAsFarApartAreNot() {
    assertThat(sources(slices(3))).hasSize(1);
    assertThat(sources(slices(0))).hasSize(2);
  }

  /** Two squares of some reach in voxels along x and y, 2.5 mm apart, with a haze between them. */
  private static Volume slices(int reach) {
    Volume image = Volume.zeros(GRID);
    double[] irons = {200, 2.5, 2.5, 2.5, 2.5, 200};
    int side = 2 * reach + 1;
    for (int z = 0; z < irons.length; z++) {
      for (int i = 0; i < side * side; i++) {
        image.values().set(20 + i % side, 12 + i / side, 15 + z, (float) (irons[z] / side / side));
      }
    }
    return image;
  }

  @Test
  void theSpikesOfOneSourceAndTheBeadsOfALineStayTogether() {
    assertThat(sources(spikes(60, 0, 50))).hasSize(1);
    assertThat(sources(spikes(5, 5, 0, 5, 5, 0, 5, 5, 0, 5, 5, 0, 5, 5))).hasSize(1);
  }

  @Test
  void anEvenBallHasItsDiameterWhereverItsBrightestVoxelLies() {
    Volume image = Volume.zeros(GRID);
    Shape shape = GRID.shape();
    for (int voxel = 0; voxel < shape.voxels(); voxel++) {
      int x = shape.index(voxel, Axis.X);
      int y = shape.index(voxel, Axis.Y);
      int z = shape.index(voxel, Axis.Z);
      Vec3 offset = GRID.at(x, y, z).minus(new Vec3(10, 0, -5));
      image.values().set(x, y, z, offset.length() < 8.9 ? (float) (1 + 0.01 * offset.x()) : 0);
    }
    assertThat(sources(image))
        .singleElement()
        .satisfies(
            ball ->
                assertThat(Axis.ALL.stream().map(ball.fwhmMm()::get))
                    .allSatisfy(width -> assertThat(width).isCloseTo(17.8, within(1.0))));
  }
}
