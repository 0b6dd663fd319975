package org.mh3d.portrait;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mh3d.base.Progress;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.disturbance.BadVisits;
import org.mh3d.portrait.disturbance.BurstFinder;
import org.mh3d.portrait.disturbance.CoarseNoise;
import org.mh3d.portrait.disturbance.FocusLag;
import org.mh3d.portrait.disturbance.LongGaps;
import org.mh3d.portrait.disturbance.MendedSignal;
import org.mh3d.portrait.disturbance.Wander;
import org.mh3d.portrait.filter.Amplitudes;
import org.mh3d.portrait.filter.HarmonicFilter;
import org.mh3d.portrait.filter.Offsets;
import org.mh3d.portrait.filter.SampleNoise;
import org.mh3d.portrait.filter.StopMeans;
import org.mh3d.portrait.raster.DistinctPositions;
import org.mh3d.portrait.raster.Raster;
import org.mh3d.portrait.raster.ScanLayout;
import org.mh3d.portrait.raster.Stops;
import org.mh3d.portrait.raster.SweepFinder;
import org.mh3d.scan.Channel;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;

/**
 * From a recording to each harmonic's amplitude at each sample, with its noise and disturbances.
 */
final class Demodulation {
  private final Scan scan;
  private final ScanLayout layout;
  private final List<Integer> harmonics;
  private final PortraitSettings settings;
  private final boolean adapts;
  private final Amplitudes amplitudes;
  private final Amplitudes repeats;
  private final Map<Channel, Double> noiseVolts = new LinkedHashMap<>();
  private int bursts;
  private int badRepeats;
  private FocusLag.Removed lag = FocusLag.Removed.NONE;
  private double wanderVolts;
  private double noiseFactor = 1;

  Demodulation(
      Scan scan,
      ScanLayout layout,
      List<Integer> harmonics,
      PortraitSettings settings,
      Progress progress) {
    this.scan = scan;
    this.layout = layout;
    this.harmonics = harmonics;
    this.settings = settings;
    adapts = settings.adapt() == PortraitSettings.Adapt.AUTO;
    int receivers = scan.scanner().receiverCount();
    int size = layout.track().size();
    amplitudes = new Amplitudes(receivers, harmonics, size);
    repeats = new Amplitudes(receivers, harmonics, layout.stops().isPresent() ? size : 0);
    List<DriveRun> stretches =
        layout.stops().isPresent() ? List.of() : SweepFinder.smoothStretches(layout.track());
    if (layout.stops().isPresent()) {
      average(layout.stops().get(), progress);
    } else {
      filter(stretches, progress);
    }
    for (int pass = 0; pass < scan.scanner().passes().size(); pass++) {
      judge(pass);
    }
    if (adapts && !stretches.isEmpty()) {
      // The second harmonic in use is sharper than the first, and still strong.
      lag =
          FocusLag.remove(
              layout, stretches, parts(), amplitudes.indexOf(0, Math.min(1, harmonics.size() - 1)));
    }
    Offsets.remove(settings.removeOffset(), layout.raster(), harmonics, amplitudes);
  }

  private void average(Stops stops, Progress progress) {
    StopMeans means = new StopMeans(scan.signal(), stops, harmonics, amplitudes, repeats);
    means.measure(progress);
    if (adapts) {
      badRepeats = means.leaveOutBadPeriods() + BadVisits.mend(layout.track(), parts());
    }
  }

  private void filter(List<DriveRun> stretches, Progress progress) {
    new HarmonicFilter(scan.signal(), harmonics, settings.window())
        .apply(stretches, amplitudes, progress);
    BitSet shown = adapts ? BurstFinder.find(layout, stretches, parts()) : new BitSet();
    if (!shown.isEmpty()) {
      progress.report("Mending bursts", 0);
      MendedSignal mended = new MendedSignal(scan.signal(), stretches, shown);
      new HarmonicFilter(mended, harmonics, settings.window())
          .renew(stretches, mended.mended(), amplitudes);
      LongGaps.fill(layout, mended.mended(), parts());
      bursts = mended.bursts();
    }
  }

  private void judge(int pass) {
    SampleNoise alongSweeps =
        new SampleNoise(
            layout.raster(),
            pass,
            layout.stops().isPresent() ? Optional.empty() : Optional.of(settings.window()));
    CoarseNoise coarse = new CoarseNoise(layout, scan.scanner(), pass);
    Wander wander = new Wander(layout.raster(), pass);
    boolean repeated = layout.stops().isPresent() && layout.stops().get().hasRepeats();
    for (int receiver = 0; receiver < scan.scanner().receiverCount(); receiver++) {
      for (int h = 0; h < harmonics.size(); h++) {
        int part = amplitudes.indexOf(receiver, h);
        float[] real = parts()[part];
        float[] imaginary = parts()[part + 1];
        double fine =
            repeated
                ? Robust.spread(2 * real.length, i -> repeats.parts()[part + i % 2][i / 2])
                : alongSweeps.of(real, imaginary);
        double noise = adapts ? coarse.of(real, imaginary, fine) : fine;
        noiseVolts.put(new Channel(pass, receiver, harmonics.get(h)), noise);
        noiseFactor = noise > fine ? Math.max(noiseFactor, noise / fine) : noiseFactor;
        // Who asks for an offset to be removed has said what the background is.
        if (adapts && settings.removeOffset() == PortraitSettings.Offset.NONE) {
          wanderVolts = Math.max(wanderVolts, wander.of(harmonics.get(h), real, imaginary, noise));
        }
      }
    }
  }

  float[][] parts() {
    return amplitudes.parts();
  }

  Map<Channel, Double> noiseVolts() {
    return noiseVolts;
  }

  /** That periods were lost, if they were. */
  Optional<String> slipWarning() {
    if (lag.slipped().isEmpty()) {
      return Optional.empty();
    }
    Raster.Slab first = lag.slipped().get(0);
    PortraitGrid grid = layout.sampling().grid();
    String place =
        scan.scanner().isTurning()
            ? "angle " + scan.scanner().passes().get(first.pass()).turn().label()
            : "slab "
                + (DistinctPositions.nearest(
                        grid.along(grid.slabAxis()), (float) first.positionMm())
                    + 1);
    return Optional.of(
        "Periods seem to be lost or repeated in %s: from %s on, the signal of %s slab(s) is up to %s periods out of step with the earlier ones. It is shifted back; look at the portraits where that starts."
            .formatted(scan.name(), place, lag.slipped().size(), Math.round(lag.slipPeriods())));
  }

  Disturbances disturbances() {
    return new Disturbances(
        bursts,
        badRepeats,
        wanderVolts > 0 ? Optional.of(layout.raster().fast()) : Optional.empty(),
        wanderVolts,
        noiseFactor,
        lag.periods());
  }
}
