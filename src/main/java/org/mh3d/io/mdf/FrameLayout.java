package org.mh3d.io.mdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What each stored frame is.
 *
 * @param foreground in the order of their recording
 * @param background those still to be subtracted
 * @param periods how many periods all of these frames hold
 */
record FrameLayout(List<Integer> foreground, List<Integer> background, int periods) {
  static FrameLayout read(Fields fields, MeasurementData data, List<String> warnings) {
    double[] isBackground = fields.numbers(Fields.MEASUREMENT + "isBackgroundFrame");
    boolean noneMarked =
        isBackground.length == 0 || (isBackground.length == 1 && isBackground[0] == 0);
    if (!noneMarked && isBackground.length != data.frames()) {
      throw data.wrongShape(
          "that is "
              + data.frames()
              + " frame(s), but isBackgroundFrame has "
              + isBackground.length
              + ". Check isFastFrameAxis.");
    }
    List<Integer> foreground = new ArrayList<>();
    List<Integer> background = new ArrayList<>();
    for (int frame : recordingOrder(fields, data.frames())) {
      (noneMarked || isBackground[frame] == 0 ? foreground : background).add(frame);
    }
    if (foreground.isEmpty()) {
      warnings.add(fields.name() + " holds only background frames; they are used as the scan.");
      foreground.addAll(background);
      background.clear();
    }
    if (fields.flag(Fields.BACKGROUND_CORRECTED)) {
      background.clear();
    }
    if (foreground.size() > 1 && placesSampleByFrame(fields)) {
      throw fields.refusal(
          "this is a system matrix, whose frames are positions of a sample. Give a scan whose"
              + " trajectory is in /acquisition/offsetField.");
    }
    return new FrameLayout(foreground, background, data.periods())
        .asRecorded(fields, data, warnings);
  }

  private static boolean placesSampleByFrame(Fields fields) {
    return fields.source().has("/calibration/size")
        || fields.source().has("/calibration/positions")
        || fields.source().has("/calibration/offsetFields");
  }

  /** The stored frames, in the order of their recording. */
  static int[] recordingOrder(Fields fields, int frames) {
    int[] order = new int[frames];
    if (!fields.flag(
        Fields.MEASUREMENT + "isFramePermutation", Fields.MEASUREMENT + "isFramePermution")) {
      for (int frame = 0; frame < frames; frame++) {
        order[frame] = frame;
      }
      return order;
    }
    double[] original = fields.numbers(Fields.MEASUREMENT + "framePermutation");
    double[] sorted = original.clone();
    Arrays.sort(sorted);
    if (!Arrays.equals(sorted, IntStream.rangeClosed(1, frames).asDoubleStream().toArray())) {
      throw fields.refusal(
          "isFramePermutation is set, so /measurement/framePermutation must hold each of 1 to "
              + frames
              + " once.");
    }
    for (int stored = 0; stored < frames; stored++) {
      order[(int) original[stored] - 1] = stored;
    }
    return order;
  }

  /** Leaves out what a scan that stopped early never recorded. */
  private FrameLayout asRecorded(Fields fields, MeasurementData data, List<String> warnings) {
    int recorded = data.recordedPeriods(foreground.get(0));
    if (recorded == 0) {
      return this;
    }
    FrameLayout kept =
        new FrameLayout(
            whole(foreground, data, recorded), whole(background, data, recorded), recorded);
    int dropped =
        foreground.size() + background.size() - kept.foreground.size() - kept.background.size();
    if (dropped > 0) {
      warnings.add(
          fields.name() + ": the last " + dropped + " frame(s) end in zeros and are left out.");
    }
    return kept;
  }

  private static List<Integer> whole(List<Integer> frames, MeasurementData data, int periods) {
    int count = frames.size();
    while (count > 0 && data.recordedPeriods(frames.get(count - 1)) < periods) {
      count--;
    }
    return frames.subList(0, count);
  }
}
