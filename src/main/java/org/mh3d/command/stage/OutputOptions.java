package org.mh3d.command.stage;

import ij.ImagePlus;
import java.awt.image.BufferedImage;
import java.io.File;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ColourScale;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.report.Findings;
import org.mh3d.report.Report;
import org.mh3d.report.SourceColours;
import org.mh3d.workflow.IronImage;
import org.scijava.plugin.Parameter;

/** Where an iron image and its by-products go. */
@Section("Output")
public abstract class OutputOptions extends SolverOptions {
  @Parameter(
      label = "Save image as",
      required = false,
      style = Style.RESULT + ",extensions:tif/tiff/mdf/nii/nii.gz",
      description =
          "The file for the iron image: TIFF; or MDF or NIfTI if the name ends in .mdf, .nii or .nii.gz. In ImageJ it may be left out.")
  private @Nullable File output;

  @Parameter(
      label = "Show projections",
      required = false,
      style = Style.UNRECORDED,
      description = "In ImageJ: also shows the three maximum-intensity projections.")
  private boolean showProjections;

  @Parameter(
      label = "Log scale",
      required = false,
      style = Style.UNRECORDED,
      description =
          "Spreads the projections' colours over the four decades below the peak. Default: a range and a scale that show all certain sources.")
  private boolean logScale;

  @Parameter(
      label = "Show residuals",
      required = false,
      style = Style.UNRECORDED,
      description =
          "In ImageJ: also shows the portraits that are left when the model's are taken away.")
  private boolean showResiduals;

  @Parameter(
      label = "Save report as",
      required = false,
      style = Style.SAVE + Style.HTML,
      description = "An HTML file with the pictures, the sources, any warning, and the methods.")
  private @Nullable File report;

  @Parameter(
      label = "Save projections as",
      required = false,
      style = Style.SAVE + Style.PNG,
      description = "A PNG file for the three maximum-intensity projections.")
  private @Nullable File projections;

  @Parameter(
      label = "Save residuals as",
      required = false,
      style = Style.SAVE + Style.TIFF,
      description = "A TIFF file for the residual portraits: data minus model.")
  private @Nullable File residuals;

  @Parameter(
      label = "Save relaxation map as",
      required = false,
      style = Style.SAVE + Style.TIFF,
      description = "A TIFF file for the tracer's relaxation time in µs, fitted where the iron is.")
  private @Nullable File relaxation;

  @Parameter(
      label = "Save tracers as",
      required = false,
      style = Style.SAVE + Style.TIFF,
      description = "With several calibrations: a TIFF file with a channel of iron for each.")
  private @Nullable File byTracer;

  @Override
  protected boolean partsTracers() {
    return true;
  }

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    if (byTracer != null) {
      requireSeveralTracers();
    }
    if (eachFrame() && (showResiduals || residuals != null)) {
      throw new BadInputException(
          "Residuals are those of one image, and frames=each makes a series. Give one frame, such as frames=3.");
    }
    if (!door.showsImages() && (showResiduals || showProjections)) {
      throw new BadInputException(
          "The command line has no window for show_projections or show_residuals; give projections=FILE.png or residuals=FILE.tif.");
    }
  }

  private ColourScale colours(Hyperstack image) {
    return logScale ? ColourScale.fourDecades(image.peak(0)) : SourceColours.of(image);
  }

  /** Saves and shows what was asked for. */
  protected final void deliver(IronImage iron, Door door) {
    String title = iron.image().title();
    // All is made before anything is written, so that a failure or a cancel leaves no part.
    Optional<BufferedImage> figure =
        showProjections || projections != null
            ? Optional.of(ProjectionFigure.draw(iron.image(), colours(iron.image())))
            : Optional.empty();
    Optional<Hyperstack> rest =
        iron.residuals()
            .filter(wanted -> showResiduals || residuals != null)
            .map(
                left ->
                    PortraitStacks.of(
                        title + "-residuals",
                        left.get(),
                        iron.image().record().with("content", "residuals")));
    Hyperstack times = relaxation == null ? null : iron.relaxation();
    Report page = report == null ? null : new Report().add(title, Findings.of(iron.image()));
    door.progress().report("Finishing", 1);
    // First, since it is the largest, and so the one that a TIFF may not hold.
    if (byTracer != null) {
      iron.saveTracers(outputTo(byTracer));
    }
    if (output != null) {
      iron.save(outputTo(output));
    }
    if (page != null) {
      outputTo(Objects.requireNonNull(report)).write(page::writeTo);
    }
    if (projections != null) {
      outputTo(projections).write(file -> ProjectionFigure.write(figure.orElseThrow(), file));
    }
    if (residuals != null) {
      outputTo(residuals).write(file -> TiffWriter.write(rest.orElseThrow(), file));
    }
    if (times != null) {
      outputTo(Objects.requireNonNull(relaxation)).write(file -> TiffWriter.write(times, file));
    }
    door.text(iron.summary());
    if (times != null && !iron.tellsRelaxation()) {
      door.warn(
          "The relaxation map is empty. It needs a clear source, the drive's frequency, and the defaults of adapt, method, solver and psf_kind.");
    }
    Stream.concat(notes().stream(), iron.warnings().stream()).forEachOrdered(door::warn);
    if (showResiduals) {
      door.picture(() -> ImagePluses.from(rest.orElseThrow()));
    }
    if (showProjections) {
      door.picture(() -> new ImagePlus(title + "-projections", figure.orElseThrow()));
    }
    // Last, so that it is the active image for a macro's next line.
    door.image(iron.image());
  }
}
