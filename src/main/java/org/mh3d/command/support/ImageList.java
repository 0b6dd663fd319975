package org.mh3d.command.support;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.mdf.MdfImages;
import org.mh3d.io.medical.DicomSeries;

/** The iron images that a folder or a pattern names. */
public final class ImageList {
  /** Of a pair of header and data, the header. */
  private static final String MEDICAL = "(?s).*\\.(nii|nii\\.gz|nrrd|nhdr|mha|mhd|hdr)";

  private ImageList() {}

  /**
   * Their paths, by their names within the folder. A folder gives MH3D's own results at any depth,
   * and a pattern all but its scans and other stages. A DICOM series is listed by its first file.
   * None for anything else, such as one image.
   */
  public static Map<String, String> of(String option, String typed) {
    boolean pattern = FileList.isPattern(typed) && FileChecks.existingFile(typed).isEmpty();
    Map<String, String> images = new LinkedHashMap<>();
    if (pattern || Files.isDirectory(Values.path(option, typed))) {
      FileList list = FileList.of(option, typed, "**");
      Set<String> series = new HashSet<>();
      for (Path name : list.files()) {
        Path file = list.root().resolve(name);
        Optional<String> dicom = pattern ? DicomSeries.of(file) : Optional.empty();
        if (dicom.map(series::add).orElseGet(() -> holdsIron(file, pattern))) {
          images.put(name.toString(), file.toAbsolutePath().toString());
          dicom.ifPresent(first -> series.addAll(DicomSeries.openedWith(file)));
        }
      }
    }
    return images;
  }

  private static boolean holdsIron(Path file, boolean named) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    boolean mdf = MdfImages.isMdfName(file);
    if (mdf && !MdfImages.holdsImage(file)) {
      return false;
    } else if (!mdf && !name.matches("(?s).*\\.tiff?")) {
      return name.matches(named ? MEDICAL : "(?s).*-iron\\.nii(\\.gz)?");
    }
    ImageRecord record = ImageFiles.record(file);
    return record.holds("iron") || (named && (record.holdsAmounts() || record.entries().isEmpty()));
  }
}
