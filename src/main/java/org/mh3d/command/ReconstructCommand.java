package org.mh3d.command;

import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.mh3d.base.Memory;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.MacroString;
import org.mh3d.command.option.Style;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.timedomain.ModelBased;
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
public final class ReconstructCommand extends IronCommand {
  /** The record's key for {@link #requestSha256}. */
  public static final String REQUEST_KEY = "request_sha256";

  @Parameter(
      label = "Scan",
      style = Style.OPEN,
      description = "The scan to reconstruct: an MDF file, or a table of harmonics.")
  File scan;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    if (!hasCalibration()) {
      throw noCalibration();
    }
  }

  @Override
  protected boolean makesSeries() {
    return true;
  }

  /** Changes with the version, the options and the inputs' contents, but not with their places. */
  public String requestSha256() {
    Map<String, String> request = new TreeMap<>(record(IronImage.CONTENT).entries());
    request.remove(GIVEN_KEY);
    List.copyOf(request.keySet()).stream()
        .filter(key -> request.containsKey(key + "_sha256"))
        .forEach(request::remove);
    return Fingerprints.ofText(MacroString.format(request));
  }

  @Override
  public IronImage iron(Door door) {
    hashInputs();
    Calibrated data =
        calibrated(
            withoutMissing(
                new PortraitSource(portraitsOf(scan.toPath(), door), Optional.empty()), door),
            door);
    IronImage.Frames frames = new IronImage.Frames(data.portraits().scanner(), warningsOf(data));
    if (eachFrame()) {
      solveEach(data, frames, door);
    } else {
      frames.add(solve(data, chosenFrames(), door), "");
    }
    return frames.finish(
        title(scan.getPath(), "iron"),
        record(IronImage.CONTENT, data).with(REQUEST_KEY, requestSha256()),
        Optional.of(scan.toPath()));
  }

  /** The average of the frames has settled the harmonics and the calibration for all of them. */
  private void solveEach(Calibrated average, IronImage.Frames series, Door door) {
    PortraitSettings filter = portraitSettings().withHarmonics(average.portraits().harmonics());

    try (ScanFile file = openScan(scan.toPath())) {
      for (int number = 1; number <= file.frameCount(); number++) {
        Portraits portraits = portraitsOf(file.scan(Frames.only(number)), filter, door);
        Portraits kept =
            withoutMissing(new PortraitSource(portraits, Optional.empty()), door).portraits();
        Reconstruction frame =
            solve(new Calibrated(kept, average.calibration()), Frames.only(number), door);
        Memory.require(
            3.0 * Float.BYTES * frame.iron().grid().shape().voxels() * file.frameCount(),
            "A series of " + file.frameCount() + " images",
            "Raise pixel_size or voxel_depth");
        series.add(frame, "frame " + number);
      }
    }
  }

  private Reconstruction solve(Calibrated data, Frames chosen, Door door) {
    if (!isModelBased()) {
      return solve(data, settings(), door);
    }
    Portraits portraits = data.portraits();
    return new ModelBased(
            bandsOf(scan.toPath(), chosen, portraits, door),
            portraits,
            data.calibration(),
            ScannerFields.of(coil(portraits.scanner(), door)))
        .reconstruct(settings(), door.progress());
  }
}
