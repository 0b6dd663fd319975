package org.mh3d.scan;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;

/**
 * What a scan's source says of its receive chain.
 *
 * @param corrected whether the samples have already been divided by the transfer function
 * @param transfer for each receive channel, the transfer function not yet applied, by harmonic;
 *     empty if unknown or corrected
 */
public record ReceiveChain(boolean corrected, List<Map<Integer, Complex>> transfer) {
  public static final ReceiveChain UNKNOWN = new ReceiveChain(false, List.of());
  public static final ReceiveChain CORRECTED = new ReceiveChain(true, List.of());

  public ReceiveChain {
    transfer = transfer.stream().map(Map::copyOf).toList();
  }

  /** The factor that the samples still carry at a harmonic, where that is known. */
  public Optional<Complex> response(int receiver, int harmonic) {
    if (corrected) {
      return Optional.of(Complex.ONE);
    }
    return receiver < transfer.size()
        ? Optional.ofNullable(transfer.get(receiver).get(harmonic))
        : Optional.empty();
  }
}
