package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.PsfKind;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.forward.PsfBuilder;

/** Sampled PSFs: made for a scan's portraits, or taken from an image. */
final class PsfStage {
  private record Sampled(
      PsfRequest request,
      CalibrationRequest sample,
      Calibration calibration,
      List<List<Double>> positionsMm,
      List<Integer> harmonics) {}

  private record Scaled(String pixelsSha256, Grid grid, Calibration own, Calibration gains) {}

  /** PSFs are large, so one set is kept, whichever way it came. */
  private final Memo<Record, Psfs> last = new Memo<>();

  Psfs of(Calibrated data, CalibrationRequest sample, PsfRequest request, Progress progress) {
    Portraits portraits = data.portraits();
    List<List<Double>> positions =
        Axis.ALL.stream()
            .map(axis -> Arrays.stream(portraits.grid().along(axis)).boxed().toList())
            .toList();
    return last.get(
        new Sampled(request, sample, data.calibration(), positions, portraits.harmonics()),
        () -> sampled(data, sample, request, progress));
  }

  static Psfs sampled(
      Calibrated data, CalibrationRequest sample, PsfRequest request, Progress progress) {
    progress.report("Sampling the PSFs", 0);
    Calibration driven = data.calibration().asDriven();
    Psfs psfs;
    if (request.kind() == PsfKind.MEASURED) {
      Portraits scanned = CalibrationStage.sample(data.portraits(), sample, progress);
      psfs =
          PsfBuilder.measured(
              scanned.withScanner(driven.driven(scanned.scanner())), driven, request.mesh());
    } else {
      psfs =
          PsfBuilder.build(
              request.kind(),
              driven,
              data.portraits().grid(),
              request.mesh(),
              request.allComponents() || sample.fields().coil().isPresent());
    }
    return new Psfs(psfs.name(), psfs.kind(), data.calibration(), psfs.grid(), psfs.images());
  }

  /** The shapes of an image's PSFs, with the gains of another calibration. */
  Psfs withGains(Psfs psfs, String pixelsSha256, Calibration gains) {
    return last.get(
        new Scaled(pixelsSha256, psfs.grid(), psfs.calibration(), gains),
        () -> new Psfs(psfs.name(), psfs.kind(), gains, psfs.grid(), scaled(psfs, gains)));
  }

  private static List<Psfs.Image> scaled(Psfs psfs, Calibration calibration) {
    if (calibration.gains().equals(psfs.calibration().gains())) {
      return psfs.images();
    }
    List<Psfs.Image> images = new ArrayList<>();
    for (Psfs.Image image : psfs.images()) {
      double own = psfs.calibration().gain(image.channel()).volts();
      if (calibration.harmonics().contains(image.channel().harmonic())) {
        double factor = own > 0 ? calibration.gain(image.channel()).volts() / own : 0;
        images.add(
            new Psfs.Image(image.channel(), image.component(), image.values().times(factor)));
      }
    }
    return images;
  }

  /** A warning if the PSFs do not reach across the portraits. */
  static Optional<String> cutTails(Psfs psfs, Portraits portraits) {
    return Axis.ALL.stream()
        .filter(axis -> psfs.grid().get(axis).lastMm() < portraits.grid().spanMm(axis))
        .findFirst()
        .map(
            axis ->
                "%s reaches %s mm along %s, and %s spans %s mm. Without their long tails, PSFs give false iron; make them with this scan, or a larger field_of_view."
                    .formatted(
                        psfs.name(),
                        Numbers.brief(psfs.grid().get(axis).lastMm()),
                        axis,
                        portraits.name(),
                        Numbers.brief(portraits.grid().spanMm(axis))));
  }
}
