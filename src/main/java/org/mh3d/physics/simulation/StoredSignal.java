package org.mh3d.physics.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Signal;
import org.mh3d.scan.Trajectory;

/**
 * A signal held in memory.
 *
 * @param volts {@code [receive channel][period * samplesPerPeriod + sample]}
 */
public record StoredSignal(float[][] volts, int samplesPerPeriod) implements Signal {
  @Override
  public List<Integer> harmonics() {
    return IntStream.rangeClosed(2, (samplesPerPeriod - 1) / 2).boxed().toList();
  }

  @Override
  public float[][] read(int firstPeriod, int periods) {
    int from = firstPeriod * samplesPerPeriod;
    int length = periods * samplesPerPeriod;
    Objects.checkFromIndexSize(from, length, volts[0].length);
    return Arrays.stream(volts)
        .map(channel -> Arrays.copyOfRange(channel, from, from + length))
        .toArray(float[][]::new);
  }

  /** A recording of volts by sample within a period, period and receive channel. */
  public static Scan scanOf(Planes volts, Scanner scanner, Trajectory trajectory) {
    Shape shape = volts.shape();
    if (shape.ny() != trajectory.periods() || shape.nz() != scanner.receiverCount()) {
      throw new BadInputException(
          "The recording has %s periods of %s channel(s), but the trajectory has %s periods and the scanner %s channel(s)."
              .formatted(shape.ny(), shape.nz(), trajectory.periods(), scanner.receiverCount()));
    }
    return new Scan(
        "the recording",
        scanner,
        trajectory,
        new StoredSignal(volts.data(), shape.nx()),
        ReceiveChain.UNKNOWN,
        OptionalDouble.empty(),
        List.of());
  }
}
