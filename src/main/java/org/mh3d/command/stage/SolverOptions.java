package org.mh3d.command.stage;

import ij.ImagePlus;
import java.io.File;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.EarlierSettings;
import org.mh3d.command.support.MarkerChoice;
import org.mh3d.physics.PsfKind;
import org.mh3d.reconstruction.Settings;
import org.mh3d.solve.SolverKind;
import org.mh3d.workflow.InputImage;
import org.mh3d.workflow.LabelRequest;
import org.mh3d.workflow.PsfRequest;
import org.mh3d.workflow.SolveRequest;
import org.scijava.plugin.Parameter;

/** How the iron is solved for. */
@Section("Solver")
public abstract class SolverOptions extends MeshOptions {
  @Parameter(
      label = "Organ labels",
      required = false,
      style = Style.IMAGE,
      description =
          "Organs drawn on a CT or MRI, as a label image such as .seg.nrrd or NIfTI. Their outlines guide the solve, so that each gets its own iron; measure the result with the same labels.")
  private @Nullable String labels;

  @Parameter(
      label = "Markers",
      required = false,
      style = Style.OPEN,
      description =
          "Places the labels: three or more markers in their coordinates, as a table with x_mm, y_mm and z_mm, 3D Slicer's markups, or x,y,z;x,y,z;x,y,z. Default: the labels are in the scanner's coordinates.")
  private @Nullable String landmarks;

  @Parameter(
      label = "Smoothness λ",
      required = false,
      min = "0",
      description =
          "The weight of smoothness, relative to the square of the model's norm and so free of units, such as 1e-8. Default: chosen from the noise and the strongest source, and higher for lines and organs than for points; 1e-8 for apgd.")
  private @Nullable Double lambda;

  @Parameter(
      label = "Boundary weight α",
      required = false,
      min = "0",
      description =
          "The weight that holds iron at the mesh's outer faces down, relative to lambda.")
  private double alpha = Settings.DEFAULT.alpha();

  @Parameter(
      label = "Sparsity (noise SDs)",
      required = false,
      min = "0",
      description =
          "The L1 weight, in standard deviations of the noise. It keeps haze out of empty space, and with fast also scales the price of tissue; 0 is the paper's problem. Default: 6, or more where the signal is strong.")
  private @Nullable Double sparsity;

  @Parameter(
      label = "Solver",
      required = false,
      choices = {"fast", "apgd"},
      description =
          "fast finds the minimum for sharp points and tissue together; apgd is the paper's accelerated projected gradient descent, which gives a smoother image.")
  private String solver = "fast";

  @Parameter(
      label = "Most iterations",
      required = false,
      min = "1",
      description =
          "The cap on iterations; the fit of the drive and the tracer's state has its own. Default: 4000; 500 for apgd.")
  private @Nullable Integer iterations;

  @Parameter(
      label = "Tolerance",
      required = false,
      min = "0",
      max = "1",
      description =
          "When to stop. For fast, how far any voxel's gradient may be from optimal, in sixths of the sparsity, or in tissue how little its steps must gain; for apgd, the share by which any local amount may change in 50 steps. 0 runs to the cap. Default: 0.05.")
  private @Nullable Double tolerance;

  @Parameter(
      label = "Missing slabs",
      required = false,
      description =
          "Slabs to leave out, counted from 1, such as 3 or 7-9. They count as unknown, not as zero signal.")
  private @Nullable String missingSlabs;

  @Parameter(
      label = "Missing region",
      required = false,
      description =
          "An area of the portraits to leave out: selection, manager, a .roi or .zip file, or x,y,width,height[,slice] in pixels. Pixels that are NaN are always left out.")
  private @Nullable String missingRegion;

  @Parameter(
      label = "Settings of",
      required = false,
      style = Style.OPEN + "," + Style.UNRECORDED,
      description =
          "An earlier result (TIFF or MDF) whose options are repeated. Options given here win.")
  private @Nullable File settings;

  @Parameter(
      label = "Method",
      required = false,
      choices = {"mh3d", "model"},
      description =
          "mh3d deconvolves the portraits; model is the slower comparator, which fits the time signal itself.")
  private String method = "mh3d";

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
    if (given(labels).isEmpty() && markers().isPresent()) {
      throw new BadInputException(
          "landmarks places the labels, and none are given. Give labels too, or leave it out; overlay registers an image without labels.");
    }
    if (given(labels).isPresent() && (method.equals("model") || solver.equals("apgd"))) {
      throw new BadInputException(
          "labels guide only the default solver and method. Leave out solver and method, or labels.");
    }
    if (method.equals("model")) {
      requireOneTracer("method=model");
    }
    if (kind() != PsfKind.EXACT) {
      requireOneTracer("psf_kind=" + kind().name().toLowerCase(Locale.ROOT));
    }
    if (method.equals("model") && kind() != PsfKind.EXACT) {
      throw Values.refusal(
          "psf_kind",
          kind().name().toLowerCase(Locale.ROOT),
          "method=model uses no harmonic PSFs; leave out one of the two");
    }
  }

  /** What the user should hear of the options. */
  protected final List<String> notes() {
    return List.copyOf(notes);
  }

  /** The request, given the image of the portraits if they came as one. */
  protected final SolveRequest solveRequest(Optional<ImagePlus> portraits, Door door) {
    PsfRequest psfs = psfRequest(false);
    return new SolveRequest(
        new Settings(
            psfs.mesh().pixelSizeMm(),
            psfs.mesh().voxelDepthMm(),
            psfs.mesh().paddingMm(),
            optional(lambda),
            alpha,
            optional(sparsity),
            Values.constant(SolverKind.class, solver),
            iterations == null ? OptionalInt.empty() : OptionalInt.of(iterations),
            optional(tolerance),
            psfs.mesh().adapt()),
        psfs,
        method.equals("model"),
        slabsLeftOut(),
        given(missingRegion).map(text -> Areas.named("missing_region", text, portraits, door)),
        given(labels).map(door::openImage).map(this::labelRequest));
  }

  private Optional<String> markers() {
    return given(landmarks).filter(text -> !text.strip().equalsIgnoreCase("none"));
  }

  private LabelRequest labelRequest(ImagePlus organs) {
    return new LabelRequest(
        InputImage.of(organs),
        markers()
            .map(text -> MarkerChoice.typed(text, LabelRequest.anatomy(organs)))
            .orElse(List.of()));
  }

  private Set<Integer> slabsLeftOut() {
    return given(missingSlabs)
        .map(text -> Values.integers("missing_slabs", text, 1))
        .orElse(List.of())
        .stream()
        .map(slab -> slab - 1)
        .collect(Collectors.toSet());
  }
}
