package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Vials;

/** The built zip's menu, worked through in a real ImageJ window. */
class MenuIT {
  @TempDir static Path scratch;
  private static Installation zip;

  @BeforeAll
  static void unpack() throws IOException {
    zip = Installation.ofZip(scratch);
  }

  @Test
  void aPersonWorksThroughTheMenu() throws Exception {
    Cli run;
    try (Xvfb screen = new Xvfb()) {
      run = zip.imageJ(screen, zip.errand(zip.root().resolve("plugins"), "all"));
    }
    assertThat(run.status()).as(run.out() + run.err()).isZero();
    assertThat(run.out())
        .contains(
            "menu=MH3D\n",
            "fields=[scan, calibration]",
            "open after a wrong value=true",
            "complaint=\"Pixel size (mm)\": 2,5 cannot be used",
            "wrong field in view=true",
            "result=3 sources. Total iron: 3",
            "third source=z = 12 mm",
            "current=small-vials-iron",
            "report=true",
            "log=null",
            "lists=[image list, regions list",
            "marked=[Samples *, Trajectory table *, MDF file to write *, Sample rate (Hz) *, Drive",
            "with Browse=[samples, trajectory, output]",
            "above its dialog=Import Raw MPI Samples Help",
            "regions=selection",
            "kept=earlier",
            "replaced=true",
            "overlay=menu-overlay, zoom 2.0",
            "markers=source 3, source 1, source 2",
            "markers at the edge=true",
            "residuals enlarged=[true]",
            "menu=Step by Step",
            "inspection=true",
            "windows of Inspect's own=0",
            "study=true",
            "not recorded=[]",
            "replay stopped=at its end",
            "replay made the same images=true",
            "result windows of the macro=0",
            "reopened=z = -9 mm",
            "remembered=2.5",
            "images after Esc=0",
            "windows after Fiji's openImage=0",
            "windows after Fiji's drop=1",
            "dropped twice=[result.mdf, result-1.mdf]",
            "twins refused=true",
            "dropped scan=small-point.mdf")
        .doesNotContain("too large");
    Path data = zip.data();
    Map.of("menu", true, "replayed", true, "plain", false, "example", false, "dropped", false)
        .forEach(
            (name, asked) -> {
              Vials.assertIn(data.resolve(name + ".tif"));
              assertThat(Vials.open(data.resolve(name + ".tif")).columns().stepMm() == 2.5)
                  .as("%s has the dialog's pixel size", name)
                  .isEqualTo(asked);
            });
    assertThat(data.resolve("cancelled.tif")).doesNotExist();
  }
}
