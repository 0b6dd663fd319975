package org.mh3d.command;

import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.MacroString;
import org.mh3d.command.option.Style;
import org.mh3d.command.stage.OutputOptions;
import org.mh3d.command.support.Door;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.workflow.IronImage;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** From a raw scan to an image of iron. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "reconstruct",
    label = "Reconstruct MPI Scan...",
    description = "Turns a raw scan into a 3D image in µg of iron per voxel.")
@Form(
    first = {"scan", "calibration"},
    example = "scan=mouse.mdf calibration=point.mdf output=mouse.tif")
public final class ReconstructCommand extends OutputOptions {
  /** The record's key for {@link #requestSha256}. */
  public static final String REQUEST_KEY = "request_sha256";

  @Parameter(
      label = "Scan",
      style = Style.SEVERAL,
      description =
          "The scan to reconstruct: an MDF file, or a table of harmonics. With a file for each angle: their folder, a pattern, or a list with commas.")
  File scan;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    requireCalibration();
  }

  @Override
  protected boolean makesSeries() {
    return true;
  }

  @Override
  protected void execute(Door door) {
    deliver(iron(door), door);
  }

  /** Makes the image, and neither saves nor shows it. */
  IronImage iron(Door door) {
    return workflow(door)
        .reconstruct(
            scanRequest(scan),
            eachFrame(),
            calibrationRequests(Optional.empty(), door),
            solveRequest(Optional.empty(), door));
  }

  @Override
  protected ImageRecord record(String content) {
    return super.record(content).with(REQUEST_KEY, requestSha256());
  }

  /** Changes with the version, the options and the inputs' contents, but not with their places. */
  public String requestSha256() {
    Map<String, String> request = new TreeMap<>(super.record(IronImage.CONTENT).entries());
    request.remove(GIVEN_KEY);
    List.copyOf(request.keySet()).stream()
        .filter(key -> request.containsKey(key + "_sha256"))
        .forEach(request::remove);
    return Fingerprints.ofText(MacroString.format(request));
  }
}
