package org.mh3d.command.support;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.mdf.MdfImages;

/** The iron images that a folder or a pattern names. */
public final class ImageList {
  private ImageList() {}

  /**
   * Their paths, by their names within the folder. A folder gives MH3D's own results, and a pattern
   * all but its scans and other stages. None for anything else, such as one image.
   */
  public static Map<String, String> of(String option, String typed) {
    boolean pattern = FileList.isPattern(typed) && FileChecks.existingFile(typed).isEmpty();
    Map<String, String> images = new LinkedHashMap<>();
    if (pattern || Files.isDirectory(Values.path(option, typed))) {
      FileList list = FileList.of(option, typed, "*");
      for (Path name : list.files()) {
        Path file = list.root().resolve(name);
        if (holdsIron(file, pattern)) {
          images.put(name.toString(), file.toAbsolutePath().toString());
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
      return name.matches("(?s).*\\.nii(\\.gz)?") && (named || name.contains("-iron."));
    }
    ImageRecord record = ImageFiles.record(file);
    return record.holds("iron") || (named && (record.holdsAmounts() || record.entries().isEmpty()));
  }
}
