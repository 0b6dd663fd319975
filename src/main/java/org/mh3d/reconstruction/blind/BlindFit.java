package org.mh3d.reconstruction.blind;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.math.LevenbergMarquardt;
import org.mh3d.base.math.Significance;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.calibration.phase.PhaseCalibration;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.Sinogram;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.SparsityWeight;

/**
 * A calibration from the scan itself: the cores' size and its spread, their lag, the drive and each
 * channel's gain. It gives no absolute scale.
 *
 * <p>Sharper PSFs with a blurred image always fit as well as the true ones, but need more signal in
 * the image. So the L1 term picks the widest PSFs that the data allow. It also pulls at every other
 * parameter that is free, so several sets of them are fitted, and the least residual decides.
 */
public final class BlindFit {
  private static final double START_NM = 22;

  /** The signs are found with a μ that is the strongest signal over this. */
  private static final double SIGNS = 4;

  /** The same for the fit. With less, a sharper tracer and many voxels mimic the model's errors. */
  private static final double ROUGH = 64;

  /** μ falls by this factor where it has overruled the data. */
  private static final double STAGE = 8;

  private static final int MOST_STEPS = 8;

  /** A mesh serves while ln β stays within this of what it was made for. */
  private static final double SAME_MESH = 0.4;

  private static final int MOST_MESHES = 3;

  /** Makes the usual step of ℓ/3 one that still carries all that the model sees. */
  private static final double COARSER = 1.8;

  private final Portraits scanned;
  private final Calibration phases;
  private final Portraits data;
  private final ScannerFields fields;
  private final Progress progress;
  private double done;

  private BlindFit(Portraits given, ScannerFields fields, Progress progress) {
    this.fields = fields;
    this.progress = progress;
    scanned = given;
    phases = PhaseCalibration.estimate(given, Tracer.ideal(START_NM), Optional.empty(), Set.of());
    Portraits turned = phases.correct(given.withoutRim());
    data = given.scanner().isTurning() ? Sinogram.of(turned) : turned;
  }

  /** Fits portraits as they were recorded. */
  public static Calibration calibrate(
      Portraits portraits, ScannerFields fields, Progress progress) {
    fields.requireFits(portraits);
    if (!fields.equals(ScannerFields.IDEAL)) {
      portraits
          .scanner()
          .requireResting(portraits.name(), "a map (coil, drive_field, selection_field)");
    }
    return new BlindFit(portraits, fields, progress).fit();
  }

  private Calibration fit() {
    Guess guess =
        Guess.of(
            START_NM,
            data.channels().stream()
                .map(portrait -> new Complex(phases.gain(portrait.channel()).volts()))
                .toList());
    SparsityWeight weights = weights(guess);
    double strongest = weights.mu(weights.steepest());
    Trial best = withBestSigns(Trial.of(task(guess, strongest / SIGNS, Set.of()), guess));

    Guess signed = best.guess;
    return calibration(
        chosen(
            models().stream()
                .map(free -> widest(signed, free, strongest / ROUGH, weights.mu()))
                .toList()));
  }

  /**
   * That with the least residual, or with a lower objective where a wrong model's error hides the
   * difference.
   */
  private static Trial chosen(List<Trial> fits) {
    Trial closest = Collections.min(fits, Comparator.comparingDouble(Trial::excess));
    double doubt = Significance.threshold(1) * Significance.dispersion(0, closest.excess());
    return fits.stream()
        .filter(fit -> fit.excess() < closest.excess() + doubt)
        .reduce(closest, BlindFit::lower);
  }

  private SparsityWeight weights(Guess guess) {
    Problem problem = model(guess).pose(guess).problem();
    SparsityWeight weights = Objective.of(problem, 0, OptionalDouble.empty()).weights();
    if (!(weights.steepest() > 2 * SparsityWeight.ABOVE_NOISE)) {
      throw new BadInputException(
          scanned.name()
              + " has too little signal above its noise to fit a tracer to. Give a calibration, or core_diameter in nm (20-25 is usual).");
    }
    return weights;
  }

  /**
   * The sets of parameters that are tried: the core size alone, and with the lag its spread, the
   * drive or both. A lag shows only in the quadrature parts, and a measured drive is not fitted
   * again.
   */
  private List<Set<Integer>> models() {
    Set<Integer> plain = Set.of(Guess.CORE);
    Set<Integer> lagging =
        data.channels().stream().allMatch(portrait -> portrait.quadrature() != null)
            ? with(plain, Guess.LAG)
            : plain;
    Set<Integer> driven = lagging;
    for (Pass pass : data.scanner().passes()) {
      if (!fields.drives().containsKey(pass.driveAxis())) {
        driven = with(driven, Guess.drive(pass.driveAxis()));
      }
    }
    return Stream.of(plain, driven, with(lagging, Guess.SPREAD), with(driven, Guess.SPREAD))
        .distinct()
        .toList();
  }

  private static Set<Integer> with(Set<Integer> free, int parameter) {
    Set<Integer> more = new TreeSet<>(free);
    more.add(parameter);
    return more;
  }

  private Trial.Task task(Guess guess, double mu, Set<Integer> free) {
    return new Trial.Task(
        model(guess), mu, free, () -> progress.report("Fitting the tracer to the scan", done));
  }

  private RoughModel model(Guess guess) {
    Scanner scanner = scanned.scanner().withAmplitudes(guess::amplitudeMt);
    Tracer tracer = guess.tracer(scanner);
    Mesh mesh = Mesh.of(scanner, tracer, scanned.grid(), Settings.DEFAULT);
    if (!scanner.isTurning()) {
      Settings coarse =
          Settings.DEFAULT.withMesh(COARSER * mesh.pixelSizeMm(), COARSER * mesh.voxelDepthMm());
      mesh = Mesh.of(scanner, tracer, scanned.grid(), coarse);
    }
    return RoughModel.of(mesh, data, fields);
  }

  /**
   * No small step mends a wrong sign. Those that pass for a shifted or a negative image go
   * together.
   */
  private Trial withBestSigns(Trial start) {
    List<IntPredicate> flips = new ArrayList<>(List.of(c -> true));
    if (data.harmonics().size() > 1) {
      flips.add(c -> data.channels().get(c).channel().harmonic() % 2 == 0);
      flips.add(c -> data.channels().get(c).channel().harmonic() % 2 == 1);
    }
    Trial best = start;
    for (IntPredicate flip : flips) {
      best = lower(best, Trial.of(start.task, start.guess.reversed(flip)));
    }
    for (int c = 0; c < data.channels().size(); c++) {
      int channel = c;
      Planes own = best.task.model().channel(best.posed, best.signal(), c, false);
      if (own.dot(best.posed.problem().data()) < 0) {
        best = lower(best, Trial.of(best.task, best.guess.reversed(other -> other == channel)));
      }
    }
    return best;
  }

  private static Trial lower(Trial a, Trial b) {
    return b.objective() < a.objective() ? b : a;
  }

  /**
   * Fits some parameters. A high μ would take an organ for a few points of small cores, even if
   * that fits worse than the start did; it is then lowered, at most to the solver's usual one.
   */
  private Trial widest(Guess guess, Set<Integer> free, double mu, double usualMu) {
    Trial start = Trial.of(task(guess, Math.max(mu, usualMu), free), guess).probed();
    done += (1 - done) / 4;
    Trial best = minimise(start);
    boolean rejected =
        best.excess() - start.excess()
            > Significance.threshold(1 + 2 * guess.gains().size()) * start.dispersion();
    return rejected && mu > usualMu ? widest(guess, free, mu / STAGE, usualMu) : best;
  }

  /** Takes a new mesh when the cores have outgrown the last. */
  private Trial minimise(Trial first) {
    Trial start = first;
    for (int meshes = 1; ; meshes++) {
      Trial best = LevenbergMarquardt.minimise(start, MOST_STEPS);
      double moved = best.guess.shape()[Guess.CORE] - start.guess.shape()[Guess.CORE];
      if (Math.abs(moved) < SAME_MESH || meshes == MOST_MESHES) {
        return best;
      }
      start = Trial.of(task(best.guess, best.task.mu(), best.task.free()), best.guess).probed();
    }
  }

  private Calibration calibration(Trial best) {
    Guess guess = best.guess;
    Planes left = best.unexplained();
    double whole = best.posed.problem().data().norm();
    Map<Axis, Double> drives = new HashMap<>();
    for (Pass pass : data.scanner().passes()) {
      if (guess.amplitudeMt(pass) != pass.amplitudeMt()) {
        drives.put(pass.driveAxis(), guess.amplitudeMt(pass));
      }
    }
    return new Calibration(
        phases.name(),
        phases.scanner(),
        phases.chain(),
        guess.tracer(data.scanner()),
        gains(best, left),
        OptionalDouble.empty(),
        Optional.empty(),
        left.norm() / whole,
        warnings(best),
        fields.coil().isPresent(),
        OptionalDouble.of(Math.sqrt(best.excess() / Significance.LOBES) / whole),
        OptionalDouble.empty(),
        drives);
  }

  /** The largest is 1. The portraits stay turned so that their in-phase parts hold most signal. */
  private List<Gain> gains(Trial best, Planes left) {
    List<Complex> factors = best.guess.gains();
    double largest = factors.stream().mapToDouble(Complex::abs).max().orElseThrow();
    RoughModel model = best.task.model();
    List<Gain> gains = new ArrayList<>();
    for (int c = 0; c < factors.size(); c++) {
      Portrait portrait = data.channels().get(c);
      double turn = factors.get(c).getArgument();
      double rotation = model.axisRad(best.posed, c, turn);
      double size = model.channel(best.posed, best.posed.problem().data(), c, false).norm();
      gains.add(
          new Gain(
              portrait.channel(),
              factors.get(c).abs() / largest,
              Math.IEEEremainder(portrait.rotationRad() + turn, 2 * Math.PI),
              rotation - turn,
              size > 0 ? model.channel(best.posed, left, c, false).norm() / size : 0));
    }
    return gains;
  }

  private List<String> warnings(Trial best) {
    List<String> warnings = new ArrayList<>();
    if (best.guess.isBound(Guess.CORE, -1) || best.guess.isBound(Guess.CORE, 1)) {
      warnings.add(
          "The core size that was fitted to %s is at the end of its range, %s to %s nm, so the image may be wrong. Check the gradient, or give a calibration."
              .formatted(
                  scanned.name(),
                  Numbers.brief(Guess.SMALLEST_NM),
                  Numbers.brief(Guess.LARGEST_NM)));
    }
    if (Axis.ALL.stream()
        .map(Guess::drive)
        .anyMatch(drive -> best.guess.isBound(drive, -1) || best.guess.isBound(drive, 1))) {
      warnings.add(
          "The drive that was fitted to %s is at the end of its range, half to twice the stated one, so the image may be wrong. Check the drive's amplitude and the gradient."
              .formatted(scanned.name()));
    }
    if (data.harmonics().size() == 1) {
      warnings.add(
          "One harmonic hardly tells the tracer and the drive from the shape of the iron, so the fitted values are rough. Record more harmonics, or give a calibration.");
    }
    return warnings;
  }
}
