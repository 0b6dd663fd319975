package org.mh3d.command.stage;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.image.CoilMaps;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.FieldShapes;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.physics.simulation.Zigzag;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;
import org.scijava.plugin.Parameter;

/** The scanner, the tracer and the receiver to simulate. */
public abstract class SimulatorOptions extends Mh3dCommand {
  private static final double VOLTS_PER_MICROVOLT = 1e-6;

  private static final String PRESET = " Default: the preset's.";

  @Parameter(
      label = "Scanner",
      required = false,
      choices = {"head", "small", "ffl", "turning", "mouse"},
      description =
          "The preset: the paper's head scanner, the same over 120 x 120 x 50 mm, the paper's field-free-line scanner, or a line that turns, over 28 x 28 x 24 or 40 x 40 x 120 mm.")
  private String scanner = "head";

  @Parameter(
      label = "Noise (µV)",
      required = false,
      min = "0",
      description =
          "White noise in each sample, in µV. A point of 1 µg gives about 0.4 µV at the second harmonic.")
  private double noise = 0.5;

  @Section("Scanner")
  @Parameter(label = "Seed", required = false, description = "The same seed gives the same noise.")
  private int seed = 1;

  @Parameter(
      label = "Gradient x,y,z (T/m)",
      required = false,
      description = "The gradient as x,y,z in T/m, with signs; 0 along a field-free line." + PRESET)
  private @Nullable String gradient;

  @Parameter(
      label = "Drive amplitude (mT)",
      required = false,
      style = Style.POSITIVE,
      description = "The drive field's peak in mT." + PRESET)
  private @Nullable Double driveAmplitude;

  @Parameter(
      label = "Drive axis",
      required = false,
      description =
          "The drive's direction, or one for each pass over the raster, such as x,z." + PRESET)
  private @Nullable String driveAxis;

  @Parameter(
      label = "Drive frequency (Hz)",
      required = false,
      style = Style.POSITIVE,
      description = "The drive's frequency in Hz." + PRESET)
  private @Nullable Double driveFrequency;

  @Parameter(
      label = "Receive axes",
      required = false,
      description =
          "The direction of each receive channel, such as x,y,z. Default: one channel along the drive.")
  private @Nullable String receiveAxes;

  @Parameter(
      label = "Samples a period",
      required = false,
      min = "5",
      max = "4096",
      description = "Recorded samples in each drive period." + PRESET)
  private @Nullable Integer samples;

  @Section("Raster")
  @Parameter(
      label = "Raster axes",
      required = false,
      description =
          "The axes along and across the sweeps, such as x,y; slabs are stacked along the third. Default: across the drive, or across a field-free line.")
  private @Nullable String raster;

  @Parameter(
      label = "Field of view (mm)",
      required = false,
      description = "The raster's size along and across the sweeps in mm, such as 120,80." + PRESET)
  private @Nullable String fieldOfView;

  @Parameter(
      label = "Centre x,y,z (mm)",
      required = false,
      description = "The centre of the field of view in mm.")
  private String centre = "0,0,0";

  @Parameter(
      label = "Sweeps a slab",
      required = false,
      min = "1",
      description = "Sweeps in each slab." + PRESET)
  private @Nullable Integer sweeps;

  @Parameter(
      label = "Positions a sweep",
      required = false,
      min = "1",
      description = "Drive periods in each sweep, or stops if the focus is stepped." + PRESET)
  private @Nullable Integer positions;

  @Parameter(
      label = "Periods a stop",
      required = false,
      min = "0",
      description =
          "Periods at each stop of a stepped focus; 0 moves it continuously, in a zigzag.")
  private int dwell;

  @Parameter(
      label = "Slabs",
      required = false,
      min = "1",
      description = "The number of slabs." + PRESET)
  private @Nullable Integer slabs;

  @Parameter(
      label = "Slab spacing (mm)",
      required = false,
      style = Style.POSITIVE,
      description = "The distance between slabs in mm." + PRESET)
  private @Nullable Double slabSpacing;

  @Parameter(
      label = "Angles (°)",
      required = false,
      description =
          "The angles of a field-free line about z, in degrees, such as 0,30,75 or 0:10:170."
              + PRESET)
  private @Nullable String angles;

  @Parameter(
      label = "Axis offset (mm)",
      required = false,
      description =
          "How far the axis of rotation lies to the side of the magnet's centre, in mm. The file does not state it.")
  private double axisOffset;

  @Section("Tracer and receiver")
  @Parameter(
      label = "Core diameter (nm)",
      required = false,
      description = "The tracer's core diameter in nm, or several, such as 26,17.")
  private String coreDiameter = "22";

  @Parameter(
      label = "Core shares",
      required = false,
      description =
          "How the iron is divided among several core sizes, such as 45,55. Default: equally.")
  private @Nullable String coreShares;

  @Parameter(
      label = "Anisotropy (kJ/m³)",
      required = false,
      description =
          "Makes fixed cores that relax within (Néel): their anisotropy in kJ/m³, for all core sizes or for each, such as 6,0. Default: 0, for none.")
  private @Nullable String anisotropy;

  @Parameter(
      label = "Hydrodynamic diameter (nm)",
      required = false,
      description =
          "Makes particles that turn in water (Brown): their diameter with the coating in nm, for all core sizes or for each, such as 0,40. Default: 0, for none.")
  private @Nullable String hydrodynamicDiameter;

  @Parameter(
      label = "Relaxation time (µs)",
      required = false,
      min = "0",
      description =
          "The tracer's relaxation time at zero field in µs, beyond any Néel or Brownian dynamics; 0 for none.")
  private double relaxation;

  @Parameter(
      label = "Relaxation law",
      required = false,
      description =
          "The factor and the power by which a field shortens the relaxation time. Default: 0.126,1.72.")
  private @Nullable String relaxationLaw;

  @Parameter(
      label = "Receive chain",
      required = false,
      choices = {"typical", "ideal"},
      description =
          "typical gives each harmonic a gain and a phase that the file does not state; ideal passes all as they are.")
  private String chain = "typical";

  @Parameter(
      label = "Coil map",
      required = false,
      style = Style.IMAGE,
      description =
          "The receive coil's sensitivity: a calibrated image with the channels bx, by, bz. Default: uniform.")
  private @Nullable String coil;

  @Parameter(
      label = "Feed-through (µV)",
      required = false,
      min = "0",
      description = "The amplitude of the drive that reaches the receiver, in µV.")
  private double feedThrough;

  @Parameter(
      label = "Interference (µV)",
      required = false,
      min = "0",
      description = "The amplitude of a static tone on each harmonic, in µV.")
  private double interference;

  @Section("Flaws")
  @Parameter(
      label = "Drive error at 50 mm (%)",
      required = false,
      min = "-100",
      max = "100",
      description =
          "How much stronger the drive is 50 mm from the origin, in percent. It grows with the square of the distance.")
  private double driveError;

  @Parameter(
      label = "Drive slope at 50 mm (%)",
      required = false,
      min = "-50",
      max = "50",
      description =
          "A drive coil off its centre: how much stronger the drive is at +50 mm along its axis, in percent. Off the axis it tilts.")
  private double driveSlope;

  @Parameter(
      label = "Drive bend at 50 mm (%)",
      required = false,
      min = "-50",
      max = "50",
      description =
          "A short drive coil: how much stronger the drive is at both ends, 50 mm along its axis, in percent; -15 is usual. Off the axis it tilts.")
  private double driveBend;

  @Parameter(
      label = "Selection bend at 50 mm (%)",
      required = false,
      min = "-50",
      max = "50",
      description =
          "How much stronger the selection field is than its gradient says, 50 mm along its strongest axis, in percent.")
  private double selectionBend;

  @Parameter(
      label = "Clock delay (periods)",
      required = false,
      min = "-1",
      max = "1",
      description =
          "How far the digitiser runs behind the drive, in drive periods. The file does not state it.")
  private double clockDelay;

  @Parameter(
      label = "Focus lag (periods)",
      required = false,
      min = "-100",
      max = "100",
      description = "How late a moving focus follows its stated path, in drive periods.")
  private double focusLag;

  @Parameter(
      label = "Wander (µV)",
      required = false,
      min = "0",
      description =
          "Tones that drift over hundreds of periods. On harmonic k their size is this over k, in µV.")
  private double wander;

  @Parameter(
      label = "Bursts",
      required = false,
      min = "0",
      max = "100000",
      description = "The number of short rings at random times.")
  private int bursts;

  @Parameter(
      label = "Burst size (µV)",
      required = false,
      min = "0",
      description = "The largest burst, in µV.")
  private double burstSize = 500;

  @Override
  protected void prepare(Door door) {
    setup();
  }

  /** The scanner that the options describe, with its coil map. */
  protected final Simulation simulation(Door door) {
    Simulation setup = setup();
    return given(coil)
        .map(name -> setup.coil(CoilMaps.read(door.openImage(name), setup.scanner())))
        .orElse(setup);
  }

  private Simulation setup() {
    Simulation preset =
        switch (scanner) {
          case "small" -> Simulation.small();
          case "ffl" -> Simulation.fieldFreeLine();
          case "turning" -> Simulation.turningLine();
          case "mouse" -> Simulation.mouse();
          default -> Simulation.head();
        };
    Simulation fields = TurningSetup.of(withFields(preset), given(angles), axisOffset);
    FieldShapes.Drive coilShape = FieldShapes.shortCoil(driveSlope / 100, driveBend / 100);
    return fields
        .raster(raster(preset.raster(), fields.scanner()))
        .tracer(tracer())
        .samples(Objects.requireNonNullElse(samples, preset.samples()))
        .chain(chain.equals("ideal") ? ChainFilter.IDEAL : ChainFilter.TYPICAL)
        .noise(noise * VOLTS_PER_MICROVOLT, seed)
        .feedThrough(feedThrough * VOLTS_PER_MICROVOLT, interference * VOLTS_PER_MICROVOLT)
        .wander(wander * VOLTS_PER_MICROVOLT)
        .bursts(bursts, burstSize * VOLTS_PER_MICROVOLT)
        .clockDelay(clockDelay)
        .focusLag(focusLag)
        .bentSelection(selectionBend / 100)
        .driveShape(
            (axis, at) ->
                coilShape.at(axis, at).times(1 + driveError / 100 * Math.pow(at.length() / 50, 2)));
  }

  private Simulation withFields(Simulation preset) {
    Scanner usual = preset.scanner();
    Vec3 slope =
        given(gradient)
            .map(text -> Values.vector("gradient", text))
            .orElse(usual.gradientTeslaPerM());
    List<Axis> drives =
        distinctAxes("drive_axis", driveAxis)
            .orElse(usual.unturned().passes().stream().map(Pass::driveAxis).toList());
    return preset
        .gradient(slope.x(), slope.y(), slope.z())
        .drive(
            optional(driveAmplitude).orElse(usual.passes().get(0).amplitudeMt()),
            drives.toArray(Axis[]::new))
        .frequency(optional(driveFrequency).orElse(usual.driveFrequencyHz().orElseThrow()))
        .receive(distinctAxes("receive_axes", receiveAxes).orElse(List.of()).toArray(Axis[]::new));
  }

  private Zigzag raster(Zigzag usual, Scanner fields) {
    Axis across =
        Axis.ALL.stream()
            .filter(axis -> !fields.encodes(axis))
            .findFirst()
            .orElse(fields.passes().get(0).driveAxis());
    List<Axis> plane = distinctAxes("raster", raster).orElse(across.others());
    if (plane.size() != 2) {
      throw Values.refusal("raster", String.valueOf(raster), "give two axes, such as x,y");
    }
    List<Double> size =
        given(fieldOfView)
            .map(text -> Values.numbers("field_of_view", text))
            .orElse(List.of(usual.fastMm(), usual.slowMm()));
    if (size.size() != 2) {
      throw Values.refusal(
          "field_of_view", String.valueOf(fieldOfView), "give two lengths in mm, such as 120,80");
    }
    return new Zigzag(
        plane.get(0),
        plane.get(1),
        size.get(0),
        size.get(1),
        Objects.requireNonNullElse(sweeps, usual.sweeps()),
        Objects.requireNonNullElse(positions, usual.stopsPerSweep()),
        Objects.requireNonNullElse(slabs, fields.isFieldFreeLine() ? 1 : usual.slabs()),
        optional(slabSpacing).orElse(usual.slabStepMm()),
        Values.vector("centre", centre),
        dwell);
  }

  private Tracer tracer() {
    return new Tracer(
        TracerSetup.cores(
            coreDiameter, given(coreShares), given(anisotropy), given(hydrodynamicDiameter)),
        relaxation,
        given(relaxationLaw).map(TracerSetup::law).orElse(Tracer.Law.USUAL));
  }

  private static Optional<List<Axis>> distinctAxes(String option, @Nullable String typed) {
    return given(typed)
        .map(
            text -> {
              List<Axis> axes = Values.axes(option, text);
              if (Set.copyOf(axes).size() < axes.size()) {
                throw Values.refusal(option, text, "name each axis once");
              }
              return axes;
            });
  }
}
