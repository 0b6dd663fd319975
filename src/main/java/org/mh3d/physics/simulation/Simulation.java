package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.field.VectorField;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Pass;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;
import org.mh3d.scan.Turn;

/**
 * A scanner and a tracer to simulate. Start from a preset; each setter returns a changed copy.
 *
 * <pre>Scan scan = Simulation.small().drive(10, Axis.X).noise(1e-6, 7).scan(phantom);</pre>
 *
 * <p>The field at r is G·(r − focus) + B·sin(2π·f₀·t + phase). The signal is −{@link
 * #VOLTS_PER_UG}·dM/dθ, with θ the drive's angle and M the moment in µg of saturated iron, through
 * the receive chain. The presets have an ideal chain and no noise.
 */
public final class Simulation implements Cloneable {
  public static final double VOLTS_PER_UG = 1e-6;

  private Vec3 gradient = new Vec3(-0.277, -0.277, 0.554);
  private double frequencyHz = 25_000;
  private double amplitudeMt = 5;
  private double drivePhaseRad;
  private List<Axis> driveAxes = List.of(Axis.Z);
  private List<Axis> receiveAxes = List.of();
  private int samples = 16;
  private Zigzag raster = new Zigzag(Axis.X, Axis.Y, 198, 198, 50, 100, 21, 5, Vec3.ZERO, 0);
  private Tracer tracer = Tracer.ideal(22);
  private List<ChainFilter> chains = List.of(ChainFilter.IDEAL);
  private List<Turn> turns = List.of(Turn.NONE);
  private Vec3 axisOffsetMm = Vec3.ZERO;
  private double delayPeriods;
  private double focusLagPeriods;
  private double noiseVolts;
  private long seed;
  private double feedThroughVolts;
  private double interferenceVolts;
  private double wanderVolts;
  private int bursts;
  private double burstVolts;
  private FieldShapes.Drive driveShape = FieldShapes.Drive.EVEN;
  private double selectionBend;
  private @Nullable CoilMap coil;
  private @Nullable DoubleUnaryOperator relaxationLaw;

  private Simulation() {}

  /** The paper's head scanner: 0.554 T/m, 5 mT along z, 21 slabs of 198 × 198 mm, 5 mm apart. */
  public static Simulation head() {
    return new Simulation();
  }

  /** The head scanner over 120 × 120 × 50 mm. */
  public static Simulation small() {
    return head().fieldOfView(120, 120).sweeps(30, 60).slabs(11, 5);
  }

  /** The paper's projection scanner: a line along y, 5.7 T/m, 20 mT along x and then z, 40 mm. */
  public static Simulation fieldFreeLine() {
    return head()
        .gradient(-5.7, 0, 5.7)
        .drive(20, Axis.X, Axis.Z)
        .frequency(45_000)
        .samples(24)
        .plane(Axis.X, Axis.Z)
        .fieldOfView(40, 40)
        .sweeps(100, 160)
        .slabs(1, 1);
  }

  /** A line of 3 T/m that turns about z in 21 steps over 180°, with 12 mT along z; 28 × 24 mm. */
  public static Simulation turningLine() {
    return fieldFreeLine()
        .gradient(-3, 0, 3)
        .drive(12, Axis.Z)
        .samples(20)
        .fieldOfView(28, 24)
        .sweeps(32, 80)
        .angles(Axis.Z, IntStream.range(0, 21).mapToDouble(i -> i * 180.0 / 21).toArray());
  }

  /** The turning line over a whole mouse: 40 mm across the bore and 120 mm along it. */
  public static Simulation mouse() {
    return turningLine().fieldOfView(40, 120).sweeps(160, 114);
  }

  /** Every pass at each of these angles of the magnet about the bore, in degrees. */
  public Simulation angles(Axis bore, double... degrees) {
    return with(
        copy ->
            copy.turns = Arrays.stream(degrees).mapToObj(angle -> new Turn(bore, angle)).toList());
  }

  /** Where the axis of rotation lies in the magnet's frame. The file does not say. */
  public Simulation axisOffset(Vec3 mm) {
    return with(copy -> copy.axisOffsetMm = mm);
  }

  /** A place in the sample, as the magnet sees it during a pass. */
  Vec3 inMagnet(Pass pass, Vec3 positionMm) {
    return pass.turn().toMagnet(positionMm).plus(axisOffsetMm);
  }

  /** In T/m, with signs; 0 along a field-free line. */
  public Simulation gradient(double x, double y, double z) {
    return with(copy -> copy.gradient = new Vec3(x, y, z));
  }

  /** One pass over the whole raster for each axis. */
  public Simulation drive(double mt, Axis... axes) {
    return with(
        copy -> {
          copy.amplitudeMt = mt;
          copy.driveAxes = List.of(axes);
        });
  }

  public Simulation frequency(double hz) {
    return with(copy -> copy.frequencyHz = hz);
  }

  public Simulation drivePhase(double rad) {
    return with(copy -> copy.drivePhaseRad = rad);
  }

  /** The drive's amplitude at a position in mm, as a share of the nominal one. */
  public Simulation unevenDrive(ToDoubleFunction<Vec3> share) {
    return driveShape(FieldShapes.scaled(share));
  }

  /** The drive's size and direction over the bore, such as {@link FieldShapes#shortCoil}. */
  public Simulation driveShape(FieldShapes.Drive shape) {
    return with(copy -> copy.driveShape = shape);
  }

  /** A pass's drive at its peak, as a probe would find it. */
  public VectorField driveField(Pass pass) {
    return at -> driveShape.at(pass.driveAxis(), at).times(pass.amplitudeMt());
  }

  /** A selection field that is stronger by this share at 50 mm along its strongest axis. */
  public Simulation bentSelection(double share) {
    return with(copy -> copy.selectionBend = share);
  }

  /** The selection field with the focus at the origin, as a probe would find it. */
  public VectorField selectionField() {
    return at -> FieldShapes.selection(gradient, selectionBend, at);
  }

  /** The digitiser's clock runs this many periods behind the drive's, and the file does not say. */
  public Simulation clockDelay(double periods) {
    return with(copy -> copy.delayPeriods = periods);
  }

  /** The focus follows its stated path this many periods late. */
  public Simulation focusLag(double periods) {
    return with(copy -> copy.focusLagPeriods = periods);
  }

  double focusLagPeriods() {
    return focusLagPeriods;
  }

  /** One receive channel for each axis; with none, one channel along the drive. */
  public Simulation receive(Axis... axes) {
    return with(copy -> copy.receiveAxes = List.of(axes));
  }

  /** Sensitivities in place of the uniform ones, for as many channels as are received. */
  public Simulation coil(CoilMap map) {
    return with(copy -> copy.coil = map);
  }

  /** One chain for all receive channels, or one for each. */
  public Simulation chain(ChainFilter... filters) {
    return with(copy -> copy.chains = List.of(filters));
  }

  ChainFilter chain(int receiver) {
    return chains.get(chains.size() == 1 ? 0 : receiver).delayed(delayPeriods);
  }

  /** Recorded samples a period. */
  public Simulation samples(int count) {
    return with(copy -> copy.samples = count);
  }

  public int samples() {
    return samples;
  }

  public Simulation tracer(Tracer other) {
    return with(copy -> copy.tracer = other);
  }

  public Tracer tracer() {
    return tracer;
  }

  /** τ in µs as a function of the field in mT, longest at 0, in place of the tracer's own law. */
  public Simulation relaxationLaw(DoubleUnaryOperator law) {
    return with(copy -> copy.relaxationLaw = law);
  }

  /** The law of a source whose τ at zero field may be its own. */
  DoubleUnaryOperator relaxationLaw(OptionalDouble ownUs) {
    DoubleUnaryOperator law = relaxationLaw;
    if (law == null) {
      return tracer.withRelaxation(ownUs.orElse(tracer.relaxationUs()))::relaxationUsAt;
    }
    double scale = ownUs.isPresent() ? ownUs.getAsDouble() / law.applyAsDouble(0) : 1;
    return mt -> scale * law.applyAsDouble(mt);
  }

  /**
   * White noise with this standard deviation in each sample. The seed serves all that is random.
   */
  public Simulation noise(double volts, long newSeed) {
    return with(
        copy -> {
          copy.noiseVolts = volts;
          copy.seed = newSeed;
        });
  }

  /** The amplitude of the drive that reaches the receiver, and of static tones on its harmonics. */
  public Simulation feedThrough(double driveVolts, double harmonicVolts) {
    return with(
        copy -> {
          copy.feedThroughVolts = driveVolts;
          copy.interferenceVolts = harmonicVolts;
        });
  }

  /** Tones that drift over hundreds of periods; on harmonic k the amplitude's rms is volts/k. */
  public Simulation wander(double volts) {
    return with(copy -> copy.wanderVolts = volts);
  }

  /** Short rings at random times, from a fifth of this size to all of it. */
  public Simulation bursts(int count, double volts) {
    return with(
        copy -> {
          copy.bursts = count;
          copy.burstVolts = volts;
        });
  }

  public Simulation raster(Zigzag other) {
    return with(copy -> copy.raster = other);
  }

  public Zigzag raster() {
    return raster;
  }

  /** The axes along and across the sweeps; slabs are stacked along the third. */
  public Simulation plane(Axis fast, Axis slow) {
    return raster(raster.withPlane(fast, slow));
  }

  public Simulation fieldOfView(double fastMm, double slowMm) {
    return raster(raster.withSpan(fastMm, slowMm));
  }

  /** Sweeps in a slab, and periods (or positions, if stepped) in a sweep. */
  public Simulation sweeps(int count, int stops) {
    return raster(raster.withSweeps(count, stops, raster.dwell()));
  }

  public Simulation slabs(int count, double stepMm) {
    return raster(raster.withSlabs(count, stepMm, raster.centreMm()));
  }

  public Simulation centre(double xMm, double yMm, double zMm) {
    return raster(raster.withSlabs(raster.slabs(), raster.slabStepMm(), new Vec3(xMm, yMm, zMm)));
  }

  /** A focus that rests for so many periods at each point of a grid; 0 moves it continuously. */
  public Simulation stepped(int dwell) {
    return raster(raster.withSweeps(raster.sweeps(), raster.stopsPerSweep(), dwell));
  }

  public Scanner scanner() {
    List<Pass> passes = new ArrayList<>();
    for (Turn turn : turns) {
      for (Axis drive : driveAxes) {
        passes.add(
            new Pass(
                drive, amplitudeMt, receiveAxes.isEmpty() ? List.of(drive) : receiveAxes, turn));
      }
    }
    return new Scanner(gradient, OptionalDouble.of(frequencyHz), passes);
  }

  public Scan scan(Phantom phantom) {
    return scan(phantom, Progress.NONE);
  }

  /** The recording. It states the phantom's iron, and nothing of the receive chain. */
  public Scan scan(Phantom phantom, Progress progress) {
    check();
    float[][] volts = new Recorder(this, phantom).record(progress);
    new Disturbance(
            noiseVolts, seed, feedThroughVolts, interferenceVolts, wanderVolts, bursts, burstVolts)
        .addTo(volts, samples);
    double iron = phantom.totalUg();
    return new Scan(
        phantom.name(),
        scanner(),
        trajectory(),
        new StoredSignal(volts, samples),
        ReceiveChain.UNKNOWN,
        iron > 0 ? OptionalDouble.of(iron) : OptionalDouble.empty(),
        List.of());
  }

  double drivePhaseRad() {
    return drivePhaseRad;
  }

  Vec3 sensitivity(Pass pass, int receiver, Vec3 positionMm) {
    return coil != null
        ? coil.at(receiver, positionMm)
        : FieldShapes.unit(pass.receiveAxes().get(receiver));
  }

  private void check() {
    if (samples < 5) {
      throw new BadInputException(
          samples + " samples a period cannot hold the second harmonic; give at least 5.");
    }
    if (!(frequencyHz > 0) || driveAxes.isEmpty()) {
      throw new BadInputException("A simulation needs a drive axis and a positive frequency.");
    }
    Scanner scanner = scanner();
    if (coil != null && coil.components().size() != scanner.receiverCount()) {
      throw new BadInputException(
          "%s describes %s receive channels, and the scanner has %s."
              .formatted(coil.name(), coil.components().size(), scanner.receiverCount()));
    }
    for (Axis axis : Axis.ALL) {
      if (!scanner.encodes(axis) && raster.spanMm(axis) > 0) {
        throw new BadInputException(
            "The raster moves along %s, where the gradient %s T/m is zero. Scan one slab of the plane across the field-free line."
                .formatted(axis, gradient));
      }
    }
  }

  private Trajectory trajectory() {
    int perSlab = (int) raster.periodsPerSlab();
    int perPass = perSlab * raster.slabs();
    int passes = driveAxes.size() * turns.size();
    float[][] focus = new float[3][perPass * passes];
    for (int period = 0; period < focus[0].length; period++) {
      Vec3 at = raster.focusMm(period % perPass / perSlab, period % perSlab);
      for (Axis axis : Axis.ALL) {
        focus[axis.index()][period] = gradient.get(axis) == 0 ? 0 : (float) at.get(axis);
      }
    }
    List<DriveRun> runs =
        IntStream.range(0, passes)
            .mapToObj(pass -> new DriveRun(pass * perPass, perPass, pass, drivePhaseRad))
            .toList();
    return new Trajectory(focus, runs, raster.dwell() > 0);
  }

  private Simulation with(Consumer<Simulation> change) {
    try {
      Simulation copy = (Simulation) super.clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
