package org.mh3d.reconstruction;

import java.util.List;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portraits;
import org.mh3d.solve.Problem;

/** A scan's data, with the way in which iron on a mesh gives them. {@link Inversion} solves it. */
public interface ForwardModel {
  Mesh mesh();

  Calibration calibration();

  ScannerFields fields();

  /** The scan, corrected by the calibration and without its rim. */
  Portraits portraits();

  /** Poses the least-squares problem, which takes time. */
  Problem problem();

  /** The in-phase {@link #portraits} less what some iron on the mesh gives. */
  Portraits residuals(Planes iron, Progress progress);

  /** What this model cannot do for this scan. */
  default List<String> warnings() {
    return List.of();
  }

  /** Whether the other's solutions are this one's too. */
  default boolean posesTheSameAs(ForwardModel other) {
    return equals(other);
  }
}
