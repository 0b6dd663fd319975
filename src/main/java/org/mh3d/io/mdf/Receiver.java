package org.mh3d.io.mdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Numbers;
import org.mh3d.io.array.NumericArray;
import org.mh3d.scan.ReceiveChain;

/**
 * What /acquisition/receiver says of the stored numbers.
 *
 * @param samplingPoints the samples in one of the file's periods, before any Fourier transform
 * @param bins the FFT bin, from 0, of each stored frequency; empty for time samples
 * @param scales volts for each stored unit, by channel
 * @param offsets volts for a stored zero, by channel
 * @param unit as {@link ReceiveChain#unit}; "volts" above are in this
 */
record Receiver(int samplingPoints, int[] bins, double[] scales, double[] offsets, String unit) {
  private static final Map<String, Double> VOLTS =
      Map.of("v", 1.0, "kv", 1e3, "mv", 1e-3, "uv", 1e-6, "µv", 1e-6, "μv", 1e-6, "nv", 1e-9);
  private static final Set<String> UNSTATED = Set.of("", "n.a.", "n.a", "n/a", "unknown", "none");

  static Receiver read(Fields fields, MeasurementData data, List<String> warnings) {
    int channels = data.channels();
    if (fields.number(Fields.RECEIVER + "numChannels").orElse(channels) < channels) {
      throw data.wrongShape(
          "that is more channels than receiver/numChannels says. Check the order of its axes.");
    }
    double[] factors = fields.numbers(Fields.RECEIVER + "dataConversionFactor");
    if (factors.length != 0 && factors.length != 2 && factors.length != 2 * channels) {
      throw fields.refusal(
          "dataConversionFactor must hold a factor and an offset for each of "
              + channels
              + " channel(s); it holds "
              + factors.length
              + " numbers.");
    }
    String unit = fields.text(Fields.RECEIVER + "unit").orElse("");
    String symbol = symbol(unit);
    double volts = VOLTS.getOrDefault(symbol, 1.0);
    if (symbol.equals("v") && data.holdsIntegers() && (factors.length == 0 || factors[0] == 1)) {
      warnings.add(
          fields.name()
              + " gives whole numbers as volts, with no dataConversionFactor to scale them. If they are the converter's counts, scan and calibration must both be in that unit.");
    }
    double[] scales = new double[channels];
    double[] offsets = new double[channels];
    for (int channel = 0; channel < channels; channel++) {
      scales[channel] = volts * (factors.length == 0 ? 1 : factors[2 * channel % factors.length]);
      offsets[channel] =
          factors.length == 0 ? 0 : volts * factors[2 * channel % factors.length + 1];
      if (scales[channel] == 0) {
        throw fields.refusal(
            "dataConversionFactor multiplies channel "
                + (channel + 1)
                + " by zero. It must be channels x 2: a factor, then an offset.");
      }
    }
    int points = samplingPoints(fields, data);
    int[] bins = data.holdsSpectra() ? bins(fields, data, points) : new int[0];
    return new Receiver(
        points,
        bins,
        scales,
        offsets,
        VOLTS.containsKey(symbol) ? ReceiveChain.VOLTS : UNSTATED.contains(symbol) ? "" : unit);
  }

  /** "mV", "millivolts" and "[mV]" are all "mv". */
  private static String symbol(String unit) {
    String symbol = unit.toLowerCase(Locale.ROOT);
    for (String word : List.of("voltage", "volts", "volt")) {
      symbol = symbol.replace(word, "v");
    }
    return symbol.replace("milli", "m").replace("micro", "u").replace("[", "").replace("]", "");
  }

  /** The same receiver, for a caller who turns the stored numbers into volts. */
  Receiver unscaled() {
    double[] ones = new double[scales.length];
    Arrays.fill(ones, 1);
    return new Receiver(samplingPoints, bins, ones, new double[ones.length], ReceiveChain.VOLTS);
  }

  private static boolean isSelection(Fields fields) {
    return fields.flag(Fields.MEASUREMENT + "isFrequencySelection");
  }

  private static int samplingPoints(Fields fields, MeasurementData data) {
    OptionalDouble stated = fields.number(Fields.RECEIVER + "numSamplingPoints");
    if (!data.holdsSpectra()) {
      // Fewer samples than were taken still span the period: its bandwidth has been reduced.
      double points = stated.orElse(data.values());
      if (points < data.values() || (points > data.values() && !isSelection(fields))) {
        throw data.wrongShape(
            "that is "
                + data.values()
                + " samples a period, but numSamplingPoints is "
                + Numbers.brief(points)
                + ". Check the order of its axes and isFastFrameAxis.");
      }
      return data.values();
    }
    double points = stated.orElse(isSelection(fields) ? 0 : 2 * (data.values() - 1));
    if (points < 1 || points > Integer.MAX_VALUE / 2.0) {
      throw fields.refusal("spectra need a valid /acquisition/receiver/numSamplingPoints.");
    }
    return (int) points;
  }

  private static int[] bins(Fields fields, MeasurementData data, int points) {
    int count = points / 2 + 1;
    if (!isSelection(fields)) {
      if (data.values() != count) {
        throw data.wrongShape(
            points
                + " samples have "
                + count
                + " frequencies, and isFrequencySelection is not set.");
      }
      return IntStream.range(0, count).toArray();
    }
    double[] selection = fields.numbers(Fields.MEASUREMENT + "frequencySelection");
    int[] bins =
        Arrays.stream(selection)
            .filter(index -> index == Math.rint(index) && index >= 1 && index <= count)
            .mapToInt(index -> (int) index - 1)
            .distinct()
            .toArray();
    if (bins.length != selection.length || bins.length != data.values()) {
      throw fields.refusal(
          "/measurement/frequencySelection must name each of the "
              + data.values()
              + " stored frequencies once, counting from 1 (DC) to "
              + count
              + ".");
    }
    return bins;
  }

  PeriodShape shape(int cycles) {
    return bins.length == 0
        ? PeriodShape.Folded.of(samplingPoints, cycles)
        : PeriodShape.Synthesised.of(bins, samplingPoints, cycles);
  }

  ReceiveChain chain(
      Fields fields,
      FrameLayout layout,
      int cycles,
      List<Integer> harmonics,
      List<String> warnings) {
    boolean corrected = fields.flag(Fields.MEASUREMENT + "isTransferFunctionCorrected");
    return new ReceiveChain(
        corrected,
        corrected ? List.of() : transfer(fields, cycles, harmonics, warnings),
        unit,
        induction(fields),
        !layout.background().isEmpty() || fields.flag(Fields.BACKGROUND_CORRECTED));
  }

  /** Programs write zero or NaN for an unknown factor. */
  private List<Double> induction(Fields fields) {
    double[] stored = fields.numbersOrUnknown(Fields.RECEIVER + "inductionFactor");
    List<Double> factors = new ArrayList<>();
    for (int channel = 0; channel < scales.length; channel++) {
      double factor =
          stored.length == 1 ? stored[0] : channel < stored.length ? stored[channel] : 0;
      if (factor == 0 || !Double.isFinite(factor)) {
        return List.of();
      }
      factors.add(factor);
    }
    return factors;
  }

  private List<Map<Integer, Complex>> transfer(
      Fields fields, int cycles, List<Integer> harmonics, List<String> warnings) {
    NumericArray stored = fields.source().array(Fields.RECEIVER + "transferFunction").orElse(null);
    if (stored == null) {
      return List.of();
    }
    boolean complex = stored.parts() == 2 || (stored.rank() == 3 && stored.shape()[2] == 2);
    double length = stored.elements() * stored.parts() / 2 / scales.length;
    int all = samplingPoints / 2 + 1;
    if (!complex || length == 0 || (length != all && length != bins.length)) {
      warnings.add(
          stored.name()
              + " is not used: its shape "
              + stored.shapeText()
              + " is not one complex number for each channel and frequency.");
      return List.of();
    }
    double[] values = stored.readAll();
    List<Integer> storedBins = Arrays.stream(bins).boxed().toList();
    List<Map<Integer, Complex>> transfer = new ArrayList<>();
    for (int channel = 0; channel < scales.length; channel++) {
      Map<Integer, Complex> response = new HashMap<>();
      for (int harmonic : harmonics) {
        int column = length == all ? harmonic * cycles : storedBins.indexOf(harmonic * cycles);
        int at = 2 * (channel * (int) length + column);
        Complex value = new Complex(values[at], values[at + 1]);
        if (value.abs() > 0 && !value.isInfinite()) {
          response.put(harmonic, value);
        }
      }
      transfer.add(response);
    }
    return transfer;
  }
}
