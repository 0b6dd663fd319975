package org.mh3d.physics;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.physics.field.FittedField;
import org.mh3d.physics.field.VectorField;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * What is known of a scanner's fields where they are not ideal.
 *
 * @param coil the receive coil's map, if it is not uniform
 * @param drives by axis, a drive's field at its peak in mT, where it is not even
 * @param selection the selection field in mT with the focus at the origin, if it is not the
 *     gradient
 * @param probedCoil the fit from which the coil's map was sampled, if it comes from probe points
 */
public record ScannerFields(
    Optional<CoilMap> coil,
    Map<Axis, VectorField> drives,
    Optional<VectorField> selection,
    Optional<FittedField> probedCoil) {
  public static final ScannerFields IDEAL = of(Optional.empty());

  /**
   * A coil that was probed is sampled at so many points a side, out to 1.5 times the probes' reach.
   */
  private static final int COIL_POINTS = 49;

  /** Less iron than this outside the probes is not worth a warning. */
  private static final double LITTLE_IRON = 0.005;

  /**
   * Probes that reach under a fifth or over twenty times as far as the scan are in another unit.
   */
  private static final double LEAST_REACH = 0.2;

  private static final double MOST_REACH = 20;

  /** Each step of the warp's inverse leaves the share by which the gradient is off. */
  private static final int MOST_STEPS = 60;

  private static final double SAME_PLACE_MM = 1e-5;

  public ScannerFields {
    drives = Map.copyOf(drives);
  }

  public static ScannerFields of(Optional<CoilMap> coil) {
    return new ScannerFields(coil, Map.of(), Optional.empty(), Optional.empty());
  }

  public ScannerFields withDrive(Axis axis, VectorField field) {
    Map<Axis, VectorField> all = new HashMap<>(drives);
    all.put(axis, field);
    return new ScannerFields(coil, all, selection, probedCoil);
  }

  public ScannerFields withSelection(VectorField field) {
    return new ScannerFields(coil, drives, Optional.of(field), probedCoil);
  }

  /** With one receive channel's sensitivity. */
  public ScannerFields withCoil(FittedField field) {
    Grid grid =
        Grid.of(
            axis ->
                GridAxis.centred(
                    field.centreMm().get(axis),
                    3 * field.radiusMm() / (COIL_POINTS - 1),
                    COIL_POINTS));
    return new ScannerFields(
        Optional.of(CoilMap.sampled(field.name(), grid, field)),
        drives,
        selection,
        Optional.of(field));
  }

  private List<FittedField> probed() {
    return Stream.of(probedCoil.stream(), drives.values().stream(), selection.stream())
        .<VectorField>flatMap(fields -> fields)
        .filter(FittedField.class::isInstance)
        .map(FittedField.class::cast)
        .toList();
  }

  /** A pass's drive over its stated amplitude: the unit vector along its axis, where it is even. */
  public Vec3 relativeDrive(Pass pass, Vec3 positionMm) {
    VectorField field = drives.get(pass.driveAxis());
    return field != null
        ? field.at(positionMm).times(1 / pass.amplitudeMt())
        : Vec3.of(axis -> axis == pass.driveAxis() ? 1 : 0);
  }

  /** The scanner whose drives are as strong everywhere as this one's are at a position. */
  public Scanner localScanner(Scanner scanner, Vec3 positionMm) {
    return new Scanner(
        scanner.gradientTeslaPerM(),
        scanner.driveFrequencyHz(),
        scanner.passes().stream()
            .map(
                pass ->
                    new Pass(
                        pass.driveAxis(),
                        pass.amplitudeMt() * relativeDrive(pass, positionMm).length(),
                        pass.receiveAxes(),
                        pass.turn()))
            .toList());
  }

  /**
   * Where the focus must be to meet a position: G⁻¹·S(x). Along a field-free line nothing moves.
   */
  public Vec3 apparentPosition(Scanner scanner, Vec3 positionMm) {
    if (selection.isEmpty()) {
      return positionMm;
    }
    Vec3 field = selection.get().at(positionMm);
    return Vec3.of(
        axis ->
            scanner.encodes(axis)
                ? field.get(axis) / scanner.gradientTeslaPerM().get(axis)
                : positionMm.get(axis));
  }

  /** The position that seems to lie at another: the inverse of {@link #apparentPosition}. */
  public Vec3 truePosition(Scanner scanner, Vec3 apparentMm) {
    Vec3 position = apparentMm;
    Vec3 miss = apparentMm.minus(apparentPosition(scanner, position));
    double stride = 1;
    for (int step = 0; step < MOST_STEPS && miss.length() > SAME_PLACE_MM; step++) {
      Vec3 next = position.plus(miss.times(stride));
      Vec3 left = apparentMm.minus(apparentPosition(scanner, next));
      if (left.length() < miss.length()) {
        position = next;
        miss = left;
      } else {
        stride /= 2;
      }
    }
    return position;
  }

  /** Moves each voxel's iron from where it seems to lie to where it does, and keeps the sum. */
  public Volume unwarped(Scanner scanner, Volume apparent) {
    if (selection.isEmpty()) {
      return apparent;
    }
    Grid grid = apparent.grid();
    Planes moved = Planes.zeros(grid.shape());
    for (int voxel : apparent.values().positive()) {
      Vec3 position = truePosition(scanner, grid.at(voxel));
      Vec3 place =
          Vec3.of(
              axis ->
                  Math.max(
                      0,
                      Math.min(
                          grid.get(axis).size() - 1, grid.get(axis).indexOf(position.get(axis)))));
      for (int z = (int) place.z(); z <= Math.ceil(place.z()); z++) {
        for (int y = (int) place.y(); y <= Math.ceil(place.y()); y++) {
          for (int x = (int) place.x(); x <= Math.ceil(place.x()); x++) {
            moved.add(
                grid.shape().voxel(x, y, z),
                apparent.values().get(voxel)
                    * (1 - Math.abs(place.x() - x))
                    * (1 - Math.abs(place.y() - y))
                    * (1 - Math.abs(place.z() - z)));
          }
        }
      }
    }
    return new Volume(grid, moved);
  }

  /** The coil's map by apparent position. */
  public Optional<CoilMap> apparentCoil(Scanner scanner) {
    return selection.isEmpty()
        ? coil
        : coil.map(map -> map.moved(apparent -> truePosition(scanner, apparent)));
  }

  /** A receive channel's sensitivity at a position. */
  public Vec3 sensitivity(Scanner scanner, Channel channel, Vec3 positionMm) {
    return coil.isPresent()
        ? coil.get().at(channel.receiver(), positionMm)
        : Vec3.of(axis -> axis == scanner.receiveAxis(channel) ? 1 : 0);
  }

  /** Refuses fields that are not those of a scan. */
  public void requireFits(Portraits portraits) {
    PortraitGrid view = portraits.grid();
    double reach = Vec3.of(view::spanMm).length() / 2;
    Vec3 centre = Vec3.of(view::centreMm);
    for (FittedField field : probed()) {
      if (field.radiusMm() < LEAST_REACH * reach
          || field.radiusMm() > MOST_REACH * Math.max(reach, 10)
          || field.centreMm().minus(centre).length() > Math.max(reach, field.radiusMm())) {
        throw new BadInputException(
            "%s was probed %s, but %s reaches %s mm around %s. Check the unit and the origin of its positions."
                .formatted(
                    field.name(), field.extent(), portraits.name(), Numbers.brief(reach), centre));
      }
    }
    if (probedCoil.isEmpty()) {
      coil.ifPresent(map -> map.requireCovers(portraits));
    }
  }

  /** What the user should hear of the probes, and of where an image's iron lies outside them. */
  public List<String> warnings(Scanner scanner, Volume iron) {
    List<String> warnings = new ArrayList<>();
    for (Pass pass : scanner.passes()) {
      if (!drives.isEmpty() && !drives.containsKey(pass.driveAxis())) {
        warnings.add(
            "drive_field is not of the drive on "
                + pass.driveAxis()
                + ", which is taken to be even.");
      }
    }
    for (FittedField field : probed()) {
      warnings.addAll(field.warnings());
      outside(field, iron).ifPresent(warnings::add);
    }
    return warnings.stream().distinct().toList();
  }

  private static Optional<String> outside(FittedField field, Volume iron) {
    Shape shape = iron.grid().shape();
    double amount = 0;
    double most = 0;
    Vec3 where = Vec3.ZERO;
    for (int z = 0; z < shape.nz(); z++) {
      float[] plane = iron.values().data()[z];
      for (int i = 0; i < plane.length; i++) {
        if (plane[i] > 0 && !field.covers(iron.grid().at(i % shape.nx(), i / shape.nx(), z))) {
          amount += plane[i];
          where = plane[i] > most ? iron.grid().at(i % shape.nx(), i / shape.nx(), z) : where;
          most = Math.max(most, plane[i]);
        }
      }
    }
    return amount > LITTLE_IRON * iron.values().sum()
        ? Optional.of(
            "%s of the iron, most at %s mm, lies outside the points of %s (%s). The field there is a guess, and so are those amounts; probe further out."
                .formatted(
                    Numbers.percent(amount / iron.values().sum()),
                    where,
                    field.name(),
                    field.extent()))
        : Optional.empty();
  }
}
