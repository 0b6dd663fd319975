package org.mh3d;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import org.mh3d.base.Progress;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

/** Simulated scans with their samples changed, as a mishap would change them. */
public final class Recorded {
  private Recorded() {}

  /** All volts of the first receive channel. */
  public static float[] volts(Scan scan) {
    return scan.signal().read(0, scan.trajectory().periods())[0];
  }

  /** The change takes each sample's number and its volts. */
  public static Scan changed(Scan scan, DoubleBinaryOperator change) {
    float[] volts = volts(scan);
    for (int i = 0; i < volts.length; i++) {
      volts[i] = (float) change.applyAsDouble(i, volts[i]);
    }
    int samples = scan.signal().samplesPerPeriod();
    return scan.withSignal(
        new Signal() {
          @Override
          public int samplesPerPeriod() {
            return samples;
          }

          @Override
          public List<Integer> harmonics() {
            return scan.signal().harmonics();
          }

          @Override
          public float[][] read(int first, int count) {
            return new float[][] {
              Arrays.copyOfRange(volts, first * samples, (first + count) * samples)
            };
          }
        });
  }

  /** Writes it as MDF, and gives the file. */
  public static Path saved(Scan scan, Path file) throws IOException {
    MdfWriter.write(file, scan, new MdfNotes("", true), Progress.NONE);
    return file;
  }
}
