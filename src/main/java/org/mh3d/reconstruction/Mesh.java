package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.turning.LineProjection;
import org.mh3d.scan.Scanner;

/**
 * The voxels that are solved for: the field of view, and padding that is cropped afterwards.
 *
 * @param view the part of the grid that is kept
 * @param lengthsMm the tracer's ℓ on each axis; infinite along a field-free line that rests
 * @param excursionsMm the drive's largest excursion on each axis
 * @param turning the scanner, if its line turns; the mesh then lies about its axis
 */
public record Mesh(
    Grid grid,
    Grid view,
    Vec3 lengthsMm,
    Vec3 excursionsMm,
    double pixelSizeMm,
    double voxelDepthMm,
    double paddingMm,
    Optional<Scanner> turning) {
  /** The default step, in ℓ, before rounding. */
  private static final double STEP = 1 / 3.0;

  /** Projections weaken fine detail, so they need fewer voxels. */
  private static final double TURNING_STEP = 0.55;

  /** Across the drive, a coarse raster coarsens the step to this share of its pixels, up to ℓ. */
  private static final double FINEST_SHARE = 0.25;

  /** The default padding, in ℓ. */
  private static final double PADDING = 1.8;

  /** The solver's images, and its working set while that is still most of the coarse level. */
  private static final double BYTES_A_VOXEL = 56;

  private static final double[] ROUND_STEPS = {1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10};

  /** Fills in what the settings leave open, and refuses a mesh that the heap cannot hold. */
  public static Mesh of(Scanner scanner, Tracer tracer, PortraitGrid scanned, Settings settings) {
    UnaryOperator<Axis> seenAs =
        axis -> scanner.isTurning() && axis != scanner.bore() ? scanner.acrossAxis() : axis;
    PortraitGrid portraits = scanner.isTurning() ? swept(scanner, scanned) : scanned;
    Vec3 lengths = Vec3.of(axis -> tracer.lengthMm(scanner, seenAs.apply(axis)));
    Vec3 excursions = Vec3.of(axis -> excursionMm(scanner, seenAs.apply(axis)));
    List<Axis> solved =
        Axis.ALL.stream()
            .filter(
                axis ->
                    scanner.encodes(seenAs.apply(axis))
                        && (portraits.along(axis).length > 1 || excursions.get(axis) > 0))
            .toList();
    Axis across = portraits.slabAxis();
    ToDoubleFunction<Axis> usual =
        axis ->
            usualStep(
                scanner.isTurning() ? TURNING_STEP : STEP,
                lengths.get(axis),
                excursions.get(axis),
                portraits.meanStepMm(axis));
    double anyStep = solved.stream().mapToDouble(usual).min().orElseThrow();
    double pixel =
        settings
            .pixelSizeMm()
            .orElse(
                solved.stream()
                    .filter(axis -> axis != across)
                    .mapToDouble(usual)
                    .min()
                    .orElse(anyStep));
    double depth =
        settings
            .voxelDepthMm()
            .orElse(solved.contains(across) ? usual.applyAsDouble(across) : pixel);
    double padding =
        settings
            .paddingMm()
            .orElse(
                rounded(PADDING * solved.stream().mapToDouble(lengths::get).max().orElseThrow()));
    if (!(pixel > 0 && depth > 0 && padding >= 0 && Double.isFinite(pixel + depth + padding))) {
      throw new BadInputException(
          "pixel_size and voxel_depth must be positive, and padding not negative.");
    }
    Vec3 steps = Vec3.of(axis -> axis == across ? depth : pixel);
    Vec3 kept =
        Vec3.of(
            axis ->
                solved.contains(axis)
                    ? covering(portraits, axis, excursions.get(axis), steps.get(axis))
                    : 1);
    Vec3 all =
        Vec3.of(
            axis ->
                kept.get(axis)
                    + (solved.contains(axis)
                        ? 2 * Math.ceil(padding / steps.get(axis) - 1e-6)
                        : 0));
    requireRoom(all);
    return new Mesh(
        centred(portraits, steps, all),
        centred(portraits, steps, kept),
        lengths,
        excursions,
        pixel,
        depth,
        padding,
        Optional.of(scanner).filter(Scanner::isTurning));
  }

  private static double excursionMm(Scanner scanner, Axis axis) {
    return scanner.passes().stream()
        .filter(pass -> pass.driveAxis() == axis)
        .mapToDouble(scanner::excursionMm)
        .max()
        .orElse(0);
  }

  /** The places that a turning line's raster passes, at about its pitch. */
  private static PortraitGrid swept(Scanner scanner, PortraitGrid raster) {
    Axis across = scanner.acrossAxis();
    if (raster.along(across).length < 2) {
      throw new BadInputException(
          "The line turns, but is not moved along "
              + across
              + ", across itself and the bore; a 3D image needs that.");
    }
    double width = 2 * Math.abs(raster.centreMm(across)) + raster.spanMm(across);
    int steps = (int) Math.round(width / raster.meanStepMm(across));
    double[] places = GridAxis.centred(0, width / steps, steps + 1).positions();
    double[][] along =
        Axis.ALL.stream()
            .map(axis -> axis == scanner.bore() ? raster.along(axis) : places)
            .toArray(double[][]::new);
    return new PortraitGrid(along[0], along[1], along[2], scanner.bore());
  }

  private static double usualStep(
      double share, double lengthMm, double excursionMm, double pixelMm) {
    return rounded(
        Math.max(
            share * lengthMm, excursionMm > 0 ? 0 : Math.min(lengthMm, FINEST_SHARE * pixelMm)));
  }

  /** The voxels that span the portraits, or the drive's reach where there is one slab. */
  private static double covering(
      PortraitGrid portraits, Axis axis, double excursionMm, double stepMm) {
    return Math.ceil(
            (portraits.along(axis).length > 1 ? portraits.spanMm(axis) : 2 * excursionMm) / stepMm
                - 0.05)
        + 1;
  }

  private static Grid centred(PortraitGrid portraits, Vec3 stepsMm, Vec3 sizes) {
    return Grid.of(
        axis ->
            GridAxis.centred(portraits.centreMm(axis), stepsMm.get(axis), (int) sizes.get(axis)));
  }

  private static void requireRoom(Vec3 sizes) {
    String name =
        "A mesh of "
            + (long) sizes.x()
            + "x"
            + (long) sizes.y()
            + "x"
            + (long) sizes.z()
            + " voxels";
    String cure = "Raise pixel_size or voxel_depth, lower padding";
    if ((sizes.x() + 4) * (sizes.y() + 4) * (sizes.z() + 4) > Integer.MAX_VALUE - 8) {
      throw new BadInputException(name + " is too large: the limit is two billion. " + cure + ".");
    }
    // The matrices along an axis are dense, which counts on a line of very many voxels.
    Memory.require(
        BYTES_A_VOXEL * sizes.x() * sizes.y() * sizes.z()
            + 4 * Double.BYTES * Math.pow(sizes.length(), 2),
        name,
        cure);
  }

  /** The nearest step that people would type. */
  private static double rounded(double stepMm) {
    double decade = Math.pow(10, Math.floor(Math.log10(stepMm)));
    return Numbers.rounded(
        decade
            * Arrays.stream(ROUND_STEPS)
                .boxed()
                .min(Comparator.comparingDouble(step -> Math.abs(Math.log(step * decade / stepMm))))
                .orElseThrow());
  }

  /** Whether a voxel's centre lies in the part that is kept. */
  public boolean shows(Vec3 centreMm) {
    return Axis.ALL.stream()
        .allMatch(
            axis ->
                Math.abs(centreMm.get(axis) - view.get(axis).centreMm())
                    < view.get(axis).size() * view.get(axis).stepMm() / 2);
  }

  /** The field of view of an image on the mesh. */
  public Volume crop(Planes image) {
    return new Volume(
        view,
        image.crop(
            Axis.ALL.stream()
                .mapToInt(axis -> (grid.get(axis).size() - view.get(axis).size()) / 2)
                .toArray(),
            view.shape()));
  }

  /** What the PSFs act on: this grid, or its projections with the angles along the line. */
  public Grid convolved() {
    return turning.map(scanner -> LineProjection.range(grid, scanner, lengthsMm)).orElse(grid);
  }

  /** The band that joins that to positions, given ascending and by axis index. */
  public FrequencyBand bandTo(double[][] positionsMm, Optional<Axis> levelled) {
    return new FrequencyBand(
        convolved(),
        positionsMm,
        Vec3.of(
            axis ->
                turning.isPresent() && !turning.get().encodes(axis)
                    ? Double.POSITIVE_INFINITY
                    : lengthsMm.get(axis)),
        excursionsMm,
        levelled);
  }
}
