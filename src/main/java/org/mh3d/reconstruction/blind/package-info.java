/** The tracer, the gains and the drive, fitted to a scan that has no calibration. */
@NullMarked
package org.mh3d.reconstruction.blind;

import org.jspecify.annotations.NullMarked;
