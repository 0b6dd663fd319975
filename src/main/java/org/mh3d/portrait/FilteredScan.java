package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.portrait.gridding.Gridder;
import org.mh3d.portrait.raster.DistinctPositions;
import org.mh3d.portrait.raster.Sampling;
import org.mh3d.portrait.raster.ScanLayout;
import org.mh3d.portrait.raster.SweepFinder;
import org.mh3d.scan.Channel;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/**
 * A scan after filtering and before gridding: each harmonic's complex amplitude over time. A sample
 * is a period of a moving focus, or a stop of a stepped one. The signal holds Re(d·exp(ikθ)) with
 * the drive B·cos θ.
 */
public final class FilteredScan {
  private final Scan scan;
  private final ScanLayout layout;
  private final PortraitSettings settings;
  private final List<Integer> harmonics;
  private final float[][] parts;
  private final Map<Channel, Double> noiseVolts;
  private final Disturbances disturbances;

  private FilteredScan(
      Scan scan,
      ScanLayout layout,
      PortraitSettings settings,
      List<Integer> harmonics,
      float[][] parts,
      Map<Channel, Double> noiseVolts,
      Disturbances disturbances) {
    this.scan = scan;
    this.layout = layout;
    this.settings = settings;
    this.harmonics = harmonics;
    this.parts = parts;
    this.noiseVolts = noiseVolts;
    this.disturbances = disturbances;
  }

  public static FilteredScan of(Scan scan, PortraitSettings settings, Progress progress) {
    progress.report("Finding slabs and sweeps", 0);
    Scanner scanner = scan.scanner();
    ScanLayout layout = ScanLayout.of(scan);
    Sampling sampling = layout.sampling();
    List<Integer> harmonics =
        HarmonicChoice.toFilter(
            scan, settings.harmonics(), HarmonicChoice.isSingleSlab(scanner, sampling.grid()));
    Memory.require(
        4.0
            * Float.BYTES
            * sampling.grid().shape().voxels()
            * harmonics.size()
            * scanner.receiverCount()
            * scanner.passes().size(),
        "A set of portraits of " + sampling.grid().shape() + " pixels",
        "Ask for fewer harmonics");

    Demodulation found = new Demodulation(scan, layout, harmonics, settings, progress);
    return new FilteredScan(
        scan.withWarnings(found.slipWarning().stream().toList()),
        layout,
        settings,
        harmonics,
        found.parts(),
        found.noiseVolts(),
        found.disturbances());
  }

  /** The samples on the portraits' grid. */
  public Portraits gridded(Progress progress) {
    PortraitGrid grid = layout.sampling().grid();

    List<List<Planes>> passes = new ArrayList<>();
    for (int pass = 0; pass < scanner().passes().size(); pass++) {
      passes.add(
          new Gridder(layout.track(), layout.raster(), layout.sampling())
              .grid(pass, parts, progress));
    }
    List<Portrait> channels = new ArrayList<>();
    noiseVolts.forEach(
        (channel, noise) -> {
          List<Planes> images = passes.get(channel.pass());
          channels.add(
              new Portrait(
                  channel,
                  images.get(partOf(channel)),
                  images.get(partOf(channel) + 1),
                  0,
                  noise * Math.sqrt(pixelsPerSample())));
        });
    return new Portraits(
        scan.name(),
        scanner(),
        scan.chain(),
        grid,
        channels,
        scan.ironUg(),
        warnings(passes),
        settings.removeOffset(),
        disturbances);
  }

  private List<String> warnings(List<List<Planes>> passes) {
    List<String> warnings = new ArrayList<>(scan.warnings());
    warnings.addAll(layout.warnings());
    double missing =
        passes.stream().mapToDouble(parts -> Missing.share(parts.get(0))).average().orElseThrow();
    if (missing > 0.01) {
      warnings.add(
          Numbers.percent(missing)
              + " of the field of view of "
              + scan.name()
              + " was not scanned; those pixels are NaN and count as missing.");
    }
    return warnings;
  }

  public Scanner scanner() {
    return scan.scanner();
  }

  public List<Integer> harmonics() {
    return harmonics;
  }

  /** The number of samples. */
  public int size() {
    return layout.track().size();
  }

  /** The focus at each sample. */
  public float[] focusMm(Axis axis) {
    return layout.track().along(axis);
  }

  /**
   * The filter's window; empty if the focus is stepped, and a sample is one period's own
   * coefficient.
   */
  public Optional<Window> window() {
    return layout.stops().isPresent() ? Optional.empty() : Optional.of(settings.window());
  }

  /**
   * Runs of samples with one drive, in which a moving focus never jumps. Each was filtered on its
   * own.
   */
  public List<DriveRun> stretches() {
    return window().isPresent()
        ? SweepFinder.smoothStretches(layout.track())
        : layout.track().runs();
  }

  /** The volts as {@code [part][sample]}, with no copy. All passes share these arrays. */
  public float[][] parts() {
    return parts;
  }

  /** The place of a channel's real part in {@link #parts()}; its imaginary part follows it. */
  public int partOf(Channel channel) {
    return 2 * (channel.receiver() * harmonics.size() + harmonics.indexOf(channel.harmonic()));
  }

  /** The white noise of a sample in either part, for each channel in order; 0 if unknown. */
  public Map<Channel, Double> noiseVolts() {
    return Collections.unmodifiableMap(noiseVolts);
  }

  /** Other volts at the same samples. */
  public FilteredScan withParts(float[][] others) {
    return new FilteredScan(scan, layout, settings, harmonics, others, noiseVolts, disturbances);
  }

  /** The same samples, of a scanner with other amplitudes. */
  public FilteredScan withScanner(Scanner other) {
    return new FilteredScan(
        new Scan(
            scan.name(),
            other,
            scan.trajectory(),
            scan.signal(),
            scan.chain(),
            scan.ironUg(),
            scan.warnings()),
        layout,
        settings,
        harmonics,
        parts,
        noiseVolts,
        disturbances);
  }

  /** How many pixels gridding makes of one sample. */
  public double pixelsPerSample() {
    PortraitGrid grid = layout.sampling().grid();
    return grid.shape().voxels()
        / (double) grid.slabCount()
        / layout.raster().fullest().sampleCount();
  }

  /** Less the same harmonics of an empty bore, sample by sample. */
  public FilteredScan minus(FilteredScan empty) {
    boolean same =
        size() == empty.size()
            && Axis.ALL.stream()
                .allMatch(
                    axis ->
                        IntStream.range(0, size())
                            .allMatch(
                                i ->
                                    Math.abs(focusMm(axis)[i] - empty.focusMm(axis)[i])
                                        <= layout.track().toleranceMm().get(axis)));
    if (!same) {
      throw new BadInputException(
          "The background %s does not follow the trajectory of %s sample by sample, which method=model needs. Subtract it in the portraits, and synthesize a scan from them."
              .formatted(empty.scan.name(), scan.name()));
    }
    Shape shape = new Shape(size(), 1, parts.length);
    Map<Channel, Double> noise = new LinkedHashMap<>(noiseVolts);
    empty.noiseVolts.forEach((channel, volts) -> noise.merge(channel, volts, Math::hypot));
    return new FilteredScan(
        scan,
        layout,
        settings,
        harmonics,
        new Planes(shape, parts).plus(-1, new Planes(shape, empty.parts)).data(),
        noise,
        disturbances.and(empty.disturbances));
  }

  /** What an image on the portraits' grid holds nearest to a sample. */
  public float nearestPixel(Planes image, int sample) {
    ToIntFunction<Axis> index =
        axis ->
            DistinctPositions.nearest(layout.sampling().grid().along(axis), focusMm(axis)[sample]);
    return image.get(index.applyAsInt(Axis.X), index.applyAsInt(Axis.Y), index.applyAsInt(Axis.Z));
  }
}
