package org.mh3d.command;

import ij.ImagePlus;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Numbers;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.stage.SimulatorOptions;
import org.mh3d.command.support.Door;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PhantomImages;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.physics.simulation.NamedPhantom;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.PhantomGrid;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.physics.simulation.Subject;
import org.mh3d.scan.Scan;
import org.mh3d.workflow.Titles;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** A time-domain simulation, written as an MDF scan with its true phantom. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "simulate",
    label = "Simulate MPI Scan...",
    description =
        "Simulates a scan of a phantom in the time domain, and writes it as MDF with an image of the true phantom.")
@Form(
    first = {"phantom", "scanner", "noise", "output"},
    example = "phantom=helix output=helix.mdf")
@Section("Phantom")
public final class SimulateCommand extends SimulatorOptions {
  /** What the record of a true phantom says it holds. */
  static final String CONTENT = "phantom";

  private static final String EMPTY = "empty";

  @Parameter(
      label = "Phantom",
      required = false,
      style = Style.IMAGE,
      description =
          "point, vials, helix, spiral, shapes, sphere, nodes, liver, tumour, brain, vessels, belly, rack or empty; or an image in µg a voxel, calibrated in mm.")
  String phantom = "vials";

  @Parameter(
      label = "Save scan as",
      style = Style.SAVE + ",extensions:mdf",
      description = "The MDF file to write.")
  @Nullable File output;

  @Parameter(
      label = "Save phantom as",
      required = false,
      style = Style.SAVE + Style.TIFF,
      description =
          "The TIFF file for the true phantom. Default: beside the scan, ending in -phantom.tif.")
  @Nullable File truth;

  @Parameter(
      label = "Total iron (µg)",
      required = false,
      style = Style.POSITIVE,
      description = "Scales the phantom to hold this much iron, in µg. Default: the phantom's own.")
  @Nullable Double ironUg;

  @Parameter(
      label = "Shift x,y,z (mm)",
      required = false,
      description = "Moves the phantom, in mm.")
  String shift = "0,0,0";

  @Parameter(
      label = "Relaxation of each source (µs)",
      required = false,
      description =
          "Relaxation times in µs, such as 7,3,1, which the phantom's sources take in turn. Default: relaxation for all.")
  @Nullable String sourceRelaxation;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    Values.vector("shift", shift);
    relaxationTimes();
    if (ironUg != null && phantom.strip().equalsIgnoreCase(EMPTY)) {
      throw new BadInputException("An empty bore holds no iron; leave out iron_ug.");
    }
  }

  @Override
  protected void execute(Door door) {
    File scanFile = Objects.requireNonNull(output);
    String title = Titles.of(scanFile.getName(), CONTENT);
    AtomicOutput truthOutput =
        outputTo(truth != null ? truth : scanFile.toPath().resolveSibling(title + ".tif").toFile());
    Simulation setup = simulation(door);
    Phantom iron = inStates(phantom(setup, door)).moved(Values.vector("shift", shift)::plus);
    iron = ironUg == null ? iron : iron.holding(ironUg);
    Scan scan = setup.scan(iron, door.progress());
    ImageRecord record = record(CONTENT);
    Grid grid = iron.tissue() ? PhantomGrid.ofTissue(setup) : PhantomGrid.of(setup);
    Hyperstack image =
        Hyperstack.of(title, iron.render(grid), Hyperstack.MICROGRAMS, record)
            .seenBy(scan.scanner());
    double outside = 1 - image.volume(0).values().sum() / iron.totalUg();
    if (outside > 0.001) {
      door.warn(
          Numbers.percent(outside)
              + " of the phantom's iron lies outside the field of view. It is in the scan, and not in the image of the phantom.");
    }
    // The scan is moved into place last, so that a failure of either file leaves no new scan.
    outputTo(scanFile)
        .write(
            path -> {
              MdfWriter.write(path, scan, new MdfNotes(record.text(), true), door.progress());
              truthOutput.write(tiff -> TiffWriter.write(image, tiff));
            });
    door.image(image);
    door.text(
        "Simulated %s µg in %s source(s) over %s periods: %s. Saved as %s, and the phantom as %s."
            .formatted(
                Numbers.brief(iron.totalUg()),
                iron.sources().size(),
                scan.trajectory().periods(),
                scan.scanner().describe(),
                scanFile,
                truthOutput.path()));
  }

  private List<Double> relaxationTimes() {
    List<Double> times =
        given(sourceRelaxation)
            .map(text -> Values.numbers("source_relaxation", text))
            .orElse(List.of());
    if (times.stream().anyMatch(us -> us < 0)) {
      throw Values.refusal(
          "source_relaxation", String.valueOf(sourceRelaxation), "give times of 0 µs or more");
    }
    return times;
  }

  private Phantom inStates(Phantom iron) {
    List<Double> times = relaxationTimes();
    List<Phantom.Source> sources = new ArrayList<>(iron.sources());
    for (int i = 0; i < sources.size() && !times.isEmpty(); i++) {
      Phantom.Source source = sources.get(i);
      sources.set(
          i,
          new Phantom.Source(
              source.positionMm(),
              source.ironUg(),
              OptionalDouble.of(times.get(i % times.size()))));
    }
    return new Phantom(iron.name(), sources, iron.tissue());
  }

  private Phantom phantom(Simulation setup, Door door) {
    String word = phantom.strip().toLowerCase(Locale.ROOT);
    List<String> names = new ArrayList<>();
    for (NamedPhantom named : NamedPhantom.values()) {
      if (named.toString().equals(word)) {
        return named.in(setup);
      }
      names.add(named.toString());
    }
    for (Subject subject : Subject.values()) {
      if (subject.toString().equals(word)) {
        return subject.in(setup);
      }
      names.add(subject.toString());
    }
    if (word.equals(EMPTY)) {
      return Phantom.EMPTY;
    }
    ImagePlus drawn;
    try {
      drawn = door.openImage(phantom);
    } catch (BadInputException e) {
      throw new BadInputException(
          "%s The phantoms with a name are %s and %s."
              .formatted(e.getMessage(), String.join(", ", names), EMPTY),
          e);
    }
    return PhantomImages.read(drawn, setup.scanner(), setup.raster().centreMm());
  }
}
