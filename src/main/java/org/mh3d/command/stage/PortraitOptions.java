package org.mh3d.command.stage;

import ij.ImagePlus;
import java.io.File;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.ScanSet;
import org.mh3d.io.Frames;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Window;
import org.mh3d.workflow.CalibrationRequest;
import org.mh3d.workflow.FilterRequest;
import org.mh3d.workflow.InputFile;
import org.mh3d.workflow.PortraitSource;
import org.mh3d.workflow.Recording;
import org.mh3d.workflow.ScanRequest;
import org.mh3d.workflow.StageImage;
import org.mh3d.workflow.StageSetup;
import org.mh3d.workflow.Stages;
import org.scijava.plugin.Parameter;

/** How a scan is filtered into portraits. */
@Section("Portraits")
public abstract class PortraitOptions extends ScannerOptions {
  @Parameter(
      label = "Harmonics",
      required = false,
      description =
          "The harmonics to use, such as 2-5, 3 or 2,3,5. Default: 2-5 as far as the file holds them; with a single slab, all that rise above the noise.")
  private @Nullable String harmonics;

  @Parameter(
      label = "Filter window",
      required = false,
      choices = {"hann", "tophat"},
      description = "The shape of the filter around each harmonic.")
  private String window = "hann";

  @Parameter(
      label = "Frames",
      required = false,
      description =
          "Which frames to use: average, each (a time series), or a range to average, such as 2-4. Background frames are subtracted.")
  private String frames = "average";

  @Parameter(
      label = "Empty-bore scan",
      required = false,
      style = Style.OPEN,
      description = "A scan of the empty bore with the same trajectory, to subtract from the scan.")
  private @Nullable File background;

  @Parameter(
      label = "Remove offset",
      required = false,
      choices = {"none", "constant", "drift"},
      description =
          "Estimates and subtracts interference in each harmonic and slab, for scans with no background. The reconstruction then fits it along with the iron.")
  private String removeOffset = "none";

  @Parameter(
      label = "Adapt to the scan",
      required = false,
      choices = {"auto", "off"},
      description =
          "auto corrects what the scan shows to be wrong, and says so: bursts, wandering harmonics, a lagging focus, the clock and the polarity, and with solver=fast the drive and the tracer's relaxation at each source. off takes the scan as it is, and trusts the calibration.")
  private String adapt = "auto";

  @Parameter(
      label = "Focus rests in each period",
      required = false,
      description =
          "Says that the focus is stepped. Needed only where it rests for a single period at each position, and the file does not mark that with numAverages above 1.")
  private boolean stepped;

  @Override
  protected void prepare(Door door) {
    filterRequest();
    chosenFrames();
    if (eachFrame() && !makesSeries()) {
      throw Values.refusal(
          "frames", frames, name() + " takes one frame or an average; give a number or a range");
    }
  }

  protected final FilterRequest filterRequest() {
    return new FilterRequest(
        scannerValues().withStepped(stepped),
        new PortraitSettings(
            given(harmonics).map(text -> Values.integers("harmonics", text, 2)).orElse(List.of()),
            Values.constant(Window.class, window),
            Values.constant(PortraitSettings.Offset.class, removeOffset),
            Values.constant(PortraitSettings.Adapt.class, adapt)));
  }

  protected final ScanRequest scanRequest(File scan) {
    return new ScanRequest(
        ScanSet.of(scan, options()),
        chosenFrames(),
        Optional.ofNullable(background).map(InputFile::of),
        filterRequest());
  }

  /** Whether this command honours {@code frames=each}. */
  protected boolean makesSeries() {
    return false;
  }

  protected final boolean eachFrame() {
    return frames.strip().equalsIgnoreCase("each");
  }

  /** The frames to average; all of them for {@code each}. */
  private Frames chosenFrames() {
    if (eachFrame() || frames.strip().equalsIgnoreCase("average")) {
      return Frames.ALL;
    }
    if (!Character.isDigit(frames.strip().charAt(0))) {
      throw Values.refusal("frames", frames, "give average, each, or a range such as 2-4");
    }
    return new Frames(Values.integers("frames", frames, 1));
  }

  /** Portraits as they were edited. */
  protected final StageImage portraitsIn(@Nullable String image, Door door) {
    FilterRequest filter = filterRequest();
    ImagePlus shown = orActive(image, door);
    return StageImage.of(
        shown,
        PortraitSource.of(shown, filter.scanner(), filter.settings().harmonics())
            .adapted(filter.settings().adapt()));
  }

  protected final StageImage portraitsOf(@Nullable File scan, @Nullable String image, Door door) {
    return scan != null
        ? Stages.portraits(
            Recording.of(scanRequest(scan)), StageSetup.of(workflow(door), CalibrationRequest.NONE))
        : portraitsIn(image, door);
  }

  /** For {@link #prepare}: checks the options {@code scan} and {@code portraits}. */
  protected final void requireScanOrImage(@Nullable File scan, @Nullable String image, Door door) {
    if (scan != null) {
      if (given(image).isPresent()) {
        throw new BadInputException("Both scan and portraits are given; keep one.");
      }
      return;
    }
    for (String option : List.of("window", "frames", "background", "remove_offset", "stepped")) {
      if (options().isGiven(option)) {
        throw new BadInputException(
            "The option "
                + option
                + " works on a scan, and portraits are given. Build the portraits with it.");
      }
    }
    requireImage(image, door, "Give scan=FILE or portraits=IMAGE.");
  }
}
