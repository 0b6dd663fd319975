package org.mh3d.workflow;

import java.util.HashMap;
import java.util.Map;
import org.mh3d.io.Fingerprints;
import org.mh3d.reconstruction.Mh3d;

/** What one run leaves for the next, so that a changed setting repeats little. For one thread. */
public final class Session {
  final PortraitStage portraits = new PortraitStage();
  final CalibrationStage calibration = new CalibrationStage();
  final PsfStage psfs = new PsfStage();
  final Mh3d engine = new Mh3d();
  private final Map<Integer, CalibrationStage> furtherTracers = new HashMap<>();
  private final Fingerprints fingerprints = new Fingerprints();

  /** A stage for each tracer, so that each keeps its fit. The first is that of a lone tracer. */
  CalibrationStage calibration(int tracer) {
    return tracer == 0
        ? calibration
        : furtherTracers.computeIfAbsent(tracer, any -> new CalibrationStage());
  }

  public Fingerprints fingerprints() {
    return fingerprints;
  }
}
