package org.mh3d.reconstruction.adapt;

import java.util.List;
import org.mh3d.base.Planes;
import org.mh3d.operator.SourceOperator;
import org.mh3d.reconstruction.forward.PsfProfiles;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.reconstruction.forward.ZonedPsfs;

/**
 * The sites' PSFs and their derivatives. Sites that are all in one state share one zone.
 *
 * @param derivatives by parameter
 */
record Slopes(List<Parameter> parameters, List<PsfProfiles> profiles, List<ZonedPsfs> derivatives) {
  PsfProfiles psfs(int site) {
    return profiles.get(site % profiles.size());
  }

  PsfProfiles of(int parameter, int site) {
    return derivatives.get(parameter).profiles().get(site % profiles.size());
  }

  /** The model's derivative by each parameter. */
  List<SourceOperator> atSites(WhitenedPortraits portraits, Sites sites, Planes image) {
    return derivatives.stream()
        .map(each -> SourceOperator.of(portraits.operator(each), sites.voxels(), image))
        .toList();
  }
}
