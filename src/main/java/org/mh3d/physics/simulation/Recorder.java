package org.mh3d.physics.simulation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.scan.Pass;

/** Follows every source through the field of every instant, a block of periods at a time. */
final class Recorder {
  private static final int BLOCK_PERIODS = 200;

  /** Harmonics that alias onto the recorded ones are weaker than the first by e to this power. */
  private static final double ALIAS_DECAY = 12;

  /** Relaxation is integrated to second order, and needs this many steps a period for 0.5%. */
  private static final int RELAXING_STEPS = 192;

  private static final int MOST_STEPS = 4096;

  /** The start of the relaxation is forgotten after so many time constants. */
  private static final double SETTLING = 10;

  private static final double LONGEST_RELAXATION_PERIODS = 20;

  /** Evaluations of a source's moment; about an hour on one core. */
  private static final double MOST_WORK = 1e12;

  private final Simulation setup;
  private final Phantom phantom;
  private final Zigzag raster;
  private final int fine;
  private final int settling;

  /** By a source's own relaxation time. */
  private final Map<OptionalDouble, Magnetisation> magnetisations = new HashMap<>();

  private final List<Digitiser> digitisers;
  private final float[][] volts;

  Recorder(Simulation setup, Phantom phantom) {
    this.setup = setup;
    this.phantom = phantom;
    raster = setup.raster();
    double periodUs = 1e6 / setup.scanner().driveFrequencyHz().orElseThrow();
    List<OptionalDouble> states =
        phantom.sources().stream().map(Phantom.Source::relaxationUs).distinct().toList();
    double relaxationPeriods =
        states.stream()
            .mapToDouble(us -> setup.relaxationLaw(us).applyAsDouble(0) / periodUs)
            .max()
            .orElse(0);
    if (relaxationPeriods > LONGEST_RELAXATION_PERIODS) {
      throw new BadInputException(
          "The relaxation time is %s drive periods, and the limit is %s. Check that it is in µs."
              .formatted(
                  Numbers.brief(relaxationPeriods), Numbers.brief(LONGEST_RELAXATION_PERIODS)));
    }
    settling = (int) Math.ceil(SETTLING * relaxationPeriods);
    fine = stepsPerPeriod();
    volts = allocate();
    double largestMt = largestFieldMt();
    for (OptionalDouble us : states) {
      magnetisations.put(
          us,
          new Magnetisation(
              setup.tracer(), setup.relaxationLaw(us), periodUs / fine, amplitudeMt(), largestMt));
    }
    digitisers =
        IntStream.range(0, volts.length)
            .mapToObj(
                receiver ->
                    new Digitiser(
                        setup.chain(receiver),
                        Simulation.VOLTS_PER_UG,
                        fine,
                        setup.samples(),
                        raster.dwell() > 0))
            .toList();
  }

  /** The noise-free volts, {@code [receiver][period * samples + sample]}. */
  float[][] record(Progress progress) {
    int perSlab = (int) raster.periodsPerSlab();
    int length = raster.dwell() > 0 ? raster.dwell() : BLOCK_PERIODS;
    int perRun = (perSlab + length - 1) / length;
    int blocks = perRun * raster.slabs() * setup.scanner().passes().size();
    int batch = Parallel.threads() * Math.max(1, 256 / (1 + phantom.sources().size()));
    for (int done = 0; done < blocks && !phantom.sources().isEmpty(); done += batch) {
      progress.report("Simulating", (double) done / blocks);
      int first = done;
      Parallel.forEach(
          Math.min(batch, blocks - done),
          i -> {
            int start = (first + i) % perRun * length;
            block((first + i) / perRun, start, Math.min(length, perSlab - start));
          });
    }
    return volts;
  }

  /** A run is one slab of one pass. */
  private void block(int run, int start, int periods) {
    int slab = run % raster.slabs();
    boolean stepped = raster.dwell() > 0;
    int before = settling + (stepped ? 0 : Digitiser.REACH);
    int steps = fine * (before + (stepped ? 1 : periods + Digitiser.REACH));
    double[][] focus = new double[3][steps];
    for (int t = 0; t < steps; t++) {
      Vec3 at =
          raster.focusMm(
              slab, stepped ? start : start - before + (double) t / fine - setup.focusLagPeriods());
      focus[0][t] = at.x();
      focus[1][t] = at.y();
      focus[2][t] = at.z();
    }
    double[][] moments = moments(setup.scanner().passes().get(run / raster.slabs()), focus);
    int samples = setup.samples();
    int offset = (run * (int) raster.periodsPerSlab() + start) * samples;
    for (int receiver = 0; receiver < volts.length; receiver++) {
      float[] out = volts[receiver];
      for (int period = 0; period < periods; period++) {
        int at = offset + period * samples;
        if (stepped && period > 0) {
          System.arraycopy(out, offset, out, at, samples);
        } else {
          digitisers.get(receiver).sample(moments[receiver], settling + period, out, at);
        }
      }
    }
  }

  private double[][] moments(Pass pass, double[][] focus) {
    int steps = focus[0].length;
    double[] drive = new double[steps];
    for (int t = 0; t < steps; t++) {
      drive[t] =
          t < fine ? Math.sin(2 * Math.PI * t / fine + setup.drivePhaseRad()) : drive[t - fine];
    }
    double[][] field = new double[3][steps];
    double[] scratch = new double[steps];
    double[][] moments = new double[volts.length][steps];
    for (Phantom.Source source : phantom.sources()) {
      Vec3 at = setup.inMagnet(pass, source.positionMm());
      Vec3 selection = setup.selectionField().at(at);
      Vec3 peak = setup.driveField(pass).at(at);
      for (Axis axis : Axis.ALL) {
        fieldAlong(
            setup.scanner().gradientTeslaPerM().get(axis),
            selection.get(axis),
            focus[axis.index()],
            peak.get(axis),
            drive,
            field[axis.index()]);
      }
      List<Vec3> weights =
          IntStream.range(0, volts.length)
              .mapToObj(receiver -> setup.sensitivity(pass, receiver, at).times(source.ironUg()))
              .toList();
      Objects.requireNonNull(magnetisations.get(source.relaxationUs()))
          .add(field, weights, scratch, moments);
    }
    return moments;
  }

  private static void fieldAlong(
      double gradient,
      double selection,
      double[] focus,
      double peak,
      double[] drive,
      double[] out) {
    for (int t = 0; t < out.length; t++) {
      out[t] = selection - gradient * focus[t] + peak * drive[t];
    }
  }

  /** Harmonic k falls as exp(−k·asinh(π/βB)), set by the Langevin function's first pole. */
  private int stepsPerPeriod() {
    double pole = Math.PI / (setup.tracer().sharpestBetaPerMt() * amplitudeMt());
    double decay = Math.log(pole + Math.sqrt(1 + pole * pole));
    double steps = setup.samples() / 2.0 + Math.max(setup.samples() / 2.0 + 1, ALIAS_DECAY / decay);
    if (!(steps <= MOST_STEPS)) {
      throw new BadInputException(
          "This drive, tracer and sample rate need %s steps a period, and the limit is %s. Lower drive_amplitude (mT), core_diameter (nm) or samples."
              .formatted(Numbers.brief(steps), MOST_STEPS));
    }
    return 2 * (int) Math.ceil(Math.max(steps, settling > 0 ? RELAXING_STEPS : 0) / 2);
  }

  private float[][] allocate() {
    double periods = raster.periodsPerSlab() * raster.slabs() * setup.scanner().passes().size();
    double length = periods * setup.samples();
    int receivers = setup.scanner().receiverCount();
    String cure = "Use fewer slabs, sweeps or periods";
    if (length > Integer.MAX_VALUE - 8) {
      throw new BadInputException(
          "The scan is too large: %s samples a channel, and the limit is 2.1E+9. %s."
              .formatted(Numbers.brief(length), cure));
    }
    double kernels = (2.0 * Digitiser.REACH + 1) * fine * setup.samples() * receivers;
    Memory.require(4 * length * receivers + 12 * periods + 8 * kernels, "The simulated scan", cure);
    double work = periods / Math.max(1, raster.dwell()) * fine * phantom.sources().size();
    if (work > MOST_WORK) {
      throw new BadInputException(
          "%s has %s sources, and the limit for this scan is %s. Set its background to 0, or scale it down."
              .formatted(
                  phantom.name(),
                  phantom.sources().size(),
                  (long) (phantom.sources().size() * MOST_WORK / work)));
    }
    return new float[receivers][(int) length];
  }

  private double largestFieldMt() {
    Vec3 gradient = setup.scanner().gradientTeslaPerM();
    double largest = amplitudeMt();
    for (Pass pass : setup.scanner().passes()) {
      for (Phantom.Source source : phantom.sources()) {
        Vec3 at = setup.inMagnet(pass, source.positionMm());
        Vec3 selection = setup.selectionField().at(at);
        Vec3 farthest =
            Vec3.of(
                axis ->
                    Math.abs(selection.get(axis) - gradient.get(axis) * raster.centreMm().get(axis))
                        + Math.abs(gradient.get(axis)) * raster.spanMm(axis) / 2);
        largest = Math.max(largest, farthest.length() + setup.driveField(pass).at(at).length());
      }
    }
    return largest;
  }

  private double amplitudeMt() {
    return setup.scanner().firstPass().amplitudeMt();
  }
}
