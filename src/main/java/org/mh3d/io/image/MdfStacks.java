package org.mh3d.io.image;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.io.mdf.MdfImage;
import org.mh3d.io.mdf.MdfImages;

/** Iron images to and from the reconstruction group of an MDF file. */
public final class MdfStacks {
  private MdfStacks() {}

  public static MdfImage of(Hyperstack image) {
    return new MdfImage(
        IntStream.range(0, image.frames()).mapToObj(image::volume).toList(),
        image.unit(),
        image.fullRecord().text());
  }

  public static Hyperstack read(Path file) {
    MdfImage stored = MdfImages.read(file);
    ImageRecord record = ImageRecord.parse(stored.record(), file.toString());
    List<Hyperstack.Layer> frames =
        stored.frames().stream().map(frame -> new Hyperstack.Layer("", frame.values())).toList();
    return new Hyperstack(
        String.valueOf(file.getFileName()),
        stored.grid(),
        Hyperstack.sliceAxisIn(record).orElse(Axis.Z),
        frames,
        frames.size(),
        List.of(),
        stored.unit(),
        Look.AMOUNT,
        record);
  }
}
