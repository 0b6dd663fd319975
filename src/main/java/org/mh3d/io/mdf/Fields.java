package org.mh3d.io.mdf;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.hdf.HdfSource;

/** An MDF file's small fields, however a program chose to store them. */
record Fields(HdfSource source) {
  static final String ACQUISITION = "/acquisition/";
  static final String DRIVE = "/acquisition/drivefield/";
  static final String RECEIVER = "/acquisition/receiver/";
  static final String MEASUREMENT = "/measurement/";

  static final String BACKGROUND_CORRECTED = MEASUREMENT + "isBackgroundCorrected";

  String name() {
    return source.name();
  }

  BadInputException refusal(String reason) {
    return new BadInputException(name() + ": " + reason);
  }

  /** The finite numbers at a path; none if it is absent. */
  double[] numbers(String path) {
    double[] values = source.array(path).map(NumericArray::readAll).orElse(new double[0]);
    for (double value : values) {
      if (!Double.isFinite(value)) {
        throw refusal(path + " holds " + value + " where a finite number must be.");
      }
    }
    return values;
  }

  /**
   * As {@link #numbers}, for a field in which programs write NaN or "n.a." for an unknown value.
   */
  double[] numbersOrUnknown(String path) {
    return source.isText(path)
        ? new double[0]
        : source.array(path).map(NumericArray::readAll).orElse(new double[0]);
  }

  /** One number, which may be stored as an array of one, or once for each channel. */
  OptionalDouble number(String path) {
    double[] values = numbers(path);
    for (double value : values) {
      if (value != values[0]) {
        throw refusal(path + " holds several values where one must be.");
      }
    }
    return values.length == 0 ? OptionalDouble.empty() : OptionalDouble.of(values[0]);
  }

  /** Whether the flag is set under any of its names; the later ones are those of drafts. */
  boolean flag(String... paths) {
    for (String path : paths) {
      if (source.isText(path) ? textFlag(path) : number(path).orElse(0) != 0) {
        return true;
      }
    }
    return false;
  }

  private boolean textFlag(String path) {
    return switch (text(path).orElse("").toLowerCase(Locale.ROOT)) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw refusal(path + " is text where a flag, 0 or 1, must be.");
    };
  }

  Optional<String> text(String path) {
    List<String> texts = source.texts(path);
    return texts.isEmpty() ? Optional.empty() : Optional.of(texts.get(0).trim());
  }
}
