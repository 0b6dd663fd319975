package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.Vials;

/** A fresh clone of the last commit, which builds itself on first use. */
class CloneIT {
  @TempDir static Path scratch;
  private static Installation clone;

  @BeforeAll
  static void cloneTheCheckout() throws Exception {
    Skips.unlessOnPath("git");
    Skips.unlessOnPath("mvn");
    Skips.unless(Files.exists(Path.of(".git")), "a git checkout");
    clone = new Installation(Files.createDirectory(scratch.resolve("a clone")), scratch);
    assertThat(
            clone
                .run(
                    Map.of(),
                    List.of(
                        "git", "clone", "--quiet", Path.of("").toAbsolutePath().toString(), "."))
                .status())
        .isZero();
    Cli first = clone.mh3d("--version");
    assertThat(first.out()).as(first.err()).startsWith("mh3d ").hasLineCount(1);
  }

  @Test
  void theReadmesFirstCommandWorksAndBuildsNothingMore() throws Exception {
    assertThat(
            clone
                .mh3d("reconstruct", Vials.SCAN, "calibration=" + Vials.POINT, "output=vials.tif")
                .err())
        .isEmpty();
    Vials.assertIn(clone.root().resolve("vials.tif"));
  }

  @Test
  void aMacroRunsWithNoDisplay() throws Exception {
    Installation.assertPrintsVials(clone.mh3d("macro", "macros/reconstruct.ijm", "test-data"));
  }

  @Test
  void theMenuWorks() throws Exception {
    try (Xvfb screen = new Xvfb()) {
      String errand =
          clone.errand(clone.root().resolve("target/launcher/mh3d/plugins"), "reconstruct");
      Cli run =
          clone.run(
              Map.of("DISPLAY", screen.display()),
              List.of(clone.root().resolve("mh3d").toString(), "gui", errand));
      assertThat(run.status()).as(run.err()).isZero();
    }
    Vials.assertIn(clone.data().resolve("menu.tif"));
  }
}
