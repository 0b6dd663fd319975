package org.mh3d.inspection;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.scan.Channel;
import org.mh3d.scan.DriveRun;

/** A scan's readings by slab. They are taken before gridding, which spreads the noise unevenly. */
final class Slabs {
  private final FilteredScan bands;

  /** As {@code [pass][slab][i]}. */
  private final int[][][] samples;

  Slabs(FilteredScan bands, PortraitGrid grid) {
    this.bands = bands;
    double[] positions = grid.along(grid.slabAxis());
    double[] borders =
        IntStream.range(1, positions.length)
            .mapToDouble(slab -> (positions[slab - 1] + positions[slab]) / 2)
            .toArray();
    float[] focus = bands.focusMm(grid.slabAxis());
    List<List<IntStream.Builder>> found =
        bands.scanner().passes().stream()
            .map(pass -> Stream.generate(IntStream::builder).limit(positions.length).toList())
            .toList();
    for (DriveRun stretch : bands.stretches()) {
      for (int sample = stretch.firstPeriod(); sample < stretch.endPeriod(); sample++) {
        int place = Arrays.binarySearch(borders, focus[sample]);
        found.get(stretch.pass()).get(place < 0 ? -place - 1 : place).add(sample);
      }
    }
    samples =
        found.stream()
            .map(pass -> pass.stream().map(slab -> slab.build().toArray()).toArray(int[][]::new))
            .toArray(int[][][]::new);
  }

  List<Readings> each(Channel channel) {
    return Arrays.stream(samples[channel.pass()]).map(everyPass(channel)::at).toList();
  }

  Readings all(Channel channel) {
    return everyPass(channel)
        .at(Arrays.stream(samples[channel.pass()]).flatMapToInt(Arrays::stream).toArray());
  }

  private Readings everyPass(Channel channel) {
    return new Readings(
        bands.parts()[bands.partOf(channel)], bands.parts()[bands.partOf(channel) + 1]);
  }

  String label(Channel channel) {
    return channel.label(bands.scanner());
  }
}
