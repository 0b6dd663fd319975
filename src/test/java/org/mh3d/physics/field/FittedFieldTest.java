package org.mh3d.physics.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ij.ImagePlus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.FieldImages;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.Look;
import org.mh3d.io.table.ProbeTable;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.simulation.FieldShapes;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.scan.Scanner;

class FittedFieldTest {
  private static final Simulation BENT =
      Simulation.small().driveShape(FieldShapes.shortCoil(0.04, -0.16)).bentSelection(-0.04);
  private static final Scanner SCANNER = BENT.scanner();
  private static final VectorField DRIVE = BENT.driveField(SCANNER.firstPass());

  /** Points on spheres, placed to 0.01 mm and read to 0.1%. */
  private static Probes probes(VectorField field, long seed, double... radiiMm) {
    Random random = new Random(seed);
    List<Probes.Reading> readings = new ArrayList<>();
    for (double radius : radiiMm) {
      for (int i = 0; i < 62; i++) {
        Vec3 direction = Vec3.of(axis -> random.nextGaussian());
        Vec3 at =
            Vec3.of(
                axis -> Math.rint(100 * radius * direction.get(axis) / direction.length()) / 100);
        Vec3 value = field.at(at);
        readings.add(
            new Probes.Reading(
                at,
                Vec3.of(axis -> value.get(axis) + 1e-3 * value.length() * random.nextGaussian())));
      }
    }
    return new Probes("probes.csv", readings, Set.copyOf(Axis.ALL), List.of());
  }

  private static double worstError(VectorField fitted, VectorField truth) {
    return IntStream.rangeClosed(-6, 6)
        .mapToObj(i -> new Vec3(7 * i, -5 * i, 3 * i * i % 40))
        .mapToDouble(at -> fitted.at(at).minus(truth.at(at)).length())
        .max()
        .orElseThrow();
  }

  /** The field on the axis of a loop of 150 mm and off it, by the law of Biot and Savart. */
  private static Vec3 loop(Vec3 at) {
    Vec3 sum = Vec3.ZERO;
    for (int i = 0; i < 90; i++) {
      Vec3 wire = new Vec3(Math.cos(i * Math.PI / 45), Math.sin(i * Math.PI / 45), 0).times(150);
      Vec3 to = at.minus(wire);
      sum =
          sum.plus(
              new Vec3(0, 0, 1)
                  .cross(wire)
                  .cross(to)
                  .times(5 * 150 / 90.0 / Math.pow(to.length(), 3)));
    }
    return sum;
  }

  @Property(tries = 3, seed = "6")
  void pointsOnSpheresGiveTheFieldBetweenAndInsideThem(@ForAll long seed) {
    assertThat(worstError(FittedField.of(probes(DRIVE, seed, 40, 85)), DRIVE)).isLessThan(0.01);
    assertThat(worstError(FittedField.of(probes(DRIVE, seed, 70)), DRIVE)).isLessThan(0.01);
    assertThat(
            worstError(
                FittedField.of(probes(FittedFieldTest::loop, seed, 40, 70)), FittedFieldTest::loop))
        .isLessThan(0.025);
    assertThat(
            worstError(
                FittedField.of(probes(BENT.selectionField(), seed, 40, 85)), BENT.selectionField()))
        .isLessThan(0.05);
  }

  @Test
  void aFieldNeedNotSolveLaplacesEquation() {
    VectorField swelling = at -> DRIVE.at(at).plus(new Vec3(0, 0, 0.25 * at.dot(at) / 2500));
    assertThat(worstError(FittedField.of(probes(swelling, 1, 40, 85)), swelling)).isLessThan(0.01);
  }

  @Test
  void aMistypedPointIsNamedAndLeftOut() {
    List<Probes.Reading> readings = new ArrayList<>(probes(DRIVE, 1, 40, 85).readings());
    readings.add(new Probes.Reading(new Vec3(10, 20, 30), new Vec3(0, 0, 48)));
    FittedField field =
        FittedField.of(new Probes("typed.csv", readings, Set.copyOf(Axis.ALL), List.of()));
    assertThat(field.warnings()).singleElement().asString().contains("(10, 20, 30)");
    assertThat(worstError(field, DRIVE)).isLessThan(0.01);
  }

  @Test
  void ironOutsideThePointsIsNamed() {
    ScannerFields fields =
        ScannerFields.IDEAL.withDrive(Axis.Z, FieldChecks.drive(probes(DRIVE, 1, 20, 40), SCANNER));
    Grid grid = Grid.of(axis -> GridAxis.centred(0, 10, 11));
    Phantom inside = Phantom.point(10, 20, 0, 75);
    assertThat(fields.warnings(SCANNER, inside.render(grid))).isEmpty();
    assertThat(fields.warnings(SCANNER, inside.plus(Phantom.point(30, 30, 30, 25)).render(grid)))
        .singleElement()
        .asString()
        .contains("25%", "(30, 30, 30)", "probes.csv");
  }

  @Test
  void aFieldThatContradictsTheScanIsRefusedByName() {
    assertThatThrownBy(
            () -> FieldChecks.drive(probes(at -> DRIVE.at(at).times(1e-3), 1, 60), SCANNER))
        .hasMessageContainingAll("drive_field probes.csv", "unit");
    assertThatThrownBy(
            () -> FieldChecks.drive(probes(at -> DRIVE.at(at).times(0.71), 1, 60), SCANNER))
        .hasMessageContaining("rms");
    assertThatThrownBy(() -> FieldChecks.drive(probes(at -> new Vec3(5, 0, 0), 1, 60), SCANNER))
        .hasMessageContaining("axes");
    assertThatThrownBy(
            () ->
                FieldChecks.selection(
                    probes(at -> BENT.selectionField().at(at).times(10), 1, 60), SCANNER))
        .hasMessageContainingAll("selection_field probes.csv", "units");
    assertThatThrownBy(
            () ->
                FieldChecks.selection(
                    probes(at -> BENT.selectionField().at(at).times(-1), 1, 60), SCANNER))
        .hasMessageContaining("signs");
    assertThatThrownBy(() -> FieldChecks.selection(probes(DRIVE, 1, 60), SCANNER))
        .hasMessageContaining("gradient");
    ScannerFields inMetres =
        ScannerFields.IDEAL.withDrive(
            Axis.Z,
            FieldChecks.drive(probes(at -> DRIVE.at(at.times(1e3)), 1, 0.06, 0.09), SCANNER));
    assertThatThrownBy(
            () -> inMetres.requireFits(org.mh3d.Lab.portraits(BENT.slabs(1, 5), Phantom.EMPTY)))
        .hasMessageContaining("unit and the origin");
  }

  @Test
  void aTableGivesTheSameFieldInAnyUnitsAndAsACoil(@TempDir Path folder) throws IOException {
    StringBuilder text =
        new StringBuilder("Hall probe, 3 May\nNo;B_z (G);X [cm];Y [cm];Z [cm];Bx (T);By (µT)\n");
    for (Probes.Reading reading : probes(DRIVE, 1, 40, 85).readings()) {
      Vec3 cm = reading.positionMm().times(0.1);
      Vec3 mt = reading.value().times(-1);
      text.append(
          String.format(
              Locale.GERMANY,
              "1;%.4f;%.4f;%.4f;%.4f;%.8f;%.1f%n",
              10 * mt.z(),
              cm.x(),
              cm.y(),
              cm.z(),
              mt.x() / 1e3,
              1e3 * mt.y()));
    }
    Probes read = ProbeTable.read(Files.writeString(folder.resolve("drive.csv"), text), false);
    assertThat(worstError(FieldChecks.drive(read, SCANNER), DRIVE)).isLessThan(0.01);
    CoilMap coil =
        ScannerFields.IDEAL.withCoil(FieldChecks.coil(read, SCANNER)).coil().orElseThrow();
    assertThat(worstError(at -> coil.at(0, at).times(5), DRIVE)).isLessThan(0.015);
  }

  @Test
  void anImageGivesItsField() {
    Grid grid = Grid.of(axis -> GridAxis.centred(5, 15, 9));
    List<Hyperstack.Layer> layers = new ArrayList<>();
    for (Axis axis : Axis.ALL) {
      Planes values = Planes.zeros(grid.shape());
      for (int i = 0; i < 729; i++) {
        values.data()[i / 81][i % 81] =
            i == 0
                ? Float.NaN
                : (float) BENT.selectionField().at(grid.at(i % 9, i / 9 % 9, i / 81)).get(axis);
      }
      layers.add(new Hyperstack.Layer("b" + axis, values));
    }
    ImagePlus image =
        ImagePluses.from(
            new Hyperstack(
                "field",
                grid,
                Axis.Z,
                layers,
                1,
                List.of(),
                "mT",
                Look.SIGNED,
                ImageRecord.of("field")));
    ScannerFields fields =
        ScannerFields.IDEAL.withSelection(
            FieldChecks.selection(FieldImages.read(image, SCANNER), SCANNER));
    assertThat(
            fields.apparentPosition(SCANNER, new Vec3(0, 0, 50)).minus(new Vec3(0, 0, 48)).length())
        .isLessThan(1e-3);
  }

  @Property(tries = 20, seed = "2")
  void theWarpHasAnInverse(@ForAll long seed) {
    Random random = new Random(seed);
    Vec3 at = Vec3.of(axis -> random.nextDouble(-60, 60));
    ScannerFields fields = ScannerFields.IDEAL.withSelection(BENT.selectionField());
    assertThat(
            fields.truePosition(SCANNER, fields.apparentPosition(SCANNER, at)).minus(at).length())
        .isLessThan(1e-3);
  }

  @Test
  void aDriveThatIsALittleOffIsUsedAndNamed() {
    FittedField field = FieldChecks.drive(probes(at -> DRIVE.at(at).times(0.9), 1, 60), SCANNER);
    assertThat(field.warnings()).singleElement().asString().contains("probes.csv", "states 5 mT");
    assertThat(
            ScannerFields.IDEAL
                .withDrive(Axis.Z, field)
                .relativeDrive(SCANNER.firstPass(), Vec3.ZERO)
                .z())
        .isBetween(0.898, 0.902);
  }
}
