package org.mh3d.command;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.command.option.Argument;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.PsfKind;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.solve.SolverKind;
import org.scijava.plugin.Parameter;

/** A command that solves for the iron. */
@Section("Solver")
public abstract class SolveCommand extends MeshCommand {
  @Parameter(
      label = "Smoothness λ",
      required = false,
      min = "0",
      description =
          "The weight of smoothness, relative to the square of the model's norm and so free of units, such as 1e-8. Default: chosen from the noise; 1e-8 for apgd.")
  @Nullable Double lambda;

  @Parameter(
      label = "Boundary weight α",
      required = false,
      min = "0",
      description =
          "The weight that holds iron at the mesh's outer faces down, relative to lambda.")
  double alpha = Settings.DEFAULT.alpha();

  @Parameter(
      label = "Sparsity (noise SDs)",
      required = false,
      min = "0",
      description =
          "The L1 weight, in standard deviations of the noise. It keeps haze out of empty space; 0 is the paper's problem. Default: chosen for the solver.")
  @Nullable Double sparsity;

  @Parameter(
      label = "Solver",
      required = false,
      choices = {"fast", "apgd"},
      description =
          "fast takes quasi-Newton steps; apgd is the paper's accelerated projected gradient descent.")
  String solver = "fast";

  @Parameter(
      label = "Most iterations",
      required = false,
      min = "1",
      description = "The cap on iterations. Default: chosen for the solver.")
  @Nullable Integer iterations;

  @Parameter(
      label = "Tolerance",
      required = false,
      min = "0",
      max = "1",
      description =
          "The change at which the solver stops; 0 runs to the cap. Default: chosen for the solver.")
  @Nullable Double tolerance;

  @Parameter(
      label = "Missing slabs",
      required = false,
      description =
          "Slabs to leave out, counted from 1, such as 3 or 7-9. They count as unknown, not as zero signal.")
  @Nullable String missingSlabs;

  @Parameter(
      label = "Missing region",
      required = false,
      description =
          "An area of the portraits to leave out: selection, manager, a .roi or .zip file, or x,y,width,height[,slice] in pixels. Pixels that are NaN are always left out.")
  @Nullable String missingRegion;

  @Parameter(
      label = "Settings of",
      required = false,
      style = Style.OPEN + "," + Style.UNRECORDED,
      description =
          "An earlier result (TIFF or MDF) whose options are repeated. Options given here win.")
  @Nullable File settings;

  @Parameter(
      label = "Method",
      required = false,
      choices = {"mh3d", "model"},
      description =
          "mh3d deconvolves the portraits; model is the slower comparator, which fits the time signal itself.")
  String method = "mh3d";

  private final Set<String> notes = new LinkedHashSet<>();

  @Override
  protected final void fillIn(Door door) {
    if (settings != null) {
      notes.addAll(EarlierSettings.repeat(settings.toPath(), this));
    }
  }

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    slabsLeftOut();
    if (isModelBased() && kind() != PsfKind.EXACT) {
      throw Values.refusal(
          "psf_kind", psfKind, "method=model uses no harmonic PSFs; leave out one of the two");
    }
  }

  /** What the user should hear of the options. */
  final List<String> notes() {
    return List.copyOf(notes);
  }

  @Override
  protected final Settings settings() {
    return new Settings(
        optional(pixelSize),
        optional(voxelDepth),
        optional(padding),
        optional(lambda),
        alpha,
        optional(sparsity),
        Values.constant(SolverKind.class, solver),
        iterations == null ? OptionalInt.empty() : OptionalInt.of(iterations),
        optional(tolerance));
  }

  private Set<Integer> slabsLeftOut() {
    return given(missingSlabs)
        .map(text -> Values.integers("missing_slabs", text, 1))
        .orElse(List.of())
        .stream()
        .map(slab -> slab - 1)
        .collect(Collectors.toSet());
  }

  /** The portraits with NaN where the user said that data are missing. */
  protected final PortraitSource withoutMissing(PortraitSource source, Door door) {
    Portraits portraits = source.portraits();
    if (!slabsLeftOut().isEmpty()) {
      portraits = source.withoutSlabs(slabsLeftOut());
    }
    Optional<Planes> area =
        given(missingRegion).map(text -> source.mask("missing_region", text, door));
    return new PortraitSource(
        area.isPresent() ? withNaN(portraits, area.get()) : portraits, source.image());
  }

  private static Portraits withNaN(Portraits portraits, Planes mask) {
    for (float[] plane : mask.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = plane[i] > 0 ? Float.NaN : 0;
      }
    }
    return portraits.withChannels(
        portraits.channels().stream()
            .map(portrait -> portrait.map(part -> part.plus(1, mask)))
            .toList());
  }

  /** The data's warnings, and one if the calibration and this run do not agree on a coil map. */
  protected final List<String> warningsOf(Calibrated data) {
    Calibration known = data.calibration();
    List<String> warnings = new ArrayList<>(data.warnings());
    if (known.isQuantitative() && known.withCoilMap() != given(coil).isPresent()) {
      warnings.add(
          known.withCoilMap()
              ? known.name()
                  + " was fitted with a coil map, and none is given here, so amounts may be wrong. Give the same map as coil."
              : known.name()
                  + " was fitted with no coil map, so amounts are right only if the map is 1 where its sample lay. Calibrate with the same coil.");
    }
    return warnings;
  }

  /** Solves with the session's engine, which keeps its operator and its last result. */
  protected final Reconstruction solve(Calibrated data, Settings chosen, Door door) {
    Optional<CoilMap> map = coil(data.portraits().scanner(), door);
    if (kind() == PsfKind.EXACT) {
      return session()
          .engine
          .reconstruct(data.portraits(), data.calibration(), map, chosen, door.progress());
    }
    List<List<Double>> positions =
        Axis.ALL.stream()
            .map(axis -> Arrays.stream(data.portraits().grid().along(axis)).boxed().toList())
            .toList();
    Psfs psfs =
        session()
            .psfs
            .get(
                Arrays.asList(
                    psfKind,
                    data.calibration(),
                    positions,
                    data.portraits().harmonics(),
                    pixelSize,
                    voxelDepth,
                    padding,
                    map.isPresent()),
                () -> psfsFor(data, map.isPresent(), door));
    return session().engine.reconstruct(data.portraits(), psfs, map, chosen, door.progress());
  }

  /** A reconstruct command for one scan, with this command's options and what it has kept. */
  protected final ReconstructCommand forScan(Path scan) {
    ReconstructCommand single = new ReconstructCommand();
    List<Argument> shared =
        new ArrayList<>(List.of(new Argument("scan", scan.toAbsolutePath().toString())));
    for (org.mh3d.command.option.Option option : options().all()) {
      boolean bears =
          !option.has(Style.SAVE) && !option.has(Style.UNRECORDED) && !option.name().equals("scan");
      if (bears
          && options().isGiven(option.name())
          && single.options().find(option.name()).isPresent()) {
        shared.add(new Argument(option.name(), options().text(option)));
      }
    }
    single.options().apply(shared);
    single.join(session());
    return single;
  }

  final boolean isModelBased() {
    return method.equals("model");
  }

  /** The time signal of these portraits' harmonics, less the background. */
  final FilteredScan bandsOf(Path scan, Frames chosen, Portraits portraits, Door door) {
    PortraitSettings filter = portraitSettings().withHarmonics(portraits.harmonics());
    FilteredScan bands;
    try (ScanFile file = openScan(scan)) {
      bands = FilteredScan.of(file.scan(chosen), filter, door.progress());
    }
    if (background == null) {
      return bands;
    }
    try (ScanFile empty = ScanFiles.open(background.toPath(), scannerValues())) {
      return bands.minus(FilteredScan.of(empty.scan(), filter, door.progress()));
    }
  }
}
