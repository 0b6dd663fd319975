package org.mh3d.command;

import org.mh3d.calibration.Calibration;
import org.mh3d.io.Fingerprints;
import org.mh3d.physics.CoilMap;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Psfs;

/** What one run leaves for the next, so that a changed setting repeats little. For one thread. */
public final class Session {
  final Memo<Portraits> portraits = new Memo<>();
  final Memo<Calibration> calibration = new Memo<>();
  final Memo<CoilMap> coil = new Memo<>();
  final Memo<Psfs> psfs = new Memo<>();
  final Fingerprints fingerprints = new Fingerprints();
  final Mh3d engine = new Mh3d();
}
