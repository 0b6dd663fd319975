package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Robust;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/** From a scan to its harmonic portraits. */
public final class PortraitBuilder {
  /** Scans gridded from one trajectory agree to rounding; with jitter, to this share of a pixel. */
  private static final double SAME_PIXEL = 0.5;

  private PortraitBuilder() {}

  public static Portraits build(Scan scan, PortraitSettings settings, Progress progress) {
    progress.report("Finding slabs and sweeps", 0);
    Scanner scanner = scan.scanner();
    Optional<Stops> stops = Stops.find(Track.of(scan), scan.trajectory().stepped());
    Track track = stops.map(Stops::track).orElseGet(() -> Track.of(scan));
    Raster raster =
        stops
            .flatMap(found -> LatticeFinder.find(track, scanner.passes().get(0).driveAxis()))
            .orElseGet(() -> new SlabFinder(scan.name(), track).find(scanner, stops.isPresent()));
    Sampling sampling = Sampling.of(track, raster);
    boolean singleSlab = sampling.grid().slabCount() == 1 && !scanner.isFieldFreeLine();
    List<Integer> harmonics = HarmonicChoice.toFilter(scan, settings.harmonics(), singleSlab);
    Memory.require(
        4.0
            * Float.BYTES
            * sampling.grid().shape().voxels()
            * harmonics.size()
            * scanner.receiverCount()
            * scanner.passes().size(),
        "A set of portraits of " + sampling.grid().shape() + " pixels",
        "Ask for fewer harmonics");

    Amplitudes amplitudes = new Amplitudes(scanner.receiverCount(), harmonics, track.size());
    Amplitudes repeats =
        new Amplitudes(scanner.receiverCount(), harmonics, stops.isPresent() ? track.size() : 0);
    if (stops.isPresent()) {
      stops.get().measure(scan.signal(), harmonics, amplitudes, repeats, progress);
    } else {
      new HarmonicFilter(scan.signal(), harmonics, settings.window())
          .apply(SweepFinder.smoothStretches(track), amplitudes, progress);
    }
    Offsets.remove(settings.removeOffset(), raster, amplitudes);

    double pixelsPerSample =
        sampling.grid().shape().voxels()
            / (double) sampling.grid().slabCount()
            / raster.fullest().sampleCount();
    boolean repeated = stops.filter(Stops::hasRepeats).isPresent();
    List<Portrait> channels = new ArrayList<>();
    for (int pass = 0; pass < scanner.passes().size(); pass++) {
      List<Planes> images =
          new Gridder(track, raster, sampling).grid(pass, amplitudes.parts(), progress);
      SampleNoise alongSweeps =
          new SampleNoise(
              raster, pass, stops.isPresent() ? Optional.empty() : Optional.of(settings.window()));
      for (int receiver = 0; receiver < scanner.receiverCount(); receiver++) {
        for (int h = 0; h < harmonics.size(); h++) {
          int part = amplitudes.indexOf(receiver, h);
          double noise =
              repeated
                  ? Robust.spread(2 * track.size(), i -> repeats.parts()[part + i % 2][i / 2])
                  : alongSweeps.of(amplitudes.parts()[part], amplitudes.parts()[part + 1]);
          channels.add(
              new Portrait(
                  new Channel(pass, receiver, harmonics.get(h)),
                  images.get(part),
                  images.get(part + 1),
                  0,
                  noise * Math.sqrt(pixelsPerSample)));
        }
      }
    }
    Portraits portraits =
        new Portraits(
            scan.name(),
            scanner,
            scan.chain(),
            sampling.grid(),
            channels,
            scan.ironUg(),
            warnings(scan, channels.get(0)));
    return singleSlab && settings.harmonics().isEmpty()
        ? HarmonicChoice.aboveNoise(portraits)
        : portraits;
  }

  private static List<String> warnings(Scan scan, Portrait portrait) {
    List<String> warnings = new ArrayList<>(scan.warnings());
    double missing = Missing.share(portrait.inPhase());
    if (missing > 0.01) {
      warnings.add(
          Numbers.percent(missing)
              + " of the field of view of "
              + scan.name()
              + " was not scanned; those pixels are NaN and count as missing.");
    }
    return warnings;
  }

  /** Takes away the portraits of an empty bore, scanned in the same way. */
  public static Portraits subtract(Portraits scan, Portraits emptyBore) {
    scan.scanner().requireSameAs(scan.name(), emptyBore.scanner(), emptyBore.name());
    for (Axis axis : Axis.ALL) {
      double[] mine = scan.grid().along(axis);
      double[] theirs = emptyBore.grid().along(axis);
      double allowed = SAME_PIXEL * scan.grid().meanStepMm(axis);
      if (mine.length != theirs.length
          || (mine.length > 1
              && IntStream.range(0, mine.length)
                  .anyMatch(i -> Math.abs(mine[i] - theirs[i]) > allowed))) {
        throw new BadInputException(
            scan.name()
                + " has "
                + describe(mine)
                + " along "
                + axis
                + ", but the background "
                + emptyBore.name()
                + " has "
                + describe(theirs)
                + ". Scan the empty bore with the same trajectory.");
      }
    }
    List<Portrait> background = emptyBore.select(scan.harmonics()).channels();
    return scan.withChannels(
        scan.channels().stream()
            .map(
                portrait ->
                    minus(
                        portrait,
                        background.stream()
                            .filter(other -> other.channel().equals(portrait.channel()))
                            .findFirst()
                            .orElseThrow()))
            .toList());
  }

  private static String describe(double[] positions) {
    return positions.length
        + " positions from "
        + Numbers.brief(positions[0])
        + " to "
        + Numbers.brief(positions[positions.length - 1])
        + " mm";
  }

  private static Portrait minus(Portrait portrait, Portrait background) {
    Portrait turned = background.rotatedTo(portrait.rotationRad());
    Planes quadrature = portrait.quadrature();
    Planes backgroundQuadrature = turned.quadrature();
    return new Portrait(
        portrait.channel(),
        portrait.inPhase().plus(-1, turned.inPhase()),
        quadrature == null || backgroundQuadrature == null
            ? null
            : quadrature.plus(-1, backgroundQuadrature),
        portrait.rotationRad(),
        Math.hypot(portrait.noiseVolts(), background.noiseVolts()));
  }
}
