package org.mh3d.workflow;

import org.mh3d.io.Fingerprints;
import org.mh3d.reconstruction.Mh3d;

/** What one run leaves for the next, so that a changed setting repeats little. For one thread. */
public final class Session {
  final PortraitStage portraits = new PortraitStage();
  final CalibrationStage calibration = new CalibrationStage();
  final PsfStage psfs = new PsfStage();
  final Mh3d engine = new Mh3d();
  private final Fingerprints fingerprints = new Fingerprints();

  public Fingerprints fingerprints() {
    return fingerprints;
  }
}
