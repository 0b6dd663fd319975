package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.math.Robust;
import org.mh3d.calibration.Calibration;
import org.mh3d.portrait.Portrait;
import org.mh3d.reconstruction.forward.ExcessResidual;
import org.mh3d.scan.Scanner;

/**
 * The one test of a fit: its residual against the noise and the calibration's own misfit. Where it
 * fails, the way in which the residual is spread over slabs, angles and harmonics names the cause.
 *
 * @param unexplained the share of the signal that the image leaves beyond the noise
 * @param nearSources the energy of what is left around them
 * @param residual what is left
 * @param signal the data in the same form
 */
public record GoodnessOfFit(
    ForwardModel model,
    double unexplained,
    double nearSources,
    ExcessResidual residual,
    Supplier<ExcessResidual> signal) {

  /** A larger unexplained share is no matter of states. Real scans keep 6% after the fit. */
  public static final double GROSS = 0.1;

  /** A part stands out if its relative misfit is this many times the others'. */
  private static final double APART = 3;

  /** The misfit that a sound scan may keep: twice what its calibration and the numerics leave. */
  public static double tolerance(Calibration calibration) {
    return Math.min(Misfits.POOR, 2 * Math.hypot(calibration.modelMisfit(), Uncertainty.NUMERICS));
  }

  public boolean fails() {
    return unexplained > tolerance(model.calibration());
  }

  /** The axis of the portraits that counts slabs, or the angles of a turning line. */
  Axis partAxis() {
    return model
        .mesh()
        .turning()
        .map(Scanner::lineAxis)
        .orElse(model.portraits().grid().slabAxis());
  }

  /**
   * The slabs or angles that disagree with the rest, counted from 0 and the worst first. At most a
   * quarter can.
   */
  List<Integer> outliers() {
    double[] left = residual.along(partAxis());
    double[] misfits = relative(left, signal.get().along(partAxis()));
    // A bad part leaves a share of its residual in its neighbours, which are judged without it.
    double least = Arrays.stream(left).max().orElseThrow() / APART;
    return standingOut(misfits)
        .filter(part -> left[part] > least)
        .boxed()
        .sorted(Comparator.comparingDouble(part -> -left[part]))
        .limit(misfits.length / 4)
        .toList();
  }

  /**
   * Each part's residual over its signal. An error spreads, so all have at least the mean signal.
   */
  private static double[] relative(double[] left, double[] signals) {
    double mean = Arrays.stream(signals).average().orElseThrow();
    return IntStream.range(0, left.length)
        .mapToDouble(part -> Math.sqrt(left[part] / Math.max(mean, signals[part])))
        .toArray();
  }

  private static IntStream standingOut(double[] misfits) {
    double usual = Robust.quantile(misfits.length, part -> misfits[part], 0.4);
    return IntStream.range(0, misfits.length).filter(part -> misfits[part] > APART * usual);
  }

  /** Some slabs or angles, as the user counts them. */
  String named(List<Integer> parts) {
    Optional<Scanner> turning = model.mesh().turning();
    return (turning.isPresent() ? "angle" : "slab")
        + (parts.size() > 1 ? "s " : " ")
        + parts.stream()
            .map(
                part ->
                    turning
                        .map(own -> own.turns().get(part).label())
                        .orElse(Integer.toString(part + 1)))
            .collect(Collectors.joining(", "));
  }

  /** For a fit that fails. */
  String warning() {
    String cause = cause();
    // A real tracer in another state can lead a fit so far astray that any cause seems likelier.
    boolean untold = model.calibration().tracer().hasDynamics() && !cause.contains("tracer");
    return "The model does not fit %s: it leaves more than the noise and the calibration's own misfit explain, so amounts may be wrong, and their intervals are widened. %s%s"
        .formatted(
            model.portraits().name(),
            cause,
            untold
                ? " Or the tracer differs from the calibration's; one in that state would mend it."
                : "");
  }

  private String cause() {
    Mesh mesh = model.mesh();
    if (Axis.ALL.stream()
        .anyMatch(
            axis ->
                mesh.grid().get(axis).size() > 1
                    && mesh.excursionsMm().get(axis) > 0
                    && APART * mesh.grid().get(axis).stepMm() > 2 * mesh.lengthsMm().get(axis))) {
      return "The likely cause is that the voxels are too large for this tracer; lower pixel_size and voxel_depth, or leave them out.";
    }
    List<Portrait> channels = model.portraits().channels();
    double[] byChannel = residual.byChannel(channels.size());
    if (residual.ofLevels() > Arrays.stream(byChannel).sum() / APART) {
      return "Much of that is the same everywhere, so the likely cause is background. Give an empty-bore scan as background, or try remove_offset.";
    }
    OptionalInt slipped = slip();
    if (slipped.isEmpty() && nearSources < Arrays.stream(byChannel).sum() / APART) {
      return "Most of that is not where the iron is, so the likely cause is interference, a background that changes, or iron outside the view. Look at the residual portraits.";
    }
    if (slipped.isPresent()) {
      return "It fits worse from %s on, so periods may have been lost there, or the subject may have moved. Look at the portraits, and mark those as missing."
          .formatted(named(List.of(slipped.getAsInt())));
    }
    double[] signals = signal.get().byChannel(channels.size());
    double[] misfits = new double[signals.length];
    Arrays.setAll(
        misfits, c -> Math.sqrt(byChannel[c] / (signals[c] + byChannel[c] + Double.MIN_NORMAL)));
    String worst =
        standingOut(misfits)
            .mapToObj(c -> channels.get(c).channel().label(model.portraits().scanner()))
            .collect(Collectors.joining(", "));
    return "The likely cause is another tracer than the calibration's, or tracer in another state; a calibration with a sample of the same would mend it, and can be given beside this one. "
        + (worst.isEmpty()
            ? ""
            : "It fits " + worst + " worst, as it also would if the receive chain had changed. ")
        + "If it is neither, look in the residual portraits for background, for slabs that have slipped, and for the stripes of a subject that breathes.";
  }

  /** The part from which on all fit worse than those before, if there is one. */
  private OptionalInt slip() {
    double[] left = residual.along(partAxis());
    double[] signals = signal.get().along(partAxis());
    OptionalInt best = OptionalInt.empty();
    double most = APART;
    for (int first = 2; first < left.length - 1; first++) {
      double ratio =
          Math.sqrt(share(left, signals, first, left.length) / share(left, signals, 0, first));
      // Where the first parts hold little signal, their residual is that of the others' tails.
      double before = Arrays.stream(signals, 0, first).sum() / Arrays.stream(signals).sum();
      if (ratio > most && before > GROSS) {
        most = ratio;
        best = OptionalInt.of(first);
      }
    }
    return best;
  }

  private static double share(double[] left, double[] signals, int from, int to) {
    return Arrays.stream(left, from, to).sum()
        / (Arrays.stream(signals, from, to).sum() + Double.MIN_NORMAL);
  }
}
