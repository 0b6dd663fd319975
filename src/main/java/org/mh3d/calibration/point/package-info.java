/** The fit of a small sample. */
@NullMarked
package org.mh3d.calibration.point;

import org.jspecify.annotations.NullMarked;
