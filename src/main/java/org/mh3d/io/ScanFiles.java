package org.mh3d.io;

import java.nio.file.Path;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.mdf.MdfReader;
import org.mh3d.io.table.LockInTable;
import org.mh3d.io.turning.AngleFiles;

/** Opens a recording of any kind, by its content and not its name. */
public final class ScanFiles {
  private ScanFiles() {}

  public static ScanFile open(Path path, ScanOptions options) {
    return open(path.toString(), List.of(path), options);
  }

  /** One recording, which may be saved as a file for each angle of a field-free line. */
  public static ScanFile open(String name, List<Path> paths, ScanOptions options) {
    if (paths.size() > 1) {
      return AngleFiles.open(name, paths, options, ScanFiles::one);
    }
    return one(paths.get(0), options);
  }

  private static ScanFile one(Path path, ScanOptions options) {
    if (HdfSource.isHdf5(path)) {
      return MdfReader.open(path, options);
    }
    return LockInTable.open(path, options)
        .orElseThrow(
            () ->
                new BadInputException(
                    path
                        + " is not an MDF file (HDF5), nor a lock-in table with a header such as x_mm,h2_re,h2_im. The import command makes an MDF file from raw samples."));
  }
}
