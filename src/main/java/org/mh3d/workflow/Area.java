package org.mh3d.workflow;

import ij.gui.Roi;
import java.util.List;

/**
 * Outlines on a stack of portraits.
 *
 * @param asTyped the option and its value, for a message
 */
public record Area(String asTyped, List<Roi> outlines) {
  public Area {
    outlines = List.copyOf(outlines);
  }
}
