package org.mh3d.io.image;

import ij.ImagePlus;
import ij.gui.Roi;
import ij.io.RoiDecoder;
import ij.process.FloatProcessor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.mh3d.base.BadInputException;
import org.mh3d.io.InputFiles;

/** ImageJ's regions: from its files, and as masks. */
public final class Regions {
  private static final int LARGEST_ROI_BYTES = 16 << 20;

  private Regions() {}

  /** The regions of a .roi file, or of the .zip that the ROI Manager saves. */
  public static List<Roi> read(Path file) {
    InputFiles.require(file);
    List<Roi> regions = new ArrayList<>();
    try {
      if (file.toString().toLowerCase(Locale.ROOT).endsWith(".zip")) {
        try (ZipFile zip = new ZipFile(file.toFile())) {
          for (ZipEntry entry : Collections.list(zip.entries())) {
            if (entry.getName().endsWith(".roi") && !entry.getName().startsWith("__MACOSX/")) {
              regions.add(decode(zip.getInputStream(entry), entry.getName()));
            }
          }
        }
      } else {
        regions.add(decode(Files.newInputStream(file), String.valueOf(file.getFileName())));
      }
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(
          file
              + " is damaged, or is no ImageJ region. Give a .roi file, or the .zip that the ROI Manager saves.",
          e);
    }
    if (regions.isEmpty()) {
      throw new BadInputException(file + " holds no region. Save the ROI Manager's regions again.");
    }
    return regions;
  }

  private static Roi decode(InputStream bytes, String name) throws IOException {
    try (bytes) {
      return Objects.requireNonNull(
          new RoiDecoder(bytes.readNBytes(LARGEST_ROI_BYTES), name).getRoi());
    }
  }

  /** 1 inside the regions of a slice, counted from 1. A region with no slice is on all of them. */
  static float[] mask(List<Roi> regions, ImagePlus image, int slice) {
    FloatProcessor mask = new FloatProcessor(image.getWidth(), image.getHeight());
    mask.setValue(1);
    for (Roi region : regions) {
      if (!region.isArea()) {
        throw new BadInputException("A region is a line or a point; draw an area.");
      }
      int own = sliceOf(region, image);
      if (own == 0 || own == slice) {
        mask.fill(region);
      }
    }
    return (float[]) mask.getPixels();
  }

  static int sliceOf(Roi region, ImagePlus image) {
    if (region.hasHyperStackPosition()) {
      return region.getZPosition();
    }
    int plane = region.getPosition();
    return plane < 1 || plane > image.getStackSize()
        ? Math.max(0, plane)
        : image.convertIndexToPosition(plane)[1];
  }
}
