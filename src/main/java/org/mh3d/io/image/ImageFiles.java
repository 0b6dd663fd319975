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
import org.mh3d.io.medical.NiftiReader;

/** Opens image files with ImageJ, and refuses those that it would open in part. */
public final class ImageFiles {
  private ImageFiles() {}

  /** The image in a file or a DICOM folder, or nothing if ImageJ does not know the format. */
  public static Optional<ImagePlus> open(Path file) {
    Optional<ImagePlus> medical = MedicalStacks.open(file);
    if (medical.isPresent()) {
      return medical;
    } else if (Files.isDirectory(file)) {
      throw new BadInputException(file + " is a folder with no DICOM image in it; give a file.");
    }
    InputFiles.require(file);
    if (HdfSource.isHdf5(file)) {
      return Optional.of(ImagePluses.from(MdfStacks.read(file)));
    }
    Opener opener = new Opener();
    opener.setSilentMode(true);
    String path = file.toAbsolutePath().toString();
    int type = opener.getFileType(path);
    if (type == Opener.TIFF) {
      requireWhole(file, directories(file));
    } else if (!Set.of(
            Opener.PNG,
            Opener.GIF,
            Opener.JPEG,
            Opener.BMP,
            Opener.PGM,
            Opener.FITS,
            Opener.DICOM,
            Opener.ZIP)
        .contains(type)) {
      return Optional.empty();
    }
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

  /** The record of a TIFF, an MDF image or a NIfTI; {@link ImageRecord#NONE} if it has none. */
  public static ImageRecord record(Path file) {
    InputFiles.require(file);
    if (HdfSource.isHdf5(file)) {
      return MdfStacks.read(file).record();
    } else if (NiftiReader.isNifti(file)) {
      return ImageRecord.parse(NiftiReader.record(file), file.toString());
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
      if (size <= 0 || (plain && plane.getOffset() + size > file.toFile().length())) {
        throw new BadInputException(
            file + " is truncated or damaged: its pixels are not all there. Copy it again.");
      }
      bytes += size;
    }
    Memory.require(bytes, file.toString(), "Crop it");
  }

  public static BadInputException damaged(Path file, Throwable cause) {
    return new BadInputException(
        file + " is damaged or cut short, and cannot be read as an image. Copy or save it again.",
        cause);
  }
}
