package org.mh3d.io;

import java.nio.file.Path;
import org.mh3d.base.BadInputException;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.mdf.MdfReader;
import org.mh3d.io.table.LockInTable;

/** Opens a recording of any kind, by its content and not its name. */
public final class ScanFiles {
  private ScanFiles() {}

  public static ScanFile open(Path path, ScanOptions options) {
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
