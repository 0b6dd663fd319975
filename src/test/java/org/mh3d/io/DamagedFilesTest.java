package org.mh3d.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;

/** A damaged input gives a result or a refusal, never another exception or a hang. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Tag("slow")
class DamagedFilesTest {
  private static final int TRIES = Integer.getInteger("mh3d.tries", 200);
  private static final String TABLE =
      "Run 7\nx_mm;y_mm;h2_re;h2_im;h3_mag;h3_phase_deg\n"
          + IntStream.range(0, 12)
              .mapToObj(i -> i % 4 + ";" + i / 4 + ";1,5;-2e-1;0,25;" + 30 * i + "\n")
              .collect(Collectors.joining());
  @TempDir Path folder;

  /** Changes a few bytes that are not padding, drops some, or cuts the file. */
  private static byte[] damaged(byte[] bytes, Random random, byte[] alphabet) {
    byte[] changed = bytes.clone();
    for (int left = 1 + random.nextInt(4); left > 0; ) {
      int at = random.nextInt(bytes.length);
      if (bytes[at] != 0 || bytes[Math.max(0, at - 3)] != 0) {
        changed[at] =
            random.nextBoolean()
                ? alphabet[random.nextInt(alphabet.length)]
                : (byte) (changed[at] ^ (1 << random.nextInt(Byte.SIZE)));
        left--;
      }
    }
    return random.nextInt(20) == 0 ? Arrays.copyOf(changed, random.nextInt(bytes.length)) : changed;
  }

  private void holds(List<byte[]> samples, byte[] alphabet, String... command) throws IOException {
    Path file = folder.resolve("damaged");
    Set<Integer> seen = new TreeSet<>();
    for (int seed = 0; seed < TRIES; seed++) {
      Files.write(file, damaged(samples.get(seed % samples.size()), new Random(seed), alphabet));
      Cli run =
          Cli.run(
              Arrays.stream(command)
                  .map(word -> word.replace("FILE", file.toString()))
                  .toArray(String[]::new));
      assertThat(run.status()).as("seed %s: %s", seed, run.err()).isIn(0, 2);
      assertThat(run.err()).as("seed %s", seed).doesNotContain("The work is too large");
      seen.add(run.status());
    }
    assertThat(seen).containsExactly(0, 2);
  }

  @Test
  void aDamagedMdfFileIsReadOrRefused() throws IOException {
    holds(
        Forms.names("same/").stream().map(Forms::bytes).toList(),
        new byte[] {0, 1, 2, 0x7f, (byte) 0x80, (byte) 0xff},
        "inspect",
        "scan=FILE");
  }

  @Test
  void aDamagedTableIsReadOrRefused() throws IOException {
    holds(
        List.of(
            TABLE.getBytes(StandardCharsets.UTF_8),
            TABLE.replace(',', '.').replace(';', ',').getBytes(StandardCharsets.UTF_16)),
        "\"\n\r\t,;.-e9 #\0".getBytes(StandardCharsets.UTF_8),
        "inspect",
        "scan=FILE",
        "gradient=-1,-1,2",
        "drive_amplitude=5",
        "drive_axis=z");
  }

  @Test
  void damagedSamplesAreImportedOrRefused() throws IOException {
    Path trajectory =
        Files.writeString(
            folder.resolve("focus.csv"),
            "x_mm\n"
                + IntStream.range(0, Forms.PERIODS)
                    .mapToObj(i -> i + "\n")
                    .collect(Collectors.joining()));
    holds(
        Forms.names("raw/").stream().map(Forms::bytes).toList(),
        new byte[] {0, '9', ',', ')', 0x7f, (byte) 0xff},
        "import",
        "samples=FILE",
        "trajectory=" + trajectory,
        "output=" + folder.resolve("scan.mdf"),
        "sample_rate=4e5",
        "drive_frequency=25000",
        "gradient=-1,-1,2",
        "drive_amplitude=5",
        "drive_axis=z");
  }
}
