package org.mh3d.io.raw;

import java.util.List;
import java.util.Optional;
import org.mh3d.io.array.NumberType;

/**
 * What the user says of a file of samples.
 *
 * @param dataset the array's path in an HDF5 or MATLAB file; empty for the only one
 * @param type how a plain binary file stores a number
 * @param headerBytes what precedes the first sample of a plain binary file
 * @param channels how many channels are interleaved in an array with no axis for them
 * @param layout the meaning of each of the array's axes, as its program shows them; empty to find
 *     it
 */
public record SampleFormat(
    Optional<String> dataset,
    Optional<NumberType> type,
    long headerBytes,
    int channels,
    List<Role> layout) {
  public SampleFormat {
    layout = List.copyOf(layout);
  }

  /** What runs along an axis of the array. */
  public enum Role {
    POSITION,
    CHANNEL,
    SAMPLE
  }
}
