package org.mh3d.io.raw;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * How raw samples were recorded.
 *
 * @param drivePhaseRad of B·sin(2π·f₀·t + phase), with t = 0 at the first sample; or, with a
 *     reference channel, the drive's lead over that
 * @param referenceChannel the channel, from 0, that holds the drive itself
 * @param receiveChannels the channels to keep, from 0; empty for all but the reference
 * @param motion how the focus goes from one row of the trajectory to the next; empty where the
 *     files tell
 * @param triggered whether each row has a record of its own, which starts at the same drive phase
 * @param settlePeriods how many periods to leave out after each step of the focus
 */
public record ImportSettings(
    double sampleRateHz,
    double voltsPerUnit,
    double drivePhaseRad,
    OptionalInt referenceChannel,
    List<Integer> receiveChannels,
    Optional<Motion> motion,
    boolean triggered,
    int settlePeriods,
    OptionalDouble ironUg) {
  public ImportSettings {
    receiveChannels = List.copyOf(receiveChannels);
  }

  /** The same recording with another phase, and with a record for each row or not. */
  ImportSettings with(double phaseRad, boolean records) {
    return new ImportSettings(
        sampleRateHz,
        voltsPerUnit,
        phaseRad,
        referenceChannel,
        receiveChannels,
        motion,
        records,
        settlePeriods,
        ironUg);
  }

  /** A focus that travels straight from row to row, or rests at each until the next. */
  public enum Motion {
    CONTINUOUS,
    STEPPED
  }
}
