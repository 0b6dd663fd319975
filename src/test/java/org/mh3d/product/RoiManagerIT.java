package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;

/** Regions drawn in a real ImageJ, measured into its Results table. */
class RoiManagerIT {
  @Test
  void eachRegionOfTheRoiManagerGivesARow(@TempDir Path scratch) throws Exception {
    Installation zip = Installation.ofZip(scratch);
    String macro =
"""
run("Simulate MPI Scan...", "phantom=point scanner=small sweeps=2 iron_ug=70 shift=-30,-22,3 output=[" + getArgument() + "/vial.mdf]");
setSlice(1);
makeOval(6, 10, 20, 20);
roiManager("Add");
makeRectangle(40, 40, 10, 10);
roiManager("Add");
run("Measure Iron...", "regions=manager");
print(nResults, "rows:", d2s(getResult("iron_ug", 0), 2), "at", d2s(getResult("z_mm", 0), 2), "and", getResult("iron_ug", 1));
roiManager("select", 0);
roiManager("delete");
makeOval(6, 10, 20, 20);
run("Measure Iron...", " ");
""";
    try (Xvfb screen = new Xvfb()) {
      Cli run = zip.imageJ(screen, "-batch", zip.macro(macro), scratch.toString());
      assertThat(run.out())
          .as(run.err())
          .contains(
              "2 rows: 70.00 at 3.00 and 0",
              "measured in 1 region from the ROI Manager",
              "Warning: The regions miss nearly all the iron",
              "Warning: The area drawn on");
    }
  }
}
