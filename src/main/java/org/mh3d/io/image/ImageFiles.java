package org.mh3d.io.image;

import ij.ImagePlus;
import ij.io.FileInfo;
import ij.io.Opener;
import ij.io.TiffDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.io.InputFiles;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.medical.MedicalFiles;

/** Opens image files with ImageJ, and refuses those that it would open in part. */
public final class ImageFiles {
  private ImageFiles() {}

  /** The image in a file or a folder of slices, or nothing if ImageJ does not know the format. */
  public static Optional<ImagePlus> open(Path file) {
    Optional<ImagePlus> medical = MedicalStacks.open(file);
    if (medical.isPresent()) {
      return medical;
    } else if (Files.isDirectory(file)) {
      return Optional.of(
          TiffVolumes.ofFolder(file, ImageFiles::slice)
              .orElseThrow(
                  () ->
                      new BadInputException(
                          file
                              + " is a folder with no DICOM image and no numbered TIFF slices in it; give a file.")));
    }
    InputFiles.require(file);
    if (HdfSource.isHdf5(file)) {
      return Optional.of(ImagePluses.from(MdfStacks.read(file)));
    } else if (IcsFiles.isCutShort(file)) {
      throw truncated(file);
    }
    return throughImageJ(file);
  }

  private static ImagePlus slice(Path file) {
    InputFiles.require(file);
    return throughImageJ(file).orElseThrow(() -> truncated(file));
  }

  private static Optional<ImagePlus> throughImageJ(Path file) {
    Opener opener = new Opener();
    opener.setSilentMode(true);
    String path = file.toAbsolutePath().toString();
    int type = opener.getFileType(path);
    if (type == Opener.TIFF) {
      FileInfo[] directories = directories(file);
      requireWhole(file, directories);
      Optional<ImagePlus> image = opened(file, opener);
      image.ifPresent(tiff -> TiffVolumes.complete(tiff, directories[0]));
      return image;
    } else if (!Set.of(
            Opener.PNG, Opener.GIF, Opener.JPEG, Opener.BMP, Opener.PGM, Opener.FITS, Opener.ZIP)
        .contains(type)) {
      return Optional.empty();
    }
    Optional<ImagePlus> image = opened(file, opener);
    if (type == Opener.FITS) {
      image
          .map(ImagePlus::getOriginalFileInfo)
          .ifPresent(planes -> requireWhole(file, new FileInfo[] {planes}));
    }
    return image;
  }

  private static Optional<ImagePlus> opened(Path file, Opener opener) {
    String path = file.toAbsolutePath().toString();
    boolean redirected = ij.IJ.redirectingErrorMessages();
    ij.IJ.redirectErrorMessages(true);
    try {
      return Optional.ofNullable(opener.openImage(path)).filter(image -> image.getWidth() > 0);
    } catch (RuntimeException e) {
      throw damaged(file, e);
    } finally {
      ij.IJ.redirectErrorMessages(redirected);
    }
  }

  /**
   * The record of a TIFF, an MDF image or a medical image's file; {@link ImageRecord#NONE} if it
   * has none.
   */
  public static ImageRecord record(Path file) {
    InputFiles.require(file);
    if (HdfSource.isHdf5(file)) {
      return MdfStacks.read(file).record();
    } else if (MedicalFiles.isOne(file)) {
      return ImageRecord.parse(MedicalFiles.record(file), file.toString());
    }
    FileInfo[] directories = directories(file);
    requireWhole(file, directories);
    return ImageRecord.parse(Objects.requireNonNullElse(directories[0].info, ""), file.toString());
  }

  private static FileInfo[] directories(Path file) {
    FileInfo[] directories;
    try {
      directories = new TiffDecoder("", file.toAbsolutePath().toString()).getTiffInfo();
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      throw damaged(file, e);
    }
    if (directories == null || directories.length == 0) {
      throw new BadInputException(
          file + " is no TIFF that ImageJ reads, or is cut short. Save it again as a plain TIFF.");
    }
    return directories;
  }

  private static void requireWhole(Path file, FileInfo[] directories) {
    double bytes = 0;
    for (FileInfo plane : directories) {
      double size = (double) plane.width * plane.height * plane.getBytesPerPixel() * plane.nImages;
      boolean plain = plane.compression <= FileInfo.COMPRESSION_NONE;
      if (size <= 0 || (plain ? plane.getOffset() + size : end(plane)) > file.toFile().length()) {
        throw truncated(file);
      }
      bytes += size;
    }
    Memory.require(bytes, file.toString(), "Crop it");
  }

  /** Where a compressed plane's last strip ends. */
  private static double end(FileInfo plane) {
    double end = 0;
    if (plane.stripOffsets != null && plane.stripLengths != null) {
      for (int i = 0; i < Math.min(plane.stripOffsets.length, plane.stripLengths.length); i++) {
        end =
            Math.max(
                end,
                (double) Integer.toUnsignedLong(plane.stripOffsets[i]) + plane.stripLengths[i]);
      }
    }
    return end;
  }

  private static BadInputException truncated(Path file) {
    return new BadInputException(
        file + " is truncated or damaged: its pixels are not all there. Copy it again.");
  }

  public static BadInputException damaged(Path file, Throwable cause) {
    return new BadInputException(
        file + " is damaged or cut short, and cannot be read as an image. Copy or save it again.",
        cause);
  }
}
