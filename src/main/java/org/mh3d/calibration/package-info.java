/** The receive chain's gains and phases and the tracer, fitted to a scan. */
@NullMarked
package org.mh3d.calibration;

import org.jspecify.annotations.NullMarked;
