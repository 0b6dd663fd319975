package org.mh3d.io.table;

import java.nio.file.Path;

/** Knows a table that a scanner recorded by its header alone. */
public final class RecordedTables {
  private RecordedTables() {}

  /** Whether a text file has a column of harmonics, or one of positions with their unit. */
  public static boolean isOne(Path file) {
    return TextTable.find(
            file,
            heading ->
                HarmonicColumns.harmonicOf(heading) > 0
                    || (Positions.isPosition(heading) && !heading.from(1).isEmpty()))
        .isPresent();
  }
}
