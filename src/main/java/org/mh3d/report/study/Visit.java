package org.mh3d.report.study;

import java.nio.file.Path;
import java.util.List;
import org.mh3d.base.ColourScale;
import org.mh3d.io.table.StudyRow;
import org.mh3d.report.ScanFacts;

/**
 * An animal on one day, as measured. It keeps no voxels, so that a long study needs no more memory.
 *
 * @param labelled whether its regions are organs, and not sources that were found
 */
public record Visit(StudyRow row, Image image, boolean labelled, List<Amount> amounts) {
  /**
   * What is kept of the image.
   *
   * @param colours those that would show it alone, in µg/mm³
   * @param detectionLimitUg NaN if its record has none
   */
  public record Image(
      Path file,
      ScanFacts facts,
      ColourScale colours,
      double longestMm,
      double detectionLimitUg,
      String methods,
      List<String> warnings) {
    /** Its path from a folder, if it lies in that, so that the folder can be moved. */
    public String nameIn(Path folder) {
      Path root = folder.toAbsolutePath().normalize();
      Path own = file.toAbsolutePath().normalize();
      return (own.startsWith(root) ? root.relativize(own) : own).toString();
    }
  }

  /** Whether any amount is more than noise could explain. */
  boolean holdsIron() {
    return amounts.stream().anyMatch(amount -> amount.ironUg() > 0 && amount.lowUg() != 0);
  }

  Visit with(List<Amount> others) {
    return new Visit(row, image, labelled, others);
  }
}
