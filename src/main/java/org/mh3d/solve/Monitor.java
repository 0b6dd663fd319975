package org.mh3d.solve;

import java.util.function.Supplier;
import org.mh3d.base.Planes;

/** Hears of each step of a solver, and may stop it by throwing. */
@FunctionalInterface
public interface Monitor {
  Monitor NONE = (fraction, image) -> {};

  /** Calling the supplier costs a copy of the image so far. */
  void stepped(double fraction, Supplier<Planes> image);
}
