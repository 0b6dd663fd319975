package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.Tracer;

class LineCalibrationTest {
  private static final double[] BETAS_PER_MT = {0.8, 0.21};
  private static final double[] SHARES = {0.34, 0.66};
  private static final int INSTANTS = 128;

  /** Harmonic k of the moment's rate of change, by a direct sum over a period. */
  private static Complex harmonic(int k, double xMm) {
    Complex sum = Complex.ZERO;
    for (int i = 0; i < INSTANTS; i++) {
      double angle = 2 * Math.PI * i / INSTANTS;
      double field = 5 * Math.sin(angle) - xMm + 1e-4;
      for (int core = 0; core < SHARES.length; core++) {
        double xi = BETAS_PER_MT[core] * field;
        sum =
            sum.add(
                new Complex(Math.sin(k * angle), Math.cos(k * angle))
                    .multiply(k * SHARES[core] * (1 / Math.tanh(xi) - 1 / xi)));
      }
    }
    return sum;
  }

  @Test
  void aSecondCoreSizeIsFoundWhereTheTableGivesNoNoise(@TempDir Path folder) throws IOException {
    Random random = new Random(1);
    StringBuilder table = new StringBuilder("x_mm,h2_re,h2_im,h3_re,h3_im,h4_re,h4_im,h5_re,h5_im");
    for (double x = -25; x <= 25; x += 0.5) {
      table.append('\n').append(x);
      for (int k = 2; k <= 5; k++) {
        Complex value = harmonic(k, x);
        table.append(',').append(value.getReal() + 0.03 * random.nextGaussian());
        table.append(',').append(value.getImaginary() + 0.03 * random.nextGaussian());
      }
    }
    Path json = folder.resolve("line.json");
    Cli.ok(
        "calibrate",
        "scan=" + Files.writeString(folder.resolve("line.csv"), table),
        "calibration_ug=100",
        "gradient=1,-0.5,-0.5",
        "drive_amplitude=5",
        "drive_axis=x",
        "output=" + json);
    Calibration found = CalibrationJson.read(json);
    assertThat(found.misfit()).isLessThan(0.03);
    assertThat(found.tracer().cores()).hasSize(2);
    assertThat(found.tracer().cores().get(0).diameterNm())
        .isCloseTo(Tracer.Core.ofBeta(BETAS_PER_MT[0], 1).diameterNm(), within(1.0));
  }
}
