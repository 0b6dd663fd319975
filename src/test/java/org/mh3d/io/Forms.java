package org.mh3d.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.mh3d.base.Vec3;
import org.mh3d.scan.Scan;

/** The files that make_forms.py wrote with h5py and NumPy, and what they hold. */
public final class Forms {
  public static final int PERIODS = 14;
  private static final Map<String, byte[]> FILES = load();

  private Forms() {}

  private static Map<String, byte[]> load() {
    Map<String, byte[]> files = new TreeMap<>();
    try (ZipInputStream zip =
        new ZipInputStream(Objects.requireNonNull(Forms.class.getResourceAsStream("forms.zip")))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        files.put(entry.getName(), zip.readAllBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }

  public static List<String> names(String prefix) {
    return FILES.keySet().stream().filter(name -> name.startsWith(prefix)).toList();
  }

  public static byte[] bytes(String name) {
    return Objects.requireNonNull(FILES.get(name), name).clone();
  }

  /** Under a name that gives nothing away. */
  public static Path extract(String name, Path folder) throws IOException {
    return Files.write(folder.resolve("input"), bytes(name));
  }

  /** At an angle of the drive's cycle. */
  public static double volts(int period, int channel, double angle) {
    return IntStream.of(2, 3, 5)
        .mapToDouble(k -> (period + 1 + 3.0 * channel) / k * 1e-3 * Math.cos(k * angle + 0.3 * k))
        .sum();
  }

  /** Holds a scan's samples and trajectory against the formula. */
  public static void assertHolds(Scan scan, int periods, double factor) {
    assertThat(scan.trajectory().periods()).isEqualTo(periods);
    assertThat(scan.signal().harmonics()).contains(2, 3, 5);
    int samples = scan.signal().samplesPerPeriod();
    // From the second period on too, since reads start anywhere.
    for (int first = 0; first < 2; first++) {
      float[][] volts = scan.signal().read(first, periods - first);
      assertThat(volts.length).isEqualTo(3);
      for (int channel = 0; channel < 3; channel++) {
        for (int i = 0; i < volts[channel].length; i++) {
          assertThat((double) volts[channel][i])
              .isCloseTo(
                  factor * volts(first + i / samples, channel, 2 * Math.PI * i / samples),
                  within(1e-6));
        }
      }
    }
    for (int period = 0; period < periods; period++) {
      int at = period;
      assertThat(
              Vec3.of(axis -> scan.trajectory().along(axis)[at])
                  .minus(new Vec3(period - 4, 2, -3))
                  .length())
          .isLessThan(1e-5);
    }
  }
}
