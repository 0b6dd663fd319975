package org.mh3d.physics.simulation;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.scan.Pass;

/** Records a phantom's {@link Response}, a block of periods at a time. */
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

  /** In 1/β: the cells in which tissue is lumped, where its moment cannot be tabled. */
  private static final double LUMP = 1;

  /** Dynamics need finer cells for the same error. */
  private static final double DYNAMIC_LUMP = 0.8;

  private final Simulation setup;
  private final Phantom phantom;
  private final Zigzag raster;
  private final int fine;
  private final int settling;

  private final double periodUs;
  private final List<Digitiser> digitisers;
  private final float[][] volts;
  private final Optional<DepartureSum> dynamics;

  Recorder(Simulation setup, Phantom phantom) {
    this.setup = setup;
    this.phantom = phantom;
    raster = setup.raster();
    periodUs = 1e6 / setup.scanner().driveFrequencyHz().orElseThrow();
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
    dynamics =
        setup.tracer().hasDynamics()
            ? Optional.of(new DepartureSum(setup, fine, settling > 0))
            : Optional.empty();
    volts = allocate();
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
    List<Pass> passes = setup.scanner().passes();
    int perSlab = (int) raster.periodsPerSlab();
    int length = raster.dwell() > 0 ? raster.dwell() : BLOCK_PERIODS;
    int perRun = (perSlab + length - 1) / length;
    int blocks = perRun * raster.slabs();
    int batch = Parallel.threads() * Math.max(1, 256 / (1 + phantom.sources().size()));
    for (int pass = 0; pass < passes.size() && !phantom.sources().isEmpty(); pass++) {
      Response response = response(passes.get(pass));
      for (int done = 0; done < blocks; done += batch) {
        progress.report("Simulating", (pass + (double) done / blocks) / passes.size());
        int first = pass * blocks + done;
        Parallel.forEach(
            Math.min(batch, blocks - done),
            i -> {
              int start = (first + i) % perRun * length;
              block(response, (first + i) / perRun, start, Math.min(length, perSlab - start));
            });
      }
    }
    return volts;
  }

  private Response response(Pass pass) {
    List<Emitter> emitters = Emitter.of(phantom, setup, pass);
    if (phantom.tissue()) {
      if (settling == 0 && dynamics.isEmpty() && MomentMap.isDrivenEvenly(emitters)) {
        return new MomentMap(emitters, setup);
      }
      double cell = dynamics.isPresent() ? DYNAMIC_LUMP : LUMP;
      emitters = Emitter.lumped(emitters, cell / setup.tracer().sharpestBetaPerMt());
    }
    double work = periods() / Math.max(1, raster.dwell()) * fine * emitters.size();
    if (work > MOST_WORK) {
      throw new BadInputException(
          "%s has %s sources, and the limit for this scan is %s. %s."
              .formatted(
                  phantom.name(),
                  emitters.size(),
                  (long) (emitters.size() * MOST_WORK / work),
                  phantom.tissue()
                      ? "Use a smaller field of view, or an even drive and no relaxation or dynamics"
                      : "Set its background to 0, or scale it down"));
    }
    if (dynamics.isPresent()) {
      dynamics.get().prepare(emitters);
    }
    return new SourceSum(emitters, setup, periodUs / fine, dynamics);
  }

  /** A run is one slab of one pass. */
  private void block(Response response, int run, int start, int periods) {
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
    double[][] moments = response.moments(focus, drive(steps));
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

  private double[] drive(int steps) {
    double[] drive = new double[steps];
    for (int t = 0; t < steps; t++) {
      drive[t] =
          t < fine ? Math.sin(2 * Math.PI * t / fine + setup.drivePhaseRad()) : drive[t - fine];
    }
    return drive;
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

  private double periods() {
    return raster.periodsPerSlab() * raster.slabs() * setup.scanner().passes().size();
  }

  private float[][] allocate() {
    double periods = periods();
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
    return new float[receivers][(int) length];
  }

  private double amplitudeMt() {
    return setup.scanner().firstPass().amplitudeMt();
  }
}
