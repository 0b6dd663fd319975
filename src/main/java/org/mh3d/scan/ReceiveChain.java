package org.mh3d.scan;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.BadInputException;

/**
 * What a scan's source says of the way from the tracer's moment to its numbers.
 *
 * @param corrected whether the samples have already been divided by the transfer function
 * @param transfer for each receive channel, the transfer function not yet applied, by harmonic;
 *     empty if unknown or corrected
 * @param unit {@link #VOLTS} for any voltage, else as the source spells it; empty if unknown
 * @param induction for each receive channel, the coil's voltage for a change of moment; empty if
 *     unknown
 * @param backgroundSubtracted whether the samples are already free of the empty bore's signal
 */
public record ReceiveChain(
    boolean corrected,
    List<Map<Integer, Complex>> transfer,
    String unit,
    List<Double> induction,
    boolean backgroundSubtracted) {
  public static final String VOLTS = "V";
  public static final ReceiveChain UNKNOWN = new ReceiveChain(false, List.of());
  public static final ReceiveChain CORRECTED = new ReceiveChain(true, List.of());

  /** Factors that differ by less were rounded differently. */
  private static final double SAME_FACTOR = 1e-4;

  public ReceiveChain {
    transfer = transfer.stream().map(Map::copyOf).toList();
    induction = List.copyOf(induction);
  }

  public ReceiveChain(boolean corrected, List<Map<Integer, Complex>> transfer) {
    this(corrected, transfer, "", List.of(), false);
  }

  /** The chain of some of the receive channels, counted from 0. */
  public ReceiveChain select(List<Integer> receivers) {
    return new ReceiveChain(
        corrected,
        transfer.isEmpty() ? transfer : receivers.stream().map(transfer::get).toList(),
        unit,
        induction.isEmpty() ? induction : receivers.stream().map(induction::get).toList(),
        backgroundSubtracted);
  }

  /**
   * The samples over the coil's voltage at a harmonic, where that is known. Samples that were
   * corrected to another unit may be the moment instead, which is a quarter turn away.
   */
  public Optional<Complex> response(int receiver, int harmonic) {
    return isCorrectedToAnotherUnit() ? Optional.empty() : uncorrected(receiver, harmonic);
  }

  private boolean isCorrectedToAnotherUnit() {
    return corrected && !unit.isEmpty() && !unit.equals(VOLTS);
  }

  private Optional<Complex> uncorrected(int receiver, int harmonic) {
    if (corrected) {
      return Optional.of(Complex.ONE);
    }
    return receiver < transfer.size()
        ? Optional.ofNullable(transfer.get(receiver).get(harmonic)).filter(gain -> gain.abs() > 0)
        : Optional.empty();
  }

  /**
   * What one tracer gives through this chain over what it gives through another, as far as known.
   */
  public Complex over(ReceiveChain other, int receiver, int harmonic) {
    Optional<Complex> mine = uncorrected(receiver, harmonic);
    Optional<Complex> theirs = other.uncorrected(receiver, harmonic);
    Complex ratio =
        mine.isPresent() && theirs.isPresent() ? mine.get().divide(theirs.get()) : Complex.ONE;
    return convertsInduction(other, receiver)
        ? ratio.multiply(induction.get(receiver) / other.induction.get(receiver))
        : ratio;
  }

  private boolean convertsInduction(ReceiveChain other, int receiver) {
    return !corrected
        && !other.corrected
        && receiver < Math.min(induction.size(), other.induction.size());
  }

  /** The chain of samples that have been divided by {@link #over} another. */
  public ReceiveChain convertedTo(ReceiveChain other, int harmonic) {
    ReceiveChain filter =
        uncorrected(0, harmonic).isPresent() && other.uncorrected(0, harmonic).isPresent()
            ? other
            : this;
    return new ReceiveChain(
        filter.corrected,
        filter.transfer,
        unit,
        convertsInduction(other, 0) ? other.induction : induction,
        backgroundSubtracted);
  }

  /** Refuses, naming both sides, where {@link #over} would leave their scales apart. */
  public void requireConvertible(
      String name, ReceiveChain other, String otherName, int receiver, int harmonic) {
    if (!unit.isEmpty() && !other.unit.isEmpty() && !letters(unit).equals(letters(other.unit))) {
      throw new BadInputException(
          name
              + " is in the unit \""
              + unit
              + "\" and "
              + otherName
              + " in \""
              + other.unit
              + "\", so their scales cannot be compared. Save both with one /acquisition/receiver/unit, and with the dataConversionFactor that leads to it.");
    }
    requireTransfer(name, other, otherName, receiver, harmonic);
    other.requireTransfer(otherName, this, name, receiver, harmonic);
    // MPIFiles.jl divides by the induction factor as it corrects; the specification does not ask
    // to.
    double mine = receiver < induction.size() ? induction.get(receiver) : Double.NaN;
    double theirs = receiver < other.induction.size() ? other.induction.get(receiver) : Double.NaN;
    boolean doubtful =
        corrected == other.corrected
            ? corrected && Math.abs(mine / theirs - 1) > SAME_FACTOR
            : Math.abs(mine - 1) > SAME_FACTOR || Math.abs(theirs - 1) > SAME_FACTOR;
    if (doubtful) {
      throw new BadInputException(
          (corrected ? name : otherName)
              + " is corrected for the transfer function and does not say whether for inductionFactor too, which changes its scale against "
              + (corrected ? otherName : name)
              + ". Save both uncorrected, or both corrected with one inductionFactor.");
    }
  }

  private void requireTransfer(
      String name, ReceiveChain other, String otherName, int receiver, int harmonic) {
    // Calibrations and portraits of version 1 kept neither such a unit nor its correction.
    boolean untold = isCorrectedToAnotherUnit() && other.unit.isEmpty();
    if (corrected && !untold && other.uncorrected(receiver, harmonic).isEmpty()) {
      throw new BadInputException(
          name
              + " is corrected for the receive chain's transfer function, and "
              + otherName
              + " is not and holds none. Save both in the same way.");
    }
  }

  /** So that "a.u." is "AU", and "A m^2" is "Am²". */
  private static String letters(String unit) {
    return unit.equals(VOLTS)
        ? unit
        : Normalizer.normalize(unit, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .replaceAll("[\\s.^*·]", "");
  }
}
