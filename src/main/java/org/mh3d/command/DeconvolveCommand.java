package org.mh3d.command;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.phase.PhaseCalibration;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.mdf.MdfImages;
import org.mh3d.physics.PsfKind;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.Reconstruction;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** From portraits, as they were edited, to an image of iron. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "deconvolve",
    label = "MH3D Deconvolution...",
    description = "Turns harmonic portraits, as you have edited them, into a 3D image of iron.")
@Form(
    first = {"portraits", "calibration", "psf"},
    without = {"window", "frames", "background", "remove_offset", "stepped", "method"},
    example = "portraits=mouse-portraits.tif calibration=point.json output=mouse.tif")
public final class DeconvolveCommand extends IronCommand {
  @Parameter(
      label = "Portraits",
      required = false,
      style = Style.IMAGE,
      description =
          "The portraits: a file, or an open image's title. A calibrated stack from elsewhere needs the scanner values too. Default: the active image.")
  @Nullable String portraits;

  @Parameter(
      label = "PSFs",
      required = false,
      style = Style.IMAGE,
      description =
          "PSFs that the psf command made: a file, or an open image's title. Default: computed from the calibration, or from the one that the portraits were built with.")
  @Nullable String psf;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    portraits =
        given(portraits)
            .or(door::activeImage)
            .orElseThrow(
                () -> new BadInputException("Give portraits=FILE, or open harmonic portraits."));
    if (given(psf).isPresent() && kind() != PsfKind.EXACT) {
      throw new BadInputException(
          "Both psf and psf_kind are given; keep one. PSFs from an image are of the kind that they were made as.");
    }
  }

  @Override
  public IronImage iron(Door door) {
    hashInputs();
    PortraitSource source = withoutMissing(portraitsFrom(null, portraits, door), door);
    Optional<ImagePlus> psfImage = given(psf).map(door::openImage);
    Calibrated data;
    Reconstruction result;
    List<String> warnings = new ArrayList<>();
    if (psfImage.isPresent()) {
      Psfs psfs = PsfStacks.read(psfImage.get());
      data = calibrationBeside(psfs, PsfStacks.hasReceiveChain(psfImage.get()), source, door);
      cutTails(psfs, data.portraits()).ifPresent(warnings::add);
      Calibration gains = data.calibration();
      Psfs scaled =
          session()
              .psfs
              .get(
                  List.of(
                      ImagePluses.sha256(psfImage.get()), psfs.grid(), psfs.calibration(), gains),
                  () -> seenThrough(gains, psfs));
      result =
          session()
              .engine
              .reconstruct(
                  data.portraits(),
                  scaled,
                  coil(data.portraits().scanner(), door),
                  settings(),
                  door.progress());
    } else {
      data = calibrated(source, door);
      result = solve(data, settings(), door);
    }
    warnings.addAll(warningsOf(data));
    IronImage.Frames frames = new IronImage.Frames(data.portraits().scanner(), warnings);
    frames.add(result, "");
    ImageRecord record = source.addTo(record(IronImage.CONTENT, data));
    if (psfImage.isPresent()) {
      record =
          record
              .with("psf_pixels_sha256", ImagePluses.sha256(psfImage.get()))
              .with("psf_kind", ImagePluses.record(psfImage.get()).get("psf_kind").orElse(""));
    }
    return frames.finish(
        title(source.portraits().name().replaceFirst("-portraits(\\.\\w+)?$", ".tif"), "iron"),
        record,
        output != null && MdfImages.isMdfName(output.toPath())
            ? source.scanFile(fingerprints())
            : Optional.empty());
  }

  /** PSFs from scanner values alone know no phases, which then come from the portraits. */
  private Calibrated calibrationBeside(
      Psfs psfs, boolean hasPhases, PortraitSource source, Door door) {
    Calibration own = psfs.calibration();
    List<Integer> sampled =
        psfs.images().stream().map(image -> image.channel().harmonic()).toList();
    source
        .portraits()
        .scanner()
        .requireSameAs(source.portraits().name(), own.scanner(), psfs.name());
    PortraitSource covered =
        new PortraitSource(
            source.portraits().select(usable(source.portraits(), sampled)), source.image());
    if (hasCalibration() || (!hasPhases && source.calibration().isPresent())) {
      return calibrated(covered, door);
    }
    return matched(
        covered,
        hasPhases
            ? withIron(own)
            : PhaseCalibration.estimate(
                covered.portraits(), own.tracer(), Optional.empty(), Set.of()));
  }

  private static Optional<String> cutTails(Psfs psfs, Portraits portraits) {
    return Axis.ALL.stream()
        .filter(axis -> psfs.grid().get(axis).lastMm() < portraits.grid().spanMm(axis))
        .findFirst()
        .map(
            axis ->
                psfs.name()
                    + " reaches "
                    + Numbers.brief(psfs.grid().get(axis).lastMm())
                    + " mm along "
                    + axis
                    + ", and "
                    + portraits.name()
                    + " spans "
                    + Numbers.brief(portraits.grid().spanMm(axis))
                    + " mm. Without their long tails, PSFs give false iron; make them with this scan, or a larger field_of_view.");
  }

  /** The PSFs' shapes with another calibration's gains. */
  private static Psfs seenThrough(Calibration calibration, Psfs psfs) {
    if (calibration.gains().equals(psfs.calibration().gains())) {
      return new Psfs(psfs.name(), psfs.kind(), calibration, psfs.grid(), psfs.images());
    }
    List<Psfs.Image> images = new ArrayList<>();
    for (Psfs.Image image : psfs.images()) {
      double own = psfs.calibration().gain(image.channel()).volts();
      if (calibration.harmonics().contains(image.channel().harmonic())) {
        images.add(
            new Psfs.Image(
                image.channel(),
                image.component(),
                image
                    .values()
                    .times(own > 0 ? calibration.gain(image.channel()).volts() / own : 0)));
      }
    }
    return new Psfs(psfs.name(), psfs.kind(), calibration, psfs.grid(), images);
  }
}
