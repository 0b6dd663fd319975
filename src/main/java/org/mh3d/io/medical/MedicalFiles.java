package org.mh3d.io.medical;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Knows NIfTI, Analyze, NRRD, MetaImage and DICOM by their content. */
public final class MedicalFiles {
  private MedicalFiles() {}

  /** Whether a file is in one of these formats. */
  public static boolean isOne(Path file) {
    return Files.isRegularFile(file)
        && (NiftiReader.isNifti(file)
            || NrrdReader.isNrrd(file)
            || MetaImageReader.isMetaImage(file)
            || DicomFile.isDicom(file));
  }

  /** The image of such a file, or of a folder of DICOM; empty for anything else. */
  public static Optional<MedicalImage> read(Path path) {
    if (Files.isDirectory(path)) {
      return DicomSeries.isIn(path) ? Optional.of(DicomReader.read(path)) : Optional.empty();
    } else if (!isOne(path)) {
      return Optional.empty();
    } else if (NiftiReader.isNifti(path)) {
      return Optional.of(NiftiReader.read(path));
    } else if (NrrdReader.isNrrd(path)) {
      return Optional.of(NrrdReader.read(path));
    }
    return Optional.of(
        DicomFile.isDicom(path) ? DicomReader.read(path) : MetaImageReader.read(path));
  }

  /** The lines of MH3D's record in such a file, without its voxels; empty if it has none. */
  public static String record(Path file) {
    if (NiftiReader.isNifti(file)) {
      return NiftiReader.record(file);
    }
    return DicomFile.isDicom(file) ? DicomFile.read(file, DicomFile::record) : "";
  }

  /** Whether this is a NIfTI as MH3D writes it, though it may be cut short. */
  public static boolean isOurNifti(Path file) {
    return NiftiReader.header(file).filter(NiftiHeader::isOurs).isPresent();
  }
}
