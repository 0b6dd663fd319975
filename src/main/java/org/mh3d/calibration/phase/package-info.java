/** Phases without a small sample. */
@NullMarked
package org.mh3d.calibration.phase;

import org.jspecify.annotations.NullMarked;
