package org.mh3d.io.mdf;

import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumericArray;

/** The array /measurement/data: frames, periods, channels and values, in either order. */
final class MeasurementData {
  private static final String DATA = Fields.MEASUREMENT + "data";
  private static final int BLOCK_VALUES = 1 << 18;
  private static final int MOST_FRAMES = 10_000_000;
  private static final int MOST_VALUES_A_PERIOD = 1 << 24;

  /** The focus positions and the raster; then the four usual harmonics of each channel. */
  private static final int BYTES_A_PERIOD = 28;

  private static final int BYTES_A_CHANNEL = 32;

  private final NumericArray data;
  private final boolean spectra;
  private final boolean framesLast;
  private final int periodAxis;
  private final int frameAxis;
  private final int parts;

  MeasurementData(Fields fields) {
    data = fields.source().array(DATA).orElseThrow(() -> absent(fields));
    if (fields.flag(Fields.MEASUREMENT + "isSparsityTransformed")) {
      throw fields.refusal(
          "isSparsityTransformed is set: a compressed system matrix is not a scan.");
    }
    spectra = fields.flag(Fields.MEASUREMENT + "isFourierTransformed");
    framesLast =
        fields.flag(
            Fields.MEASUREMENT + "isFastFrameAxis",
            Fields.MEASUREMENT + "isTransposed",
            Fields.MEASUREMENT + "isPermuted");
    periodAxis = framesLast ? 0 : 1;
    frameAxis = framesLast ? 3 : 0;
    boolean pairAxis = data.rank() == 5 && data.shape()[4] == 2 && data.parts() == 1;
    if ((data.rank() != 4 && !pairAxis) || data.elements() == 0) {
      throw wrongShape("expected frames x periods x channels x samples, none of them zero.");
    }
    parts = pairAxis ? 2 : data.parts();
    if (spectra != (parts == 2)) {
      throw fields.refusal(
          DATA
              + (spectra ? " is real, but" : " is complex, but not")
              + " marked by isFourierTransformed.");
    }
    checkSize();
  }

  private static BadInputException absent(Fields fields) {
    return fields.refusal(
        "there is no "
            + DATA
            + (fields.source().has("/reconstruction")
                ? "; this is a reconstructed image. Give the scan that it came from."
                : ", so this is not an MDF scan. The import command makes one from raw samples."));
  }

  private void checkSize() {
    long[] shape = data.shape();
    Memory.require(
        (double) shape[periodAxis]
            * (BYTES_A_PERIOD + BYTES_A_CHANNEL * Math.min(Axis.ALL.size(), shape[periodAxis + 1])),
        data.name() + ", with " + shape[periodAxis] + " periods a frame,",
        "Split the scan");
    double perPeriod = data.elements() / (double) shape[periodAxis] / (double) shape[frameAxis];
    if (shape[periodAxis] > Integer.MAX_VALUE - 8
        || shape[frameAxis] > MOST_FRAMES
        || perPeriod > MOST_VALUES_A_PERIOD) {
      throw wrongShape("the limits are 10⁷ frames, 2³¹ periods and 2²⁴ values a period.");
    }
  }

  BadInputException wrongShape(String reason) {
    return new BadInputException(
        data.name() + " has the shape " + data.shapeText() + "; " + reason);
  }

  boolean holdsSpectra() {
    return spectra;
  }

  boolean holdsIntegers() {
    return data.type().kind() != NumberType.Kind.FLOAT;
  }

  int frames() {
    return (int) data.shape()[frameAxis];
  }

  int periods() {
    return (int) data.shape()[periodAxis];
  }

  int channels() {
    return (int) data.shape()[periodAxis + 1];
  }

  /** The samples or frequencies in one period of one channel. */
  int values() {
    return (int) data.shape()[periodAxis + 2];
  }

  /** The numbers in one period of one channel. */
  int rowLength() {
    return values() * parts;
  }

  /** How many periods to read at once. */
  int blockPeriods() {
    long together = (long) channels() * rowLength() * (framesLast ? frames() : 1);
    return (int) Math.max(1, BLOCK_VALUES / together);
  }

  private Box box(int firstFrame, int frames, int firstPeriod, int periods) {
    return Box.rows(data.shape(), 0, 1)
        .with(frameAxis, firstFrame, frames)
        .with(periodAxis, firstPeriod, periods);
  }

  /** The periods of a frame before the zeros or unwritten chunks that end it. */
  int recordedPeriods(int frame) {
    int end = periods();
    int count = 1;
    while (end > 0) {
      int first = Math.max(0, end - count);
      Box box = box(frame, 1, first, end - first);
      boolean written = data.storage().isWritten(box);
      double[] values = data.read(box);
      int perPeriod = channels() * rowLength();
      for (int i = values.length - 1; i >= 0; i--) {
        if (values[i] != 0 && !Double.isNaN(values[i])) {
          int period = first + i / perPeriod;
          if (written || data.storage().isWritten(box(frame, 1, period, 1))) {
            return period + 1;
          }
          i -= i % perPeriod;
        }
      }
      end = first;
      count = blockPeriods();
    }
    return 0;
  }

  /** Σ weight·frame over some periods, as [period][channel][value][part]. */
  double[] sum(FrameWeights weights, int firstPeriod, int periods) {
    int[] frames = weights.frames();
    if (frames.length == 1 && weights.weights()[0] == 1) {
      return written(frames[0], 1, firstPeriod, periods);
    }
    double[] sum = new double[periods * channels() * rowLength()];
    int mostAtOnce = framesLast ? Math.max(1, 4 * BLOCK_VALUES / sum.length) : 1;
    int next = 0;
    while (next < frames.length) {
      int end = next + 1;
      while (end < frames.length && frames[end] - frames[next] < mostAtOnce) {
        end++;
      }
      int span = frames[end - 1] - frames[next] + 1;
      double[] values = written(frames[next], span, firstPeriod, periods);
      for (int i = next; i < end; i++) {
        add(values, (frames[i] - frames[next]) * parts, span * parts, weights.weights()[i], sum);
      }
      next = end;
    }
    return sum;
  }

  private double[] written(int firstFrame, int frames, int firstPeriod, int periods) {
    Box box = box(firstFrame, frames, firstPeriod, periods);
    if (!data.storage().isWritten(box)) {
      throw new BadInputException(
          data.name()
              + " is incomplete: nothing was written in part of periods "
              + (firstPeriod + 1)
              + " to "
              + (firstPeriod + periods)
              + ". Record or export it again.");
    }
    return data.read(box);
  }

  private void add(double[] values, int offset, int stride, double weight, double[] sum) {
    if (stride == parts) {
      for (int i = 0; i < sum.length; i++) {
        sum[i] += weight * values[i];
      }
      return;
    }
    for (int i = 0; i < sum.length; i++) {
      sum[i] += weight * values[offset + i / parts * stride + i % parts];
    }
  }
}
