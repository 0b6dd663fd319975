package org.mh3d.workflow;

import java.util.Optional;
import java.util.Set;
import org.mh3d.reconstruction.Settings;

/**
 * How calibrated data become iron.
 *
 * @param timeDomain whether the comparator fits the time signal, in place of MH3D
 * @param missingSlabs counted from 0
 */
public record SolveRequest(
    Settings settings,
    PsfRequest psfs,
    boolean timeDomain,
    Set<Integer> missingSlabs,
    Optional<Area> missingArea,
    Optional<LabelRequest> labels) {
  public SolveRequest {
    missingSlabs = Set.copyOf(missingSlabs);
  }

  SolveRequest with(Settings others) {
    return new SolveRequest(others, psfs, timeDomain, missingSlabs, missingArea, labels);
  }
}
