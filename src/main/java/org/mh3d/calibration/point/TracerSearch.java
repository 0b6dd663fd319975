package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.point.Parameters.Freedom;
import org.mh3d.calibration.point.SourceFit.Fitted;
import org.mh3d.physics.PsfTable;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Pass;

/**
 * Finds the simplest tracer that explains a small sample: one core size, then relaxation, its law
 * and more sizes, each kept only if it improves the fit.
 */
public final class TracerSearch {
  private static final double[] FIRST_GUESSES_NM = {12, 16, 20, 25, 32};

  private static final int MOST_CORES = 3;
  private static final int DEPTHS = 40;
  private static final int MINIMA_TRIED = 3;

  /** Where the search for τ₀ starts, as a share of the drive's period. */
  private static final double FIRST_RELAXATION = 0.06;

  private final Portraits portraits;
  private final Spot spot;
  private final PointModel model;
  private final List<Axis> free;
  private final Progress progress;

  public TracerSearch(Portraits portraits, Spot spot, ScannerFields fields, Progress progress) {
    this.portraits = portraits;
    this.spot = spot;
    this.progress = progress.forwards();
    model = new PointModel(portraits, spot.pixels(), fields);
    free =
        Axis.ALL.stream()
            .filter(
                axis ->
                    portraits.scanner().encodes(axis)
                        && (portraits.grid().along(axis).length > 1
                            || portraits.scanner().firstPass().driveAxis() == axis))
            .toList();
  }

  /**
   * Whether the focus kept one position along the drive, so that the sample's side is ambiguous.
   */
  public boolean isSingleSlab() {
    return model.isSingleSlab();
  }

  /** One core size that does not relax. */
  Fitted simplest() {
    return atBestDepth(
        fit(
            bestStart(Arrays.stream(FIRST_GUESSES_NM).mapToObj(Tracer::ideal).toList()),
            Freedom.TRACER),
        Freedom.TRACER);
  }

  /** The place of a known tracer. */
  public Fitted locate(Tracer tracer) {
    return atBestDepth(fit(bestStart(List.of(tracer)), Freedom.PLACE), Freedom.PLACE);
  }

  /**
   * With one slab, the misfit has a minimum along the drive for each lobe of the high harmonics.
   */
  private Fitted atBestDepth(Fitted first, Freedom freedom) {
    if (!isSingleSlab() || first.misfit() <= 2 * SourceFit.GOOD_ENOUGH) {
      return first;
    }
    Pass pass = portraits.scanner().firstPass();
    double step = portraits.scanner().excursionMm(pass) / DEPTHS;
    List<Fitted> profile =
        IntStream.range(0, DEPTHS)
            .mapToObj(
                i -> {
                  Source source =
                      first
                          .source()
                          .at(
                              Vec3.of(
                                  axis ->
                                      axis == pass.driveAxis()
                                          ? portraits.grid().centreMm(axis) + (i + 0.5) * step
                                          : first.source().positionMm().get(axis)));
                  return asItIs(source);
                })
            .toList();
    Comparator<Fitted> byMisfit = Comparator.comparingDouble(Fitted::misfit);
    Stream<Fitted> others =
        IntStream.range(0, DEPTHS)
            .filter(
                i ->
                    profile
                        .get(i)
                        .equals(
                            Collections.min(
                                profile.subList(Math.max(0, i - 1), Math.min(DEPTHS, i + 2)),
                                byMisfit)))
            .mapToObj(profile::get)
            .sorted(byMisfit)
            .limit(MINIMA_TRIED)
            .map(start -> fit(start.source(), freedom));
    return Stream.concat(Stream.of(first), others).min(byMisfit).orElseThrow();
  }

  /** The tracer and place of a point in the stated drive. */
  public Fitted bestPoint() {
    return refined(simplest());
  }

  /** The same with the sample's size and the drive there, where those show. */
  public Fitted bestSample(Fitted point) {
    return point.isDownToNoise() ? point : sampleSearch().from(point);
  }

  private SampleSearch sampleSearch() {
    return new SampleSearch(this, portraits.scanner(), spot.pixels());
  }

  /**
   * A mixture of populations with real dynamics, if the data demand one beyond the empirical lag.
   */
  public Source withDynamics(Fitted empirical) {
    if (empirical.isDownToNoise()) {
      return empirical.source();
    }
    MixtureSearch mixtures = new MixtureSearch(this, model, portraits.scanner());
    // Sharper populations in a wider sample would pass for the tracer, so its sample is a point.
    Fitted stated =
        mixtures.from(new Source(empirical.source().tracer(), empirical.source().positionMm()));
    Fitted mixture =
        sampleSearch()
            .inAnotherDrive(stated, empirical.source().drives())
            .map(mixtures::from)
            .orElse(stated);
    return mixture.improvesOn(empirical)
        ? mixtures.withSignals(mixture.source())
        : empirical.source();
  }

  /** Fits a source's place, with its drive and spread if it has any. */
  Fitted placed(Source start) {
    return fit(start, Freedom.PLACE);
  }

  /** Fits all that is free in a source. */
  Fitted refit(Source start) {
    return fit(start, freedomOf(start.tracer()));
  }

  /** With all additions to its tracer that improve the fit. */
  Fitted refined(Fitted simplest) {
    Fitted best = simplest;
    while (!best.isDownToNoise()) {
      Fitted relaxing = withRelaxation(best);
      // An addition that leaves next to nothing has no rival.
      Fitted mixed = relaxing.isDownToNoise() ? relaxing : withAnotherCore(best);
      Fitted better = mixed.misfit() < relaxing.misfit() ? mixed : relaxing;
      if (!better.improvesOn(best)) {
        break;
      }
      best = better;
    }
    return best;
  }

  /** The relative standard error of the amounts that a fitted source's calibration gives. */
  public double gainError(Source source) {
    return GainError.of(
        model,
        parameters(source),
        free.stream().filter(axis -> portraits.grid().along(axis).length > 1).toList());
  }

  /** All that is free in a source. */
  Parameters parameters(Source source) {
    return new Parameters(portraits.scanner(), source, free, freedomOf(source.tracer()));
  }

  /** A law that has been fitted stays free, and a dictionary's populations stay as they are. */
  private static Freedom freedomOf(Tracer tracer) {
    if (tracer.hasDynamics()) {
      return Freedom.SHARES;
    }
    return tracer.law().equals(Tracer.Law.USUAL) ? Freedom.TRACER : Freedom.LAW;
  }

  /** Lets a tracer relax, or frees the law of one that does. */
  Fitted withRelaxation(Fitted from) {
    Tracer tracer = from.source().tracer();
    if (tracer.relaxationUs() > 0) {
      return freedomOf(tracer) == Freedom.LAW ? from : fit(from.source(), Freedom.LAW);
    }
    double firstUs =
        FIRST_RELAXATION * 1e6 / portraits.scanner().driveFrequencyHz().orElse(PsfTable.NOMINAL_HZ);
    return fit(from.source().with(tracer.withRelaxation(firstUs)), Freedom.TRACER);
  }

  /** Splits the first size class in two. */
  Fitted withAnotherCore(Fitted from) {
    Tracer tracer = from.source().tracer();
    if (tracer.cores().size() == MOST_CORES) {
      return from;
    }
    List<Tracer.Core> cores = new ArrayList<>(tracer.cores());
    Tracer.Core split = cores.get(0);
    cores.set(0, new Tracer.Core(1.06 * split.diameterNm(), 0.6 * split.share()));
    cores.add(new Tracer.Core(0.75 * split.diameterNm(), 0.4 * split.share()));
    return fit(
        from.source().with(new Tracer(cores, tracer.relaxationUs(), tracer.law())),
        freedomOf(tracer));
  }

  private Fitted fit(Source start, Freedom freedom) {
    return SourceFit.run(
        model, new Parameters(portraits.scanner(), start, free, freedom), progress);
  }

  Fitted asItIs(Source source) {
    return SourceFit.of(model, source, new double[model.residualCount()]);
  }

  private Source bestStart(List<Tracer> tracers) {
    Pass pass = portraits.scanner().firstPass();
    double[] shifts =
        isSingleSlab() ? new double[] {0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 1} : new double[] {0};
    List<Fitted> starts = new ArrayList<>();
    for (Tracer tracer : tracers) {
      for (double shift : shifts) {
        Source source =
            new Source(
                tracer,
                spot.centreMm()
                    .plus(
                        Vec3.of(
                            axis ->
                                axis == pass.driveAxis()
                                    ? shift * portraits.scanner().excursionMm(pass)
                                    : 0)));
        starts.add(asItIs(source));
      }
    }
    return Collections.min(starts, Comparator.comparingDouble(Fitted::misfit)).source();
  }

  /**
   * With one slab, a mirrored sample and even harmonics of the other sign give the same portraits.
   * This takes the side on which the phases of neighbouring harmonics are closer.
   */
  public Source onLikelierSide(Source source) {
    if (!isSingleSlab()) {
      return source;
    }
    List<PointModel.Match> matches = model.match(source, null);
    double agreement = 0;
    for (int c = 1; c < matches.size(); c++) {
      Portrait lower = portraits.channels().get(c - 1);
      Portrait upper = portraits.channels().get(c);
      if (upper.channel().harmonic() == lower.channel().harmonic() + 1) {
        agreement +=
            Math.sqrt(matches.get(c).dataEnergy() * matches.get(c - 1).dataEnergy())
                * Math.cos(
                    matches.get(c).gain().getArgument()
                        + upper.rotationRad()
                        - matches.get(c - 1).gain().getArgument()
                        - lower.rotationRad());
      }
    }
    Axis drive = portraits.scanner().firstPass().driveAxis();
    Vec3 found = source.positionMm();
    return agreement >= 0
        ? source
        : source.at(
            Vec3.of(
                axis ->
                    axis == drive
                        ? 2 * portraits.grid().centreMm(axis) - found.get(axis)
                        : found.get(axis)));
  }
}
