package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.apache.commons.math3.util.MathArrays;
import org.mh3d.base.Planes;
import org.mh3d.scan.Scanner;

/**
 * Where the axis of rotation lies across the magnet, as the portraits show it.
 *
 * <p>With the drive and the coil along the bore, a PSF is even across it. So at any place along the
 * bore, the centre of the signal follows a·cos θ + b·sin θ + offset. Each place gives an estimate,
 * and counts by how well it follows that curve.
 *
 * @param errorMm its standard error
 */
public record AxisOffset(double mm, double errorMm) {
  /** Three numbers are fitted at each place, and the rest tell the error. */
  private static final int FEWEST_ANGLES = 5;

  private static final double CLEAR_ERRORS = 4;

  /** As a share of a portrait's pixel. */
  private static final double HARMLESS_PIXELS = 0.25;

  /** The share of a place's peak below which noise and cut-off tails would move its centre. */
  private static final double FLOOR = 0.3;

  /** No place is trusted beyond this share of a pixel, however well it happens to fit. */
  private static final double FINEST_PIXELS = 0.03;

  /** Empty where the drive, the angles or the signal cannot tell. */
  public static Optional<AxisOffset> of(Portraits all) {
    Scanner scanner = all.scanner();
    if (!scanner.isTurning() || all.grid().along(scanner.acrossAxis()).length < 3) {
      return Optional.empty();
    }
    List<AngleView> views =
        AngleView.each(all.withoutRim()).stream()
            .filter(
                view ->
                    view.portraits().channels().stream()
                        .anyMatch(portrait -> portrait.inPhase().withoutGaps().norm() > 0))
            .toList();
    if (views.size() < FEWEST_ANGLES) {
      return Optional.empty();
    }
    List<List<Planes>> parts = evenParts(views, scanner);
    PortraitGrid grid = views.get(0).portraits().grid();
    RealMatrix design =
        MatrixUtils.createRealMatrix(
            views.stream()
                .mapToDouble(view -> Math.toRadians(view.turn().degrees()))
                .mapToObj(angle -> new double[] {1, Math.cos(angle), Math.sin(angle)})
                .toArray(double[][]::new));
    SingularValueDecomposition curves = new SingularValueDecomposition(design);
    if (parts.isEmpty() || curves.getRank() < 3) {
      return Optional.empty();
    }
    RealMatrix inverse = curves.getSolver().getInverse();
    double reach = scanner.excursionMm(scanner.firstPass());
    int lag = (int) Math.max(1, Math.min(1e6, reach / 4 / grid.meanStepMm(scanner.bore())));
    List<AxisOffset> places = new ArrayList<>();
    for (int place = lag; place < grid.along(scanner.bore()).length - lag; place++) {
      centres(profiles(parts, scanner, place, lag), grid.along(scanner.acrossAxis()))
          .ifPresent(centres -> places.add(fit(centres, design, inverse)));
    }
    return mean(places, FINEST_PIXELS * grid.meanStepMm(scanner.acrossAxis()));
  }

  /** Each part of each channel whose PSF is even across the bore, over the angles. */
  private static List<List<Planes>> evenParts(List<AngleView> views, Scanner scanner) {
    List<List<Planes>> parts = new ArrayList<>();
    List<Portrait> channels = views.get(0).portraits().channels();
    for (int c = 0; c < channels.size(); c++) {
      int index = c;
      if (scanner.passes().get(channels.get(c).channel().pass()).driveAxis() == scanner.bore()
          && scanner.receiveAxis(channels.get(c).channel()) == scanner.bore()) {
        List<Portrait> own =
            views.stream().map(view -> view.portraits().channels().get(index)).toList();
        parts.add(own.stream().map(Portrait::inPhase).toList());
        if (own.stream().allMatch(portrait -> portrait.quadrature() != null)) {
          parts.add(
              own.stream().map(portrait -> Objects.requireNonNull(portrait.quadrature())).toList());
        }
      }
    }
    return parts;
  }

  /**
   * The signal across the bore at one place, by angle. A second difference along the bore narrows
   * it. Parts are weighted by their sums, so that they add with one sign and empty ones add no
   * noise; one with a gap is left out.
   */
  private static double[][] profiles(
      List<List<Planes>> parts, Scanner scanner, int place, int lag) {
    int across = scanner.acrossAxis().index();
    int bore = scanner.bore().index();
    int angles = parts.get(0).size();
    int width = parts.get(0).get(0).shape().size(scanner.acrossAxis());
    double[][] profiles = new double[angles][width];
    int[] at = new int[3];
    for (List<Planes> part : parts) {
      double[][] own = new double[angles][width];
      for (int angle = 0; angle < angles; angle++) {
        for (int i = 0; i < 3 * width; i++) {
          at[across] = i / 3;
          at[bore] = place + lag * (i % 3 - 1);
          own[angle][i / 3] += part.get(angle).get(at[0], at[1], at[2]) * (i % 3 == 1 ? 2 : -1);
        }
      }
      double weight = Arrays.stream(own).flatMapToDouble(Arrays::stream).sum();
      for (int i = 0; Double.isFinite(weight) && i < angles * width; i++) {
        profiles[i / width][i % width] += weight * own[i / width][i % width];
      }
    }
    return profiles;
  }

  /** Empty if any profile reaches an edge, as noise does, or iron that leaves the view. */
  private static Optional<double[]> centres(double[][] profiles, double[] positions) {
    double floor =
        FLOOR * Arrays.stream(profiles).flatMapToDouble(Arrays::stream).max().orElseThrow();
    double[] centres = new double[profiles.length];
    for (int angle = 0; angle < centres.length; angle++) {
      double[] above = Arrays.stream(profiles[angle]).map(v -> Math.max(0, v - floor)).toArray();
      double sum = Arrays.stream(above).sum();
      if (sum == 0 || above[0] + above[above.length - 1] > 0) {
        return Optional.empty();
      }
      centres[angle] = MathArrays.linearCombination(above, positions) / sum;
    }
    return Optional.of(centres);
  }

  private static AxisOffset fit(double[] centres, RealMatrix design, RealMatrix inverse) {
    double[] fitted = inverse.operate(centres);
    double scatter =
        MathArrays.distance(centres, design.operate(fitted)) / Math.sqrt(centres.length - 3);
    return new AxisOffset(fitted[0], scatter * inverse.getRowVector(0).getNorm());
  }

  /** Neighbouring places share their errors, so their number does not shrink the mean's. */
  private static Optional<AxisOffset> mean(List<AxisOffset> places, double finestMm) {
    if (places.isEmpty()) {
      return Optional.empty();
    }
    double[] variances =
        places.stream().mapToDouble(at -> at.errorMm * at.errorMm + finestMm * finestMm).toArray();
    double[] weights = Arrays.stream(variances).map(variance -> 1 / variance).toArray();
    double[] offsets = places.stream().mapToDouble(AxisOffset::mm).toArray();
    return Optional.of(
        new AxisOffset(
            new Mean().evaluate(offsets, weights),
            Math.sqrt(new Mean().evaluate(variances, weights))));
  }

  /** One that stands out of the noise, and is large enough to blur an image. */
  private static Optional<AxisOffset> significant(Portraits all) {
    return of(all)
        .filter(found -> Math.abs(found.mm) > CLEAR_ERRORS * found.errorMm)
        .filter(
            found ->
                Math.abs(found.mm)
                    > HARMLESS_PIXELS * all.grid().meanStepMm(all.scanner().acrossAxis()));
  }

  /**
   * The same pixels, with their positions counted from the axis of rotation. Portraits that show no
   * offset come back as they are.
   */
  public static Portraits centred(Portraits all) {
    return significant(all)
        .map(found -> all.moved(all.scanner().acrossAxis(), -found.mm))
        .orElse(all);
  }

  /** Tells of the offset that {@link #centred} takes out. */
  public static Optional<String> warning(Portraits all) {
    return significant(all)
        .map(
            found ->
                String.format(
                    Locale.ROOT,
                    "The axis of rotation of %s lies at %s = %.2f ± %.2f mm in the magnet's frame, not at 0. The 3D image allows for that, and counts its positions from the axis.",
                    all.name(),
                    all.scanner().acrossAxis(),
                    found.mm,
                    found.errorMm));
  }
}
